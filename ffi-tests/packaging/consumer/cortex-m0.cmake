set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m0 -mthumb -Os --specs=nano.specs")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-nostartfiles -Wl,-z,noexecstack \
  -Wl,--defsym=flash_origin=0,--defsym=flash_length=1M \
  -Wl,--defsym=ram_origin=0x20000000,--defsym=ram_length=16K -T${CMAKE_CURRENT_LIST_DIR}/board.ld")
