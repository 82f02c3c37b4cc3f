#!/bin/sh
# The Rust, command, C and C++ tests. Those on public data need DEMON_DATA, and say so if they skip.
set -eu
cd "$(dirname "$0")"
if [ -n "${DEMON_DATA:-}" ]; then DEMON_DATA=$(realpath "$DEMON_DATA"); fi
cargo test --locked
ffi-tests/run.sh
