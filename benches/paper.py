"""The paper's tables."""

import subprocess

from harness import COMMAND, DATA


def study() -> list[str]:
    return ["```text", *subprocess.check_output([COMMAND, "paper", "--data", DATA], text=True).splitlines(), "```"]
