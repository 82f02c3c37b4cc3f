# Each firmware archive: the drill example is built from it, and run under QEMU.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
targets=$(sed -n 's/^CC_\([^ ]*\) = .*/\1/p' "$root/examples-c/firmware/Makefile")
for target in $targets; do
    unpack "$target"
    mkdir "$prefix/examples-c"
    cp -r "$root/examples-c/firmware" "$prefix/examples-c"
    library=$prefix/lib/libdemon.a
    make -s -o "$library" -C "$prefix/examples-c/firmware" run-drill TARGET="$target" LIBRARY="$library" OUT="$away/images" |
        grep 'success: travel 12192'
done

cmake -S consumer -B found --toolchain "$away/consumer/cortex-m0.cmake" \
    -Ddemon_DIR="$away/unpacked-thumbv6m-none-eabi/lib/cmake/demon" >/dev/null
cmake --build found >/dev/null
timeout 300 qemu-system-arm -M microbit -global nrf51-soc.flash-size=0x100000 -nographic -semihosting -nic none \
    -kernel found/vectors </dev/null
