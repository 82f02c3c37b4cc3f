"""Links the library that suits the compiler's flags.

PlatformIO runs this under SCons for every environment of a project, even one that ignores the library. So it never fails,
and it changes only the library's own settings, which reach a program only if that uses it.
"""

import subprocess
from typing import Any

from SCons.Script import Dir, Import

ARM = {
    "6M": "thumbv6m",
    "6SM": "thumbv6m",
    "7M": "thumbv7m",
    "7EM": "thumbv7em",
    "8M_BASE": "thumbv8m.base",
    "8M_MAIN": "thumbv8m.main",
    "8_1M_MAIN": "thumbv8m.main",
}


def target_of(env: Any) -> str:
    """It is empty if no library suits."""
    flags = [flag for flag in env.subst("$CCFLAGS $CFLAGS $LINKFLAGS").split() if flag.startswith("-m")]
    command = [env.subst("$CC"), *flags, "-dM", "-E", "-x", "c", "-"]
    path = {name: str(value) for name, value in env["ENV"].items()}
    try:
        macros = subprocess.run(command, input="", capture_output=True, text=True, env=path, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""
    for architecture, name in ARM.items():
        if f"__ARM_ARCH_{architecture}__" in macros:
            return f"{name}-none-eabi{'hf' if '__ARM_PCS_VFP' in macros else ''}"
    needed = ("__riscv_xlen 32", "__riscv_float_abi_soft", "__riscv_muldiv", "__riscv_compressed")
    if all(macro in macros for macro in needed):
        return f"riscv32im{'a' if '__riscv_atomic' in macros else ''}c-unknown-none-elf"
    return ""


Import("env")
library = globals()["env"]
if target := target_of(library):
    library.Append(LIBPATH=[Dir(f"lib/{target}").srcnode().abspath], LIBS=["demon"])
