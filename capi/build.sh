#!/bin/sh
# Builds the C library, and prints the folder that holds it.
#
#   capi/build.sh                       libdemon.a and libdemon.so for this machine
#   capi/build.sh thumbv6m-none-eabi    libdemon.a for a bare-metal target
#   capi/build.sh wasm32-unknown-unknown    demon.wasm
set -eu
cd "$(dirname "$0")/.."
target=${1:-}
builds=${CARGO_TARGET_DIR:-$PWD/target}
out=$builds/lib/${target:-host}
mkdir -p "$out"

case $target in
*-none-*) profile=firmware ;;
*) profile=release ;;
esac
case $target in
thumb*) tools=arm-none-eabi- ;;
riscv*) tools=riscv64-unknown-elf- ;;
*) tools= ;;
esac
tools=${DEMON_TOOL_PREFIX:-$tools}

# Each kind of library has a folder of its own, so that building one never outdates the other.
build() {
    kind=$1
    shift
    CARGO_TARGET_DIR=$builds/$kind capi/cargo-for.sh "$target" rustc --quiet --locked -p demon-capi \
        --profile $profile --crate-type "$kind" -- "$@"
    built=$builds/$kind/$target/$profile
}

if [ "$target" = wasm32-unknown-unknown ]; then
    build cdylib -C strip=debuginfo
    cp "$built/demon.wasm" "$out"
    exec echo "$out"
fi

if [ -z "$target" ]; then
    build cdylib -C strip=debuginfo -C link-arg=-Wl,-soname,libdemon.so.1
    install -m 755 "$built/libdemon.so" "$out/libdemon.so.1"
    ln -sf libdemon.so.1 "$out/libdemon.so"
fi

# Rust's archive also holds its own copies of libgcc's and libm's routines, which could replace the
# program's, and symbols that every Rust library has. Keep our one object, with only demon_* visible.
build staticlib
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"${tools}ar" p "$built/libdemon.a" "$("${tools}ar" t "$built/libdemon.a" | grep '^demon[-.]')" >"$scratch/demon.o"
"${tools}objcopy" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group \
    --wildcard --keep-global-symbol='demon_*' "$scratch/demon.o"
"${tools}ar" rcsD "$scratch/libdemon.a" "$scratch/demon.o"
cmp -s "$scratch/libdemon.a" "$out/libdemon.a" || cp "$scratch/libdemon.a" "$out"
echo "$out"
