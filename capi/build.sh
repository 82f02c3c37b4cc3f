#!/bin/sh
# Builds the C library, and prints the folder that holds it.
#
#   capi/build.sh                       the static and the shared library for this machine
#   capi/build.sh x86_64-pc-windows-gnu     the same for another system
#   capi/build.sh thumbv6m-none-eabi    libdemon.a for a bare-metal target
#   capi/build.sh thumbv6m-none-eabi --small    the same in less flash, as docs/embedded.md describes
#   capi/build.sh wasm32-unknown-unknown    demon.wasm
set -eu
cd "$(dirname "$0")/.."
target=${1:-}
# shellcheck source=capi/target.sh
. capi/target.sh
builds=${CARGO_TARGET_DIR:-$PWD/target}
case ${2:-}:$system in
:*) small= ;;
--small:none) small=small ;;
*) echo "usage: capi/build.sh [TARGET], or capi/build.sh TARGET --small for a bare-metal target" >&2 && exit 2 ;;
esac
out=$builds/lib/${target:-host}${small:+-small}
mkdir -p "$out"
builds=$(cd "$builds" && pwd)

profile=library
if [ $system = none ]; then profile=firmware; fi
case $system in
none | linux) need "${tools}objcopy" "$package" ;;
esac

# build KINDS [OPTIONS OF RUSTC]. A desktop's two kinds of library come from one run, which halves the time.
build() {
    kinds=$1
    shift
    CARGO_TARGET_DIR=$builds/staticlib capi/cargo-for.sh "$target" rustc --quiet --locked -p demon-capi \
        --features "$small" --profile $profile --crate-type "$kinds" -- "$@"
    built=$builds/staticlib/$target/$profile
}

case $system in
wasm)
    build cdylib -C strip=debuginfo
    cp "$built/demon.wasm" "$out"
    exec echo "$out"
    ;;
linux)
    build cdylib,staticlib -C strip=debuginfo -C link-arg=-Wl,-soname,"$shared"
    install -m 755 "$built/libdemon.so" "$out/$shared"
    ln -sf "$shared" "$out/libdemon.so"
    ;;
macos)
    # The linker strips it, since Rust would call a tool that not every toolchain has.
    build cdylib,staticlib -C strip=none -C link-arg=-Wl,-S -C link-arg=-Wl,-install_name,@rpath/"$shared"
    install -m 755 "$built/libdemon.dylib" "$out/$shared"
    ln -sf "$shared" "$out/libdemon.dylib"
    ;;
windows)
    build cdylib,staticlib -C strip=debuginfo -C link-args="$for_wine"
    cp "$built/demon.dll" "$built/libdemon.dll.a" "$out"
    ;;
msvc)
    # As in the archive for Windows, demon.lib is the DLL's import library.
    build cdylib,staticlib
    cp "$built/demon.dll" "$out"
    cp "$built/demon.dll.lib" "$out/demon.lib"
    cp "$built/demon.lib" "$out/demon_static.lib"
    exec echo "$out"
    ;;
none)
    # The threshold inlines what takes less flash than a call would. The others stop passes that keep values in
    # registers, of which a Cortex-M0 has too few.
    build staticlib ${small:+-Cllvm-args=-inline-threshold=25 -Cllvm-args=-disable-licm-promotion -Cllvm-args=-enable-pre=false -Cllvm-args=-disable-machine-licm}
    ;;
esac

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

case $system in
none | linux)
    # Rust's archive also holds its own copies of libgcc's and libm's routines, which could replace the
    # program's, and symbols that every Rust library has. Keep our one object, with only demon_* visible.
    # On Windows, what ar prints has other line ends.
    member=$("${tools}ar" t "$built/libdemon.a" | tr -d '\r' | grep '^demon[-.]')
    (cd "$scratch" && "${tools}ar" x "$built/libdemon.a" "$member" && mv "$member" demon.o)
    case $triple in
    aarch64-*-linux-*)
        # Here atomics are calls to routines that libgcc has in part, and before GCC 10 not at all. Take Rust's along.
        "${tools}ld" -r "$scratch/demon.o" "$built/libdemon.a" -o "$scratch/whole.o"
        mv "$scratch/whole.o" "$scratch/demon.o"
        ;;
    esac
    # The linker of GCC 8 cannot read the names of extensions in .riscv.attributes. The float ABI is checked without them.
    "${tools}objcopy" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group \
        --remove-section=.riscv.attributes --wildcard --keep-global-symbol='demon_*' "$scratch/demon.o"
    # The header calls what takes cities by a name with their width, so a program that misjudges it does not link.
    case $system:$triple in
    none:thumb* | none:arm* | none:riscv32*)
        for name in population_init tour_init tour_init_lean tour_best tour_length tour_replan tour_solve; do
            "${tools}objcopy" --redefine-sym "demon_$name=demon_${name}_city16" "$scratch/demon.o"
        done
        ;;
    esac
    "${tools}ar" rcsD "$scratch/libdemon.a" "$scratch/demon.o"
    ;;
*) cp "$built/libdemon.a" "$scratch" ;;
esac
cmp -s "$scratch/libdemon.a" "$out/libdemon.a" || cp "$scratch/libdemon.a" "$out"
echo "$out"
