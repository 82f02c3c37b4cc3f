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
none | linux | windows) need "${tools}objcopy" "$package" ;;
esac

crate=demon-capi
# build KINDS [OPTIONS OF RUSTC]. A desktop's two kinds of library come from one run, which halves the time.
build() {
    kinds=$1
    shift
    CARGO_TARGET_DIR=$builds/staticlib capi/cargo-for.sh "$target" rustc --quiet --locked -p "$crate" \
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

# extract ARCHIVE OBJECT: takes our one object out of an archive that Rust has made, into the scratch folder.
extract() {
    # On Windows, what ar prints has other line ends.
    member=$("${tools}ar" t "$built/$1" | tr -d '\r' | grep -E '^demon(_plain)?[-.]')
    (cd "$scratch" && "${tools}ar" x "$built/$1" "$member" && mv "$member" "$2")
}

# isolate ARCHIVE OBJECT [-G SYMBOL]...: the same, with only these visible. Rust's archive also holds its own copies of libgcc's and
# libm's routines, which could replace the program's, and symbols that every Rust library has.
isolate() {
    archive=$1 object=$scratch/$2
    extract "$1" "$2"
    shift 2
    case $triple in
    aarch64-*-linux-*)
        # Here atomics are calls to routines that libgcc has in part, and before GCC 10 not at all. Take Rust's along.
        "${tools}ld" -r "$object" "$built/$archive" -o "$scratch/whole.o"
        mv "$scratch/whole.o" "$object"
        ;;
    esac
    # The linker of GCC 8 cannot read the names of extensions in .riscv.attributes. The float ABI is checked without them.
    "${tools}objcopy" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group \
        --remove-section=.riscv.attributes --wildcard "$@" "$object"
}

# GNU's linker takes all the constants of an object, and on Windows all its code too. So there demon_solve_json is an object of its
# own, and the other calls come from a second build without it. The linkers of Apple and Microsoft drop all that is unused.
case $system in
none)
    isolate libdemon.a demon.o -G 'demon_*'
    # The header calls what takes cities by a name with their width, so a program that misjudges it does not link.
    case $triple in
    thumb* | arm* | riscv32*)
        for name in population_init tour_init tour_init_lean tour_best tour_length tour_replan tour_solve; do
            "${tools}objcopy" --redefine-sym "demon_$name=demon_${name}_city16" "$scratch/demon.o"
        done
        ;;
    esac
    ;;
linux)
    isolate libdemon.a json.o -G demon_solve_json -G demon_free
    crate=demon-capi-plain && build staticlib
    isolate libdemon_plain.a demon.o -G 'demon_*'
    ;;
windows)
    extract libdemon.a json.o
    "${tools}objcopy" --wildcard -G demon_solve_json -G demon_free -G '.refptr.*' "$scratch/json.o"
    # Of the other members, only those that import from the system's DLLs stay.
    cp "$built/libdemon.a" "$scratch"
    "${tools}ar" t "$built/libdemon.a" | tr -d '\r' | grep -E '^(demon|compiler_builtins)[-.]' | xargs "${tools}ar" dS "$scratch/libdemon.a"
    crate=demon-capi-plain && build staticlib
    extract libdemon_plain.a demon.o
    ;;
*) cp "$built/libdemon.a" "$scratch" ;;
esac
if [ $system != macos ]; then "${tools}ar" rcsD "$scratch/libdemon.a" "$scratch"/*.o; fi
cmp -s "$scratch/libdemon.a" "$out/libdemon.a" || cp "$scratch/libdemon.a" "$out"
echo "$out"
