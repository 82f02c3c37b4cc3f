"""Writes demon.def and demon.lib beside the demon.dll in a folder, so that MSVC's linker can use it."""

import re
import subprocess
import sys
from pathlib import Path


def main() -> None:
    folder = Path(sys.argv[1])
    dumped = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", folder / "demon.dll"], text=True)
    names = re.findall(r"^\s*\[.*\s(demon_\w+)$", dumped, re.MULTILINE)
    (folder / "demon.def").write_text("\n    ".join(["LIBRARY demon.dll\nEXPORTS", *names]) + "\n")
    # This is LLVM's dlltool. GNU's writes a form from which MSVC's linker may drop the imports.
    command = [sys.executable, "-m", "ziglang", "dlltool", "-m", "i386:x86-64", "-d", "demon.def", "-l", "demon.lib"]
    subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main()
