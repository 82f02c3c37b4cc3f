# Writes the pkg-config file and the CMake package to the current binary folder. It also runs as a script.
include(CMakePackageConfigHelpers)
include("${CMAKE_CURRENT_LIST_DIR}/System.cmake")

list(TRANSFORM DEMON_NEEDS PREPEND " -l" OUTPUT_VARIABLE private_libraries)
list(JOIN private_libraries "" private_libraries)
if(DEMON_SYSTEM MATCHES "linux|macos")
  # So that a program finds the shared library under any prefix.
  set(run_path " -Wl,-rpath,\${libdir}")
endif()
configure_file("${CMAKE_CURRENT_LIST_DIR}/demon.pc.in" demon.pc @ONLY)
configure_file("${CMAKE_CURRENT_LIST_DIR}/demonConfig.cmake.in" demonConfig.cmake @ONLY)
write_basic_package_version_file(demonConfigVersion.cmake COMPATIBILITY AnyNewerVersion ${word_size})
