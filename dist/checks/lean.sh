# Every test of the core, on the code paths of firmware.
# shellcheck shell=sh
cd .. || exit 1
cargo test --quiet --locked -p demon-opt --features lean --lib --tests
