#!/bin/sh
# Runs the C tests under AddressSanitizer, with assertions on. It watches the carving of workspaces
# and the C arena. Rust offers it only as an unstable option, which RUSTC_BOOTSTRAP unlocks.
set -eu
cd "$(dirname "$0")/.."
triple=$(rustc -vV | sed -n 's/^host: //p')
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-target}/sanitized" CARGO_PROFILE_DEV_OPT_LEVEL=1
export RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address ASAN_OPTIONS=detect_leaks=0
built=$CARGO_TARGET_DIR/$triple/debug

cargo rustc --quiet --locked --target "$triple" -p demon-capi --crate-type staticlib
for name in sizes misuse boundary vectors population constrained driver spaces; do
    cc -std=c99 -O1 -fsanitize=address -Iinclude -Iexamples-c/firmware "ffi-tests/$name.c" examples-c/firmware/board.c \
        "$built/libdemon.a" -lm -o "$built/program"
    "$built/program" >/dev/null
    echo "ok ffi-tests/$name.c"
done
