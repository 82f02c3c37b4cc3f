#!/bin/sh
# dist/build.sh TARGET: builds what a release would publish, and prints the folder that holds it. It uploads nothing.
# docs/install.md lists the targets.
set -eu
cd "$(dirname "$0")/.."
target=${1:-}
builds=${CARGO_TARGET_DIR:-$PWD/target}
export CARGO_TARGET_DIR="$builds/dist-build"
# The backend of pyproject.toml wraps maturin.
export MATURIN_NO_MISSING_BUILD_BACKEND_WARNING=1

# The same sources and tools give the same bytes, wherever and whenever they are built.
export SOURCE_DATE_EPOCH="${SOURCE_DATE_EPOCH:-315532800}"
export RUSTFLAGS="--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo --remap-path-prefix=$PWD=demon"
export RUSTFLAGS="$RUSTFLAGS --remap-path-prefix=$builds=target"

out=$builds/dist/$target
# shellcheck source=capi/target.sh
. capi/target.sh
need python3 python3
need cmake cmake

# desktop [OPTIONS OF MATURIN]
desktop() {
    need maturin "maturin, with pip"
    zig=--zig
    if [ "$system" = windows ]; then
        zig='' RUSTFLAGS="$RUSTFLAGS -C link-arg=-Wl,--no-insert-timestamp"
    else
        # Zig links for macOS, and against an old glibc.
        need cargo-zigbuild "cargo-zigbuild, with pip"
        export DEMON_CARGO=cargo-zigbuild
    fi
    libraries=$(capi/build.sh "$target")
    if [ "$system" = windows ]; then python3 dist/imports.py "$libraries"; fi
    python3 python/backend/demon_build.py "$libraries/$shared"
    dist/notices.sh python/native >python/demon_opt/THIRD-PARTY.txt
    set -- --target-dir "$CARGO_TARGET_DIR/wheel" --out "$scratch" "$@"
    # For macOS the linker strips, as in capi/build.sh.
    if [ "$system" = macos ]; then set -- "$@" --strip=false -- -C strip=none -C link-arg=-Wl,-S; fi
    # It names the linker by another path than cargo-zigbuild, so in one folder each would undo the other's work.
    DEMON_CARGO=maturin DEMON_GLIBC='' capi/cargo-for.sh "$target" build --quiet --locked --release $zig "$@" >&2
    case $system in
    macos) set -- -C strip=none -C link-arg=-Wl,-S ;;
    windows) set -- -C strip=symbols -C link-args="$for_wine" ;;
    *) set -- -C strip=symbols ;;
    esac
    capi/cargo-for.sh "$target" rustc --quiet --locked --release -p demon-cli --bin demon -- "$@"
    # The manual comes from a command that runs on this machine.
    built=$CARGO_TARGET_DIR/$target/release
    if [ "$target" = "$(rustc -vV | sed -n 's/^host: //p')" ]; then
        command=$built/$program
    else
        RUSTFLAGS='' cargo build --quiet --locked --target-dir "$builds" -p demon-cli
        command=$builds/debug/demon
    fi
    python3 dist/pack.py "$target" "$scratch" --libraries "$libraries" --built "$built" --command "$command"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
case $target in
x86_64-unknown-linux-gnu | aarch64-unknown-linux-gnu)
    export DEMON_GLIBC=2.17
    desktop --compatibility manylinux_2_17
    ;;
x86_64-apple-darwin | aarch64-apple-darwin)
    export MACOSX_DEPLOYMENT_TARGET=11.0
    desktop
    ;;
x86_64-pc-windows-gnu) desktop ;;
thumbv*-none-eabi* | riscv32*-none-elf | wasm32-unknown-unknown)
    libraries=$(capi/build.sh "$target")
    python3 dist/pack.py "$target" "$scratch" --libraries "$libraries"
    ;;
arduino | platformio | esp-idf)
    for board in $(python3 dist/embedded.py "$target"); do capi/build.sh "$board" >/dev/null; done
    python3 dist/pack.py "$target" "$scratch" --libraries "$CARGO_TARGET_DIR/lib"
    ;;
npm)
    need npm npm
    js/build.sh >&2
    (cd js && npm pack --silent --pack-destination "$scratch" >&2)
    ;;
sdist)
    need maturin "maturin, with pip"
    maturin sdist --out "$scratch" >&2
    ;;
crates)
    cargo package --quiet --locked --no-verify --allow-dirty -p demon-opt -p demon-host -p demon-formats -p demon-cli
    version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
    cp "$CARGO_TARGET_DIR"/package/*-"$version".crate "$scratch"
    ;;
*)
    echo "there is no package for \"$target\": docs/install.md lists the targets" >&2
    exit 2
    ;;
esac

python3 dist/archive.py "$scratch"
rm -rf "$out"
mkdir -p "$out"
cp "$scratch"/* "$out"
echo "$out"
