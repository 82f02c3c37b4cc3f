#!/bin/sh
# capi/install.sh [PREFIX]: installs the headers, both libraries, and the pkg-config and CMake packages.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}"
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
cmake -S "$root" -B "$build" -DCMAKE_INSTALL_LIBDIR=lib --log-level=WARNING
cmake --build "$build"
cmake --install "$build" --prefix "${1:-/usr/local}"
