"""Precompiled libraries in the layouts of Arduino, PlatformIO and ESP-IDF. As a script, it lists a layout's targets."""

import sys
from pathlib import Path

from archive import ROOT, VERSION, Files

M0, M3, M4, M33 = "thumbv6m-none-eabi", "thumbv7m-none-eabi", "thumbv7em-none-eabi", "thumbv8m.main-none-eabi"
M23, M4F, M33F = "thumbv8m.base-none-eabi", f"{M4}hf", f"{M33}hf"
RV32IMC, RV32IMAC = "riscv32imc-unknown-none-elf", "riscv32imac-unknown-none-elf"

# Arduino looks in a folder named for the board's `build.mcu`, and first in one below it for the FPU and the float ABI.
ARDUINO = {
    "cortex-m0": M0,
    "cortex-m0plus": M0,
    "cortex-m3": M3,
    "cortex-m4": M4,
    "cortex-m4/fpv4-sp-d16-hard": M4F,
    "cortex-m4/fpv5-sp-d16-hard": M4F,
    "cortex-m7": M4,
    "cortex-m7/fpv4-sp-d16-hard": M4F,
    "cortex-m7/fpv5-sp-d16-hard": M4F,
    "cortex-m7/fpv5-d16-hard": M4F,
    "cortex-m33": M33,
    "cortex-m33/fpv4-sp-d16-hard": M33F,
    "cortex-m33/fpv5-sp-d16-hard": M33F,
    "esp32c3": RV32IMC,
    **dict.fromkeys(["esp32c5", "esp32c6", "esp32c61", "esp32h2", "rv32imac"], RV32IMAC),
}
# The target of the library in each folder.
LIBRARIES = {
    "arduino": {f"src/{folder}": target for folder, target in ARDUINO.items()},
    "platformio": {f"lib/{target}": target for target in (M0, M3, M4, M4F, M23, M33, M33F, RV32IMC, RV32IMAC)},
    "esp-idf": {f"lib/{target}": target for target in (RV32IMC, RV32IMAC)},
}
# This goes above the header. Under an RTOS that might guess the width of a city wrongly.
PREAMBLE = b"""\
#if !defined(__arm__) && !defined(__riscv)
#error "demon is for Cortex-M and RISC-V boards. AVR, Xtensa (ESP8266, ESP32, S2 and S3) and others are not supported."
#endif

/* Every library in this package has 16-bit cities. */
#undef DEMON_SMALL_CITIES
#define DEMON_SMALL_CITIES 1

"""


def files(layout: str, libraries: Path) -> Files:
    template = ROOT / "dist" / "layouts" / layout
    made: Files = {
        path.relative_to(template).as_posix(): path.read_bytes().replace(b"@VERSION@", VERSION.encode())
        for path in template.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    made[f"{'src' if layout == 'arduino' else 'include'}/demon.h"] = PREAMBLE + (ROOT / "include" / "demon.h").read_bytes()
    if layout == "platformio":
        made["examples/drill/src/Drill.ino"] = (template.parent / "arduino/examples/Drill/Drill.ino").read_bytes()
    for folder, target in LIBRARIES[layout].items():
        made[f"{folder}/libdemon.a"] = (libraries / target / "libdemon.a").read_bytes()
    return made


if __name__ == "__main__":
    print(*sorted(set(LIBRARIES[sys.argv[1]].values())))
