"""One seed and one budget give one result in every language, for each kind of problem, small and large.

compare.py COMMAND PROGRAM...: each program reads "KIND ROWS WIDTH TRIALS SEED" and then so many rows of numbers. It prints
the value of its result, the number of accepted moves, and the solution. Python is tried here, and the command on files.

  tour         a point in each row
  job          the two ends of a stroke
  routes       a point, a load and a window in each row; the first is the depot, and a vehicle carries 1,500
  spins        i, j and the weight of a QUBO's term
  constrained  the cost and the weight of a binary variable; the weights may add up to 10 for each variable
  qap          the table of flows, and then that of distances
  order        a table of what each item costs at each position, as a cost function; the command has no such kind
"""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

import demon_opt as demon
import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.float64]
SEED = 7


def problems() -> list[tuple[str, Rows, int]]:
    rng = np.random.default_rng(0)

    def draw(rows: int, width: int) -> Rows:
        return rng.integers(1, 10_000, (rows, width)) / 13

    def terms(variables: int) -> Rows:
        pairs = [np.tile(np.arange(variables), 4), rng.integers(variables, size=4 * variables)]
        return np.column_stack([*pairs, draw(4 * variables, 1) - 400])

    def stops(count: int) -> Rows:
        rows = draw(count, 5)
        rows[0, 2:] = [0, 0, 9999]
        rows[:, 4] += rows[:, 3] + 1100
        return rows

    return [
        # These budgets give kicks, a population, cold kicks in new numbers, and regions.
        *(
            ("tour", draw(cities, 2), trials)
            for cities, trials in [(60, 50), (300, 3000), (30_000, 9000), (7397, 90_000)]
        ),
        *(("job", draw(strokes, 4), 3000) for strokes in (30, 3000)),
        *(("routes", stops(count), 2000) for count in (12, 3000)),
        *(("spins", terms(variables), 3_000_000) for variables in (20, 3000)),
        *(("constrained", draw(variables, 2) / [-1, 10], 50_000) for variables in (20, 2000)),
        *(("qap", draw(2 * items, items), 300) for items in (8, 100)),
        *(("order", draw(items, items), 3000) for items in (8, 100)),
    ]


def as_text(rows: Rows) -> str:
    return "".join(" ".join(f"{number:.17g}" for number in row) + "\n" for row in rows)


def in_python(kind: str, rows: Rows, options: demon.Options) -> tuple[float, demon.Report, Any]:
    if kind == "tour":
        tour = demon.solve_tour(rows, **options)
        return tour.length, tour.report, tour.order
    if kind == "job":
        job = demon.solve_job([demon.Stroke(row.reshape(2, 2)) for row in rows], **options)
        return job.length, job.report, 2 * job.order + job.entries
    if kind == "routes":
        plan = demon.solve_routes(rows[:, :2], deliveries=rows[:, 2], windows=rows[:, 3:], capacity=1500, **options)
        return plan.cost, plan.report, np.concatenate(plan.routes)
    if kind == "spins":
        spins = demon.solve_spins(demon.Model("binary", rows[:, :2], rows[:, 2]), **options)
        return spins.energy, spins.report, spins.assignment
    if kind == "qap":
        places = demon.solve_qap(*np.split(rows, 2), **options)
        return places.energy, places.report, places.assignment
    if kind == "order":
        best = demon.minimize(lambda x: rows[range(len(x)), x].cumsum()[-1], demon.Permutation(len(rows)), **options)
        return best.value, best.report, best.x
    model = demon.ConstrainedModel(len(rows), linear=rows[:, 0])
    model.add_constraint(range(len(rows)), rows[:, 1], at_most=10 * len(rows))
    found = demon.solve_constrained(model, **options)
    return found.energy, found.report, found.assignment


def by_command(command: str, kind: str, rows: Rows, trials: int) -> list[float]:
    """The solution is left out for a job, whose JSON has none."""
    cost, weight = (" ".join(f"{number:+.17g} x{at}" for at, number in enumerate(column)) for column in rows.T[:2])
    names = " ".join(f"x{at}" for at in range(len(rows)))
    words, text, first = {
        "tour": ("tsp", "x y\n" + as_text(rows), 1),
        "job": ("strokes", as_text(rows), 0),
        "routes": ("vrp --capacity 1500", "x y load ready due\n" + as_text(rows), 1),
        "spins": ("qubo --format coo", as_text(rows), 0),
        "constrained": ("lp", f"Minimize\n{cost}\nSubject To\n{weight} <= {10 * len(rows)}\nBinary\n{names}\nEnd\n", 0),
        "qap": ("qap", f"{rows.shape[1]}\n{as_text(rows)}", 1),
    }[kind]
    line = [command, *words.split(), "-", "--json", f"--trials={trials}", f"--seed={SEED}"]
    found = json.loads(subprocess.check_output(line, input=text, text=True, stderr=subprocess.DEVNULL))
    solution = found.get("tour", found.get("assignment", [stop for route in found.get("routes", []) for stop in route]))
    return [
        found.get("cost", found.get("length", found.get("energy"))),
        found["accepted"],
        *(entry - first for entry in solution),
    ]


def check_file(command: str, path: Path) -> None:
    """Python and the command also share their readers, and TSPLIB's own distances."""
    tour = demon.solve_tour(demon.read(path), trials=30_000, seed=SEED)  # type: ignore[arg-type]
    found = json.loads(subprocess.check_output([command, "tsp", path, "--json", "--trials=30000", f"--seed={SEED}"]))
    if (tour.length, tour.labels, tour.report.method) != (found["length"], found["tour"], found["method"]):
        sys.exit(f"Python and the command differ on {path.name}")


def main() -> None:
    command, *programs = sys.argv[1:]
    for kind, rows, trials in problems():
        value, report, solution = in_python(kind, rows, {"trials": trials, "seed": SEED})
        expected = [value, report.accepted, *solution.tolist()]
        if kind != "order" and by_command(command, kind, rows, trials) != expected[: 2 if kind == "job" else None]:
            sys.exit(f"the command differs from Python on a {kind} of {len(rows)} rows")
        text = f"{kind} {len(rows)} {rows.shape[1]} {trials} {SEED}\n{as_text(rows)}"
        for program in programs:
            if [
                float(word) for word in subprocess.check_output(shlex.split(program), input=text, text=True).split()
            ] != expected:
                sys.exit(f"{program} differs from Python on a {kind} of {len(rows)} rows")
        print(f"ok a {kind} of {len(rows)} rows, by {report.method}")
    if data := os.environ.get("DEMON_DATA"):
        for name in ("pla85900", "usa13509", "att532"):
            check_file(command, Path(data) / "tsplib" / f"{name}.tsp")
    else:
        print("skipped TSPLIB's files: DEMON_DATA is not set")


if __name__ == "__main__":
    main()
