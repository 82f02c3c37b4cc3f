#!/bin/sh
# Builds the C library from source by each route, outside the checkout, and reproduces the vectors with it.
# The git routes take the last commit. dist/check.sh tests the packages.
set -eux
root=$(cd "$(dirname "$0")/../.." && pwd)
commit=$(git -C "$root" rev-parse HEAD)
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}"
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"
"$root/ffi-tests/packaging/consumer.sh"

consume() {
    name=$1
    shift
    cmake -S consumer -B "$name" "$@" >/dev/null
    cmake --build "$name" >/dev/null
}

# C and C++, from an installation that has since been moved.
"$root/capi/install.sh" "$away/first" >/dev/null
mv first prefix
readelf -d prefix/lib/libdemon.so | grep -F 'soname: [libdemon.so.1]'
if { nm -D --defined-only prefix/lib/libdemon.so && nm -g --defined-only prefix/lib/libdemon.a; } |
    grep ' [A-Z] ' | grep -v ' demon_'; then exit 1; fi
# shellcheck disable=SC2046
(
    # The README's lines.
    unset LD_LIBRARY_PATH
    cp "$root/examples-c/tour.c" .
    export PKG_CONFIG_PATH="$away/prefix/lib/pkgconfig"
    cc tour.c $(pkg-config --cflags --libs demon) && ./a.out
    cc consumer/vectors.c consumer/board.c $(pkg-config --cflags --libs demon) -o vectors
    cd / && "$away/vectors"
)
consume found -DCMAKE_PREFIX_PATH="$away/prefix"
found/vectors
found/wrapper
# A clone compiles everything again. This checks the route and not the speed, so it does without optimisation.
(export CARGO_PROFILE_LIBRARY_OPT_LEVEL=0 && consume fetched -DDEMON_GIT="file://$root" -DDEMON_COMMIT="$commit")
fetched/vectors
fetched/wrapper
consume board -DDEMON_GIT="file://$root" -DDEMON_COMMIT="$commit" --toolchain "$away/consumer/cortex-m0.cmake"
timeout 300 qemu-system-arm -M microbit -global nrf51-soc.flash-size=0x100000 -nographic -semihosting -nic none \
    -kernel board/vectors </dev/null
flash() { arm-none-eabi-size board/vectors | awk 'NR == 2 { print $1 }'; }
full=$(flash)
consume board -DDEMON_SMALL=ON
# The option must give the other library. The vectors use every rule, so it saves them nothing.
test "$(flash)" -ne "$full"

"$root/ffi-tests/packaging/targets.sh"

# WebAssembly.
cp "$("$root/capi/build.sh" wasm32-unknown-unknown)/demon.wasm" .
node "$root/examples/wasm/tour.mjs" demon.wasm | grep -x 'length 160'
node "$root/ffi-tests/vectors.mjs" demon.wasm
