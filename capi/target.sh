# shellcheck shell=sh disable=SC2034 # (the scripts that source this use its variables)
# What the scripts need to know of $target, which is empty for this machine.

triple=${target:-$(rustc -vV | sed -n 's/^host: //p')}
tools='' package=binutils program=demon
case $triple in
thumb*) system=none tools=arm-none-eabi- package=gcc-arm-none-eabi ;;
riscv*-none-*) system=none tools=riscv64-unknown-elf- package=gcc-riscv64-unknown-elf ;;
*-none-* | *-none) system=none ;;
wasm32-*) system=wasm ;;
*-windows-msvc) system=msvc shared=demon.dll program=demon.exe ;;
*-windows-*) system=windows shared=demon.dll program=demon.exe tools=x86_64-w64-mingw32- package=gcc-mingw-w64-x86-64 ;;
*-apple-*) system=macos shared=libdemon.1.dylib ;;
*) system=linux shared=libdemon.so.1 ;;
esac
if [ "$triple" = "$(rustc -vV | sed -n 's/^host: //p')" ]; then
    tools=''
elif [ "$system" = linux ]; then
    tools=${triple%%-*}-linux-gnu- package=gcc-$(echo "${triple%%-*}" | tr _ -)-linux-gnu
fi
if [ $system != msvc ]; then tools=${DEMON_TOOL_PREFIX:-$tools}; fi

# What MinGW links into the DLL and the command.
for_wine="-Wall -Wextra -Werror capi/random.c -Wl,--wrap=ProcessPrng -ladvapi32"

# need PROGRAM PACKAGE
need() {
    command -v "$1" >/dev/null || { echo "building for $triple needs $1: install the package $2" >&2 && exit 1; }
}
