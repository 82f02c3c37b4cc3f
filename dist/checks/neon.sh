# The NEON kernels and the vectors, under QEMU.
# shellcheck shell=sh
cd .. || exit 1
CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu" \
    capi/cargo-for.sh aarch64-unknown-linux-gnu test --quiet --target-dir target/neon -p demon-opt --lib \
    --test vectors -- every_kernel every_instruction_set vectors
