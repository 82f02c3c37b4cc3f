"""How the time to read a file grows with its size, for every format that the command takes."""

import json
import math
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from time import perf_counter

from harness import COMMAND, table
from reading import FILES, edges, places, square

ROWS = 20_000
RUNS = 3
COMMANDS = {"route": "tsp", "qubo": "qubo", "maxcut": "maxcut"}


def lines(template: str, rows: int, rng: Random) -> str:
    return "".join(places(template, rows, rng))


def grid(rows: int, rng: Random) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in square(rows, rng))


def linear_program(rows: int, row: str, kind: str) -> str:
    body = "".join(row.format(at, at + 1) for at in range(rows))
    names = "".join(f" x{at}\n" for at in range(rows + 1))
    return f"Maximize\n x0\nSubject To\n{body} last: x{rows} <= 1\n{kind}\n{names}End\n"


def route_matrix(rows: int, rng: Random) -> str:
    costs = enumerate(square(rows, rng))
    legs = ((start, end, cost) for start, row in costs for end, cost in enumerate(row))
    return json.dumps([{"originIndex": i, "destinationIndex": j, "duration": f"{cost}s"} for i, j, cost in legs])


def saved_by_dimod(rows: int, rng: Random) -> str:
    size = rows // 5
    ends = {f"quadratic_{end}": rng.choices(range(size), k=rows) for end in ("head", "tail")}
    biases = {"linear_biases": [1] * size, "quadratic_biases": [rng.random() for _ in range(rows)], "offset": 0}
    return json.dumps(
        {
            "type": "BinaryQuadraticModel",
            "variable_type": "SPIN",
            "variable_labels": list(range(size)),
            **ends,
            **biases,
        }
    )


def tsplib(rows: int, rng: Random) -> str:
    cities = "".join(f"{at + 1} {rng.randrange(10**6)} {rng.randrange(10**6)}\n" for at in range(rows))
    return f"DIMENSION: {rows}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}"


def drawing(rows: int, rng: Random) -> str:
    paths = lines('<path id="p%d" d="M%.3f %.3f l1 1"/>\n', rows, rng)
    return f'<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">{paths}</svg>'


def drill_file(rows: int, rng: Random) -> str:
    return "M48\nMETRIC\nT1C0.8\n%\nT1\n" + lines(";%d\nX%.3fY%.3f\n", rows, rng) + "M30\n"


Writer = Callable[[int, Random], str]
READ: dict[str, tuple[str, Writer]] = {
    **{name.removesuffix(", in gzip"): (COMMANDS[kind], write) for name, (kind, write) in FILES.items()},
    "Points that are all called sum": ("tsp", lambda n, rng: "name,x,y\n" + lines("sum%.0s,%.3f,%.3f\n", n, rng)),
    "Square table": ("tsp", grid),
    "Google's route matrix": ("tsp", route_matrix),
    "TSPLIB": ("tsp", tsplib),
    "Gset": ("maxcut", lambda n, rng: f"{n // 5} {n}\n" + edges("%d %d %.3f\n", n, rng)),
    "dimod's JSON": ("qubo", saved_by_dimod),
    "LP, rows of one term": ("lp", lambda n, _: linear_program(n, " x{0} <= 1\n", "Binary")),
    "LP, a chain of unbounded integers": ("lp", lambda n, _: linear_program(n, " c{0}: x{0} - x{1} <= 1\n", "General")),
    "QAPLIB": ("qap", lambda n, rng: f"{math.isqrt(n // 2)}\n{grid(n // 2, rng)}{grid(n // 2, rng)}"),
    "Excellon": ("drill", drill_file),
    "SVG": ("strokes", drawing),
    "Rows of strokes": ("strokes", lambda n, rng: lines("%d,0,%.3f,%.3f\n", n, rng)),
    "Rows of 0 and 1": ("boltzmann train --output /dev/null", lambda n, _: "0,1,1,0\n" * n),
}
REFUSED: dict[str, tuple[str, Writer]] = {
    f"Prose, refused by `{command}`": (command, lambda n, _: "some words\n" * n)
    for command in ("lp", "qap", "qubo", "tsp")
}


def seconds(command: str, path: Path, *, is_refused: bool) -> float:
    began = perf_counter()
    done = subprocess.run([COMMAND, *command.split(), path, "--time", "0"], capture_output=True, check=False)
    if done.returncode not in ((1,) if is_refused else (0, 3)):
        raise RuntimeError(f"{command} gave {done.returncode}: {done.stderr.decode()}")
    return perf_counter() - began


def formats() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "file"
        for name, (command, write) in (READ | REFUSED).items():
            times = []
            for size in ROWS, 10 * ROWS:
                path.write_text(write(size, Random(0)))
                times.append(min(seconds(command, path, is_refused=name in REFUSED) for _ in range(RUNS)))
            rows.append([name, *(f"{time:.3f}" for time in times), f"{times[1] / times[0]:.1f}"])
    return table(f"File | {ROWS:,} rows or cells: s | Ten times as many: s | Ratio", rows)
