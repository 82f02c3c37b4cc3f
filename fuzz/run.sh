#!/bin/sh
# fuzz/run.sh TARGET [SECONDS]: fuzzes routes, fleets, jobs, lists, model_file, json or c_calls. Needs cargo-fuzz.
set -eu
cd "$(dirname "$0")/.."
mkdir -p "fuzz/corpus/$1"
# Backtraces would slow every refusal. The last variable lets a stable compiler use AddressSanitizer.
RUST_BACKTRACE=0 RUSTC_BOOTSTRAP=1 exec cargo fuzz run "$1" "fuzz/corpus/$1" samples/formats tests/cases -- \
    -max_total_time="${2:-600}" -max_len=1024 -timeout=10 -close_fd_mask=2
