"""Checks the header and the shared library against abi.txt, the record of the 64-bit C ABI.

Every recorded line must still hold. A struct that starts with its size may gain fields at its end.
With --write, new lines are recorded too; without, they are a failure, so that the record stays whole.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RECORD = ROOT / "ffi-tests" / "abi.txt"


def without_names(declaration: str) -> str:
    """A declaration without the names of its parameters, which are free to change."""
    return re.sub(r"(?<!\(\*)(?<=[ *])\w+(?=,|\)$)", "", declaration).replace(" ,", ",").replace(" )", ")")


def declared() -> tuple[list[str], set[str]]:
    """A line for each constant, field and function of the header; and the functions' names."""
    header = re.sub(r"//.*|(?s:/\*.*?\*/)", "", (ROOT / "include" / "demon.h").read_text())
    constants = re.findall(r"#define (DEMON_(?!VERSION|SMALL_CITIES|MAX_CITIES|HOSTED)\w+) (\d+)\n", header)
    lines, prints = [f"constant {name} = {value}" for name, value in constants], []
    header = " ".join(header.split())
    for name, body in re.findall(r"struct (\w+) \{(.*?)\}", header):
        for field in map(str.strip, body.split(";")[:-1]):
            member = re.findall(r"(?<=\(\*)\w+|\w+(?=\[|$)", field)[0]
            prints.append(f'printf("field {name} at %zu: {without_names(field)}\\n", offsetof({name}, {member}));')
        if not body.strip().startswith("uint32_t size;"):
            prints.append(f'printf("size {name} = %zu\\n", sizeof({name}));')
    with tempfile.TemporaryDirectory() as scratch:
        program = f"#include <demon.h>\n#include <stdio.h>\nint main(void) {{ {' '.join(prints)} }}"
        command = ["cc", "-I", f"{ROOT}/include", "-x", "c", "-", "-o", f"{scratch}/layout"]
        subprocess.run(command, input=program, text=True, check=True)
        lines += subprocess.check_output(f"{scratch}/layout", text=True).splitlines()
    functions = re.findall(r"((?:const )?\w+ \*?(demon_\w+)\((?:[^()]|\([^()]*\))*\));", header)
    names = {name for _, name in functions}
    return lines + [f"function {without_names(whole)}" for whole, _ in functions], names


def main() -> None:
    lines, functions = declared()
    library = subprocess.check_output(ROOT / "capi" / "build.sh", text=True).strip() + "/libdemon.so"
    exported = subprocess.check_output(["nm", "-D", "--defined-only", "--format=just-symbols", library], text=True)
    if differing := functions ^ set(exported.split()):
        sys.exit(f"the header and the library disagree on {sorted(differing)}")
    recorded = RECORD.read_text().splitlines()
    if broken := [line for line in recorded if line not in lines and not line.endswith("reserved")]:
        sys.exit("\n".join(["these break the ABI:", *broken]))
    if "--write" in sys.argv:
        RECORD.write_text("\n".join(lines) + "\n")
    elif added := [line for line in lines if line not in recorded]:
        sys.exit("\n".join(["record these with --write:", *added]))


if __name__ == "__main__":
    main()
