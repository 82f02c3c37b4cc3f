"""Instructions that ordinary problems take, in two builds. Valgrind counts them, so load changes nothing.

DEMON_DATA=DIR python3 benches/instructions.py BEFORE AFTER     compares two builds of the command
"""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

from harness import DATA, SEEDS, table

# Each names its rule where the default has changed, so that both builds make the same kind of trial.
KICKS = "--rule annealed-bound --trials 3000"
WORK = [
    ("tsp", "tsplib/pr1002.tsp", KICKS),
    ("tsp", "tsplib/fnl4461.tsp", KICKS),
    ("tsp", "tsplib/att532.tsp", KICKS),
    ("tsp", "tsplib/si175.tsp", KICKS),
    ("tsp", "atsp/ftv170.atsp", KICKS),
    ("tsp", "tsplib/pr1002.tsp", f"{KICKS} --metric euclidean"),
    ("tsp", "tsplib/pcb442.tsp", "--moves uniform --trials 3000000"),
    ("tsp", "tsplib/pcb442.tsp", "--moves distance --trials 3000000"),
    ("maxcut", "maxcut/G22.txt", "--trials 300000000"),
    ("maxcut", "maxcut/G55.txt", "--trials 300000000"),
    ("maxcut", "maxcut/G22.txt", "--rule annealed-bound --trials 5000000"),
    ("qubo", "qubo/bqp500-1.sparse", "--trials 100000000"),
]


def count(command: Path, work: tuple[str, str, str], seed: int) -> int:
    kind, file, flags = work
    valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
    arguments = [*valgrind, str(command), kind, str(DATA / file), *flags.split(), "--seed", str(seed), "--json"]
    printed = subprocess.run(arguments, check=True, capture_output=True, text=True).stderr
    return int(re.findall(r"I +refs: +([\d,]+)", printed)[0].replace(",", ""))


def compare(before: Path, after: Path) -> list[str]:
    rows = []
    with ThreadPoolExecutor() as pool:
        for work in WORK:
            old, new = (fmean(pool.map(partial(count, command, work), SEEDS)) / 1e6 for command in (before, after))
            rows.append(
                [Path(work[1]).stem, f"`{work[2]}`", f"{old:.0f}", f"{new:.0f}", f"{100 * (new / old - 1):+.1f}"]
            )
    return table("File | Flags | Before, millions | Now | Change, %", rows)


if __name__ == "__main__":
    print("\n".join(compare(*map(Path, sys.argv[1:]))))
