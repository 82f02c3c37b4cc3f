#!/bin/sh
# run.sh [TARGET...]: runs the examples and the vectors on these emulated boards, or on all, and checks the footprint.
set -eu
cd "$(dirname "$0")/../.."
builds=${CARGO_TARGET_DIR:-$PWD/target}

# check SOURCE [SETTING]: runs it on $target with $library, and looks for the line that its comment promises.
# The tests link every kind of problem at once, which needs more flash than the examples get.
check() {
    case $1 in ffi-tests/*) flash=0x100000 ;; *) flash= ;; esac
    printed=$(make -s -o "$library" -C examples-c/firmware run-test TARGET="$target" SOURCE="$PWD/$1" FLASH="$flash" \
        EXTRA=-lm ${2:+"$2"}) ||
        { echo "$printed" && exit 1; }
    expected=$(sed -n 's|.*/\* \(success: .*\) \*/|\1|p' "$1")
    echo "$printed" | grep -F "$expected" || { echo "$1 on $target printed: $printed" && exit 1; }
}

targets=${*:-$(sed -n 's/^CC_\([^ ]*\) = .*/\1/p' examples-c/firmware/Makefile)}
for target in $targets; do
    library=$(capi/build.sh "$target")/libdemon.a
    for source in examples-c/firmware/drill.c examples-c/firmware/jobs.c examples-c/firmware/encoder.c \
        examples-c/firmware/knapsack.c examples-c/firmware/plotter.c examples-c/firmware/vans.c \
        examples-c/firmware/appliances.c examples-c/firmware/replanning.c examples-c/firmware/probing.c \
        ffi-tests/replan.c ffi-tests/deadlines.c ffi-tests/bookmark.c \
        ffi-tests/vectors.c ffi-tests/sizes.c ffi-tests/firmware/defaults.c ffi-tests/released/*/program.c; do
        check "$source"
    done
    if printed=$(make -s -o "$library" -C examples-c/firmware run-drill TARGET="$target" EXTRA=-DDEMON_SMALL_CITIES=0 2>&1) ||
        ! echo "$printed" | grep -q 'undefined reference to .demon_tour_'; then
        echo "a header with the wrong width of city should not link on $target" && exit 1
    fi
    # Nothing writable, and nothing but demon_* for the linker to prefer to the program's own.
    if readelf -SW "$library" | grep -E ' (PROGBITS|NOBITS) .* WA' ||
        readelf -sW "$library" | grep -E ' (GLOBAL|WEAK) ' | grep -vE ' UND | demon_'; then
        echo "$library should not have those" && exit 1
    fi
done

# The small build, on each instruction set.
for target in thumbv6m-none-eabi riscv32imc-unknown-none-elf; do
    library=$(capi/build.sh "$target" --small)/libdemon.a
    for source in examples-c/firmware/drill.c ffi-tests/vectors.c ffi-tests/sizes.c ffi-tests/firmware/defaults.c; do
        check "$source" SMALL=1
    done
done

make -s -C examples-c/firmware run-resume | grep 'success: travel'
make -s -C examples-c/firmware run-test SOURCE="$PWD/ffi-tests/firmware/power_cuts.c flash.c" \
    EXTRA="-lm -Wl,--wrap=flash_erase,--wrap=flash_write" QEMU_FLAGS="-icount shift=6" >"$builds/power-cuts.log" ||
    { cat "$builds/power-cuts.log" && exit 1; }
tail -1 "$builds/power-cuts.log"

capi/cargo-for.sh thumbv6m-none-eabi build --quiet --target-dir "$builds/staticlib" --profile firmware \
    -p demon-firmware-example --features firmware
timeout 300 qemu-system-arm -M microbit -nographic -semihosting -nic none \
    -kernel "$builds/staticlib/thumbv6m-none-eabi/firmware/drill" </dev/null 2>&1 | grep -x 'travel 12192'

python3 ffi-tests/firmware/report.py
