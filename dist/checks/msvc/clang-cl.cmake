# LLVM's counterparts of MSVC's compiler and linker. There is no Windows SDK, so a program has no C runtime.
set(CMAKE_SYSTEM_NAME Windows)
find_program(CMAKE_C_COMPILER NAMES clang-cl clang-cl-14 REQUIRED)
set(CMAKE_C_FLAGS_INIT "/W4 /WX /GS- -Xclang -ffreestanding")
set(CMAKE_LINKER lld-link)
set(CMAKE_EXE_LINKER_FLAGS_INIT "/NODEFAULTLIB /ENTRY:main /MANIFEST:NO /OPT:REF")
set(CMAKE_C_STANDARD_LIBRARIES "" CACHE STRING "")
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
