"""What the benchmarks share: the data, the command, and tables."""

import csv
import json
import os
import subprocess
from collections.abc import Iterable
from pathlib import Path
from time import perf_counter
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

ROOT = Path(__file__).resolve().parent.parent
COMMAND = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "demon"
DATA = Path(os.environ["DEMON_DATA"]).resolve()
BEST = {
    Path(row["file"]).name: float(row["best"])
    for name in ("best.csv", "harder.csv", "constrained.csv")
    for row in csv.DictReader((DATA / name).open())
}
SEEDS = range(5)


def demon(*arguments: object) -> dict[str, Any]:
    """The command's JSON, and as `wall` the seconds that its whole process took."""
    began = perf_counter()
    printed = subprocess.check_output([COMMAND, *map(str, arguments), "--json"])
    return {"wall": perf_counter() - began, **json.loads(printed)}


def gap(value: float, name: str) -> float:
    """How far above the best known value, in per cent."""
    return 100 * (value - BEST[name]) / abs(BEST[name])


def table(header: str, rows: Iterable[Iterable[object]]) -> list[str]:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return [f"| {header} |", "|---|" + "--:|" * header.count("|"), *lines]
