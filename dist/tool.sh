#!/bin/sh
# dist/tool.sh PROGRAM CRATE VERSION: prints the folder that holds this version of a tool. If the path does not have it,
# Cargo installs it in target/tools.
set -eu
tools=$(cd "$(dirname "$0")/.." && pwd)/target/tools
build() {
    env -u RUSTFLAGS -u CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --root "$tools" "$@" >&2
}
if ! "$1" --version 2>/dev/null | grep -q " $3$"; then
    # A mirror of the registry may lack a version that the tool's own lock file names.
    build --locked --bin "$1" --version "$3" "$2" || build --bin "$1" --version "$3" "$2"
    PATH=$tools/bin:$PATH
fi
dirname "$(command -v "$1")"
