# Arduino, PlatformIO and ESP-IDF. Their SDKs are not used: each example is built with the platform's flags,
# against a few lines that stand in for the platform, and run under QEMU. The last two tools do check their manifests.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
firmware=$root/examples-c/firmware
cp "$root"/dist/checks/stand-ins/* .
arm='arm-none-eabi-gcc -mthumb -Os -Wall -Wextra -Werror'
riscv='riscv64-unknown-elf-gcc -mabi=ilp32 --specs=picolibc.specs -Os -Wall -Wextra -Werror'

# runs TARGET OBJECTS LIBRARY
runs() {
    make -s -o "$3" -C "$firmware" run-test TARGET="$1" SOURCE="$2" LIBRARY="$3" OUT="$away/images" | grep 'success: travel 160'
}

# sketch COMPILER HEADERS: compiles the sketch as Arduino does.
sketch() {
    $1 -x c++ -std=gnu++11 -fno-exceptions -fno-rtti -include Arduino.h -I"$2" -I"$firmware" -c "$sketch" -o sketch.o
}

unpack arduino
sketch=$prefix/examples/Drill/Drill.ino
# Arduino takes the folder of the board's build.mcu, or the one below it that its -mfpu and -mfloat-abi name.
while read -r _board mcu target compiler; do
    unit=$(echo "$compiler" | grep -o -e '-mfpu=[^ ]*' -e '-mfloat-abi=[^ ]*' | sort -r | cut -d= -f2 | paste -sd-)
    folder=$prefix/src/$mcu/$unit
    [ -d "$folder" ] || folder=$prefix/src/$mcu
    sketch "$compiler" "$prefix/src"
    runs "$target" "$away/sketch.o" "$folder/libdemon.a"
done <<END
STM32F0 cortex-m0 thumbv6m-none-eabi $arm -mcpu=cortex-m0
Zero,Pico cortex-m0plus thumbv6m-none-eabi $arm -mcpu=cortex-m0plus
STM32F1 cortex-m3 thumbv7m-none-eabi $arm -mcpu=cortex-m3
Nano-33-BLE cortex-m4 thumbv7em-none-eabi $arm -mcpu=cortex-m4 -mfloat-abi=softfp -mfpu=fpv4-sp-d16
STM32F4,Uno-R4 cortex-m4 thumbv7em-none-eabihf $arm -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
Uno-R4 cortex-m4 thumbv7em-none-eabihf $arm -mcpu=cortex-m4 -mfpu=fpv5-sp-d16 -mfloat-abi=hard
Giga cortex-m7 thumbv7em-none-eabi $arm -mcpu=cortex-m7 -mfloat-abi=softfp -mfpu=fpv5-d16
STM32F7,H7 cortex-m7 thumbv7em-none-eabihf $arm -mcpu=cortex-m7 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
STM32F7,H7 cortex-m7 thumbv7em-none-eabihf $arm -mcpu=cortex-m7 -mfpu=fpv5-sp-d16 -mfloat-abi=hard
STM32L5,U5 cortex-m33 thumbv8m.main-none-eabihf $arm -mcpu=cortex-m33 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
Pico-2 cortex-m33 thumbv8m.main-none-eabi $arm -mcpu=cortex-m33 -march=armv8-m.main+fp+dsp -mfloat-abi=softfp
Pico-2 rv32imac riscv32imac-unknown-none-elf $riscv -march=rv32imac_zicsr_zifencei_zba_zbb_zbs_zbkb
ESP32-C3 esp32c3 riscv32imc-unknown-none-elf $riscv -march=rv32imc
ESP32-C3 esp32c3 riscv32imc-unknown-none-elf $riscv -march=rv32imc_zicsr_zifencei
ESP32-C5 esp32c5 riscv32imac-unknown-none-elf $riscv -march=rv32imac_zicsr_zifencei
ESP32-C6 esp32c6 riscv32imac-unknown-none-elf $riscv -march=rv32imac_zicsr_zifencei
ESP32-C61 esp32c61 riscv32imac-unknown-none-elf $riscv -march=rv32imac_zicsr_zifencei
ESP32-H2 esp32h2 riscv32imac-unknown-none-elf $riscv -march=rv32imac_zicsr_zifencei
END
if riscv64-unknown-elf-readelf -S "$prefix/src/esp32c3/libdemon.a" | grep riscv.attributes; then exit 1; fi
# This machine stands in for a CPU that is not supported.
[ "$(sketch c++ "$prefix/src" 2>&1 | grep -c ' error: ')" = 1 ]

unpack platformio
sketch=$prefix/examples/drill/src/Drill.ino
PLATFORMIO_CORE_DIR=$away/pio PLATFORMIO_SETTING_ENABLE_TELEMETRY=no PLATFORMIO_SETTING_CHECK_PLATFORMIO_INTERVAL=99999 \
    pio pkg pack "$prefix" --output "$away"
while read -r target compiler; do
    sketch "$compiler" "$prefix/include"
    runs "$target" "$away/sketch.o" "$(scons -Q -s compiler="$compiler" library="$prefix")/libdemon.a"
done <<END
thumbv6m-none-eabi $arm -mcpu=cortex-m0plus
thumbv7em-none-eabihf $arm -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
thumbv8m.main-none-eabi $arm -mcpu=cortex-m33
riscv32imc-unknown-none-elf $riscv -march=rv32imc
END
for compiler in cc no-such-compiler; do
    folder=$(scons -Q -s compiler="$compiler" library="$prefix")
    [ -z "$folder" ]
done

unpack esp-idf
cp -r "$prefix" demon
(cd demon && compote component pack --name demon)
for part in esp32c3:rv32imc esp32c6:rv32imac; do
    $riscv -march="${part#*:}" -I"$prefix/include" -I"$firmware" -Dprintf=print -c "$prefix/examples/drill/main/drill.c" idf.c
    library=$(cmake -DIDF_TARGET="${part%:*}" -DCOMPONENT="$prefix" -P idf.cmake 2>&1)
    runs "riscv${part#*:rv}-unknown-none-elf" "$away/drill.o $away/idf.o" "$library"
done
