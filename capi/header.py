"""Regenerates include/demon.h. With --verify, it fails if that is out of date. It needs cbindgen.

cbindgen lists all constants, then all types, then all functions. This sorts them into demon.h.in, where a line such as
`@ job.rs` stands for the public items of that file in their own order, so that the header reads family by family.
"""

import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
HEADER = HERE.parent / "include" / "demon.h"
RUST_ITEM = re.compile(r'^pub (?:unsafe )?(?:extern "C" )?(?:const|struct|type|fn) ((?:demon|DEMON)_\w+)', re.MULTILINE)
C_ITEM = re.compile(r"^(?:#define |struct (?=\w+(?: \{|;))|typedef \w+ |\w[\w ]* \*?(?=\w+\())(\w+)", re.MULTILINE)


def declarations() -> dict[str, str]:
    """Each item in C, with its comment, by its name."""
    command = ["cbindgen", "--quiet", "--config", "cbindgen.toml", "src/lib.rs"]
    blocks = subprocess.check_output(command, cwd=HERE, text=True).strip().split("\n\n")
    return {C_ITEM.findall(block)[0]: block for block in blocks}


def with_typedefs(block: str) -> str:
    """A declaration that names structs by their typedefs. One without fields stays opaque."""
    block = re.sub(r"^(struct \w+) \{\s*\};", r"\1;", block, flags=re.MULTILINE)
    block = re.sub(r"\bstruct (?=demon_\w+ \*)", "", block)
    # Without that word, the parameters after the first may no longer line up.
    if opening := re.search(r"^\w.*?\((?=.*,\n)", block, re.MULTILINE):
        block = re.sub(r",\n +", ",\n" + " " * len(opening[0]), block)
    return block


def header() -> str:
    items = declarations()
    structs = [name for name, block in items.items() if re.search(rf"^struct {name}\b(?! \*)", block, re.MULTILINE)]

    def expand(line: re.Match[str]) -> str:
        if line[1] == "typedefs":
            return "\n".join(
                [items.pop("demon_status"), "", *(f"typedef struct {name} {name};" for name in sorted(structs))]
            )
        names = RUST_ITEM.findall((HERE / "src" / line[1]).read_text())
        return "".join(with_typedefs(items.pop(name)) + "\n\n" for name in names if name in items)

    text = re.sub(r"^@ (\S+)$", expand, (HERE / "demon.h.in").read_text(), flags=re.MULTILINE)
    if items:
        sys.exit(f"demon.h.in has no place for {', '.join(items)}")
    # Constants in a row need no gaps between them.
    text = re.sub(r"(\n#define \w+ \d+)\n\n(?=(//.*\n)+#define)", r"\1\n", text)
    return re.sub(r"\n{3,}", "\n\n", text)


if __name__ == "__main__":
    if "--verify" not in sys.argv:
        HEADER.write_text(header())
    elif HEADER.read_text() != header():
        sys.exit("include/demon.h is out of date: run capi/header.py")
