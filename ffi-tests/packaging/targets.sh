#!/bin/sh
# CMake finds the Rust target from a toolchain file, or says why it cannot. Nothing is built.
# shellcheck disable=SC2016 # (the dollars are CMake's)
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT

# says COMPILER 'A LINE OF THE TOOLCHAIN FILE' 'WHAT CMAKE SHOULD SAY'
says() {
    printf 'set(CMAKE_SYSTEM_NAME Generic)\nset(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)\n' >"$away/toolchain.cmake"
    printf 'set(CMAKE_C_COMPILER %s)\n%s\n' "$1" "$2" >>"$away/toolchain.cmake"
    rm -rf "$away/build"
    said=$(cmake -S "$root" -B "$away/build" --toolchain "$away/toolchain.cmake" 2>&1 | tr -s ' \n' ' ')
    case $said in
    *"$3"*) ;;
    *) echo "$2 should give \"$3\", but: $said" && exit 1 ;;
    esac
}
arm() { says arm-none-eabi-gcc "$@"; }
riscv() { says riscv64-unknown-elf-gcc "$@"; }

arm 'set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m0plus -mthumb")' 'is thumbv6m-none-eabi '
arm 'add_compile_options(-mcpu=cortex-m3 -mthumb)' 'is thumbv7m-none-eabi '
arm 'set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=softfp")' 'is thumbv7em-none-eabi '
arm 'add_compile_options("SHELL:-mcpu=cortex-m7 -mfloat-abi=hard" $<$<CONFIG:Debug>:-Og>)' 'is thumbv7em-none-eabihf '
arm 'add_compile_options($<$<COMPILE_LANGUAGE:C,CXX>:-mcpu=cortex-m23>)' 'is thumbv8m.base-none-eabi '
arm 'add_compile_options(-mcpu=cortex-m33 $<$<COMPILE_LANGUAGE:CXX>:-mfloat-abi=hard>)' 'is thumbv8m.main-none-eabi '
arm 'set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m55 -mfloat-abi=hard")' 'is thumbv8m.main-none-eabihf '
riscv 'add_compile_options(-march=rv32imac -mabi=ilp32)' 'is riscv32imac-'
riscv 'set(CMAKE_C_FLAGS_INIT "-march=rv32imc -mabi=ilp32")' 'is riscv32imc-'
riscv 'set(CMAKE_C_FLAGS_INIT "-march=rv32im -mabi=ilp32")' 'is riscv32i-'
says aarch64-linux-gnu-gcc '' 'is aarch64-unknown-linux-gnu '

arm '' 'name no Cortex-M'
arm 'add_compile_options($<$<CONFIG:Debug>:-mcpu=cortex-m4>)' '-mcpu=cortex-m4 is inside a generator expression'
riscv 'set(CMAKE_C_FLAGS_INIT "-march=rv32imafc -mabi=ilp32f")' 'only -mabi=ilp32'

# The prefix of the tools comes from objcopy, by any name.
arm 'set(CMAKE_C_FLAGS_INIT -mcpu=cortex-m0)
set(CMAKE_OBJCOPY C:/arm/bin/arm-none-eabi-objcopy.exe)' 'is thumbv6m-none-eabi '
grep -qr 'DEMON_TOOL_PREFIX=C:/arm/bin/arm-none-eabi- ' "$away/build"
echo "ok CMake tells the targets"
