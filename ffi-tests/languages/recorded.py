"""recorded.py PROGRAM...: checks that a program which solves the request in its last argument gives the tours of threads.def."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import reduce
from pathlib import Path


def coordinates(state: int) -> Iterator[int]:
    """The generator of driver.c."""
    while True:
        state = (state * 1664525 + 1013904223) % 2**32
        yield (state >> 8) % 1000


def main() -> None:
    rows = re.findall(r"^THREADS\(tour, (.*)\)$", (Path(__file__).parents[1] / "threads.def").read_text(), re.MULTILINE)
    for row in rows or sys.exit("threads.def has no tours"):
        size, threads, seed, trials, length, checksum = map(int, row.split(", "))
        drawn = coordinates(seed)
        points = [[next(drawn), next(drawn)] for _ in range(size)]
        request = {
            "kind": "tour",
            "points": points,
            "rounded": True,
            "threads": threads,
            "seed": seed,
            "trials": trials,
        }
        answer = json.loads(subprocess.check_output([*sys.argv[1:], json.dumps(request)]))
        found = answer["length"], reduce(lambda total, city: (31 * total + city) % 2**32, answer["tour"], 0)
        if found != (length, checksum):
            sys.exit(f"{sys.argv[1]} gives {found} for {row}")


if __name__ == "__main__":
    main()
