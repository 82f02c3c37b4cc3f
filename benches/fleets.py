"""Vehicle routes, beside PyVRP and HGS. Our time is the whole process, and theirs leaves out reading."""

import os
import subprocess
from functools import cache
from pathlib import Path
from statistics import fmean
from tempfile import mkdtemp
from time import perf_counter
from typing import Any

import hygese
import numpy as np
import pyvrp
import vrplib
from harness import BEST, COMMAND, DATA, SEEDS, demon, table
from pyvrp.stop import MaxRuntime

FOLDER = Path(mkdtemp())
X = sorted(DATA.glob("vrp/X-n*.vrp"), key=lambda path: int(path.stem.split("-")[1][1:]))
# PyVRP's name for each of our roundings, and the factor by which it makes the distances whole.
ROUNDINGS = {"nearest": ("round", 1), "tenths": ("dimacs", 10), "none": ("exact", 1000)}
# Runs of 25 s and more have fewer seeds.
LONG_SEEDS = range(2)


def write(name: str, keys: dict[str, object], sections: dict[str, Any]) -> Path:
    lines = [f"{key}: {value}" for key, value in keys.items()]
    for key, rows in sections.items():
        counts = key != "EDGE_WEIGHT"
        lines += [
            f"{key}_SECTION",
            *(" ".join(f"{cell:.10g}" for cell in [at][:counts] + list(row)) for at, row in enumerate(rows, 1)),
        ]
    (path := FOLDER / name).write_text("\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""]))
    return path


@cache
def as_vrplib(path: Path) -> Path:
    """Solomon's layout, Li and Lim's, and that of the one-vehicle files."""
    if path.suffix in (".vrp", ".sop"):
        return path
    lines = [line.split() for line in path.read_text().splitlines()]
    head, *rows = [[float(word) for word in line] for line in lines if line and line[0][0].isdigit()]
    if path.parent.name == "tsptw":
        count, numbers = int(head[0]), np.concatenate(rows)
        keys = {
            "TYPE": "TSPTW",
            "DIMENSION": count,
            "EDGE_WEIGHT_TYPE": "EXPLICIT",
            "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
        }
        return write(
            path.name,
            keys,
            {
                "EDGE_WEIGHT": numbers[: count**2].reshape(count, -1),
                "TIME_WINDOW": numbers[count**2 :].reshape(count, 2),
            },
        )
    stops = np.array(rows)
    keys = {"DIMENSION": len(stops), "VEHICLES": int(head[0]), "CAPACITY": int(head[1]), "EDGE_WEIGHT_TYPE": "EUC_2D"}
    if stops.shape[1] == 9:
        stops[:, 7:] += stops[:, 7:] > 0
        return write(
            path.name, {"TYPE": "PDPTW", **keys}, {"NODE_COORD": stops[:, 1:3], "PICKUP_AND_DELIVERY": stops[:, 3:]}
        )
    sections = {
        "NODE_COORD": stops[:, 1:3],
        "DEMAND": stops[:, 3:4],
        "TIME_WINDOW": stops[:, 4:6],
        "SERVICE_TIME": stops[:, 6:],
    }
    return write(path.name, {"TYPE": "VRPTW", **keys}, sections)


def ours(path: Path, seconds: float, rounding: str, *flags: object, seeds: range = SEEDS) -> float:
    """The mean cost. A plan that is not feasible fails the benchmark."""
    line = ["vrp", as_vrplib(path), "--time", seconds, "--round", rounding, *flags]
    return fmean(demon(*line, "--seed", seed)["cost"] for seed in seeds)


def by_pyvrp(path: Path, seconds: float, rounding: str, seeds: range = SEEDS) -> float:
    name, factor = ROUNDINGS[rounding]
    data = pyvrp.read(as_vrplib(path), name)
    return fmean(
        pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).cost() / factor for seed in seeds
    )


def by_hgs(path: Path, seconds: float) -> float:
    given = vrplib.read_instance(path)
    data = {
        "distance_matrix": given["edge_weight"].round(),
        "demands": given["demand"],
        "vehicle_capacity": given["capacity"],
    }
    data |= {"x_coordinates": given["node_coord"][:, 0], "y_coordinates": given["node_coord"][:, 1]}
    solvers = (hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False) for seed in SEEDS)
    return fmean(solver.solve_cvrp(data).cost or np.inf for solver in solvers)


def gaps(header: str, paths: list[Path], costs: list[list[float]]) -> list[str]:
    """A row for each file, and one for their mean."""
    percent = 100 * (np.array(costs) / [[BEST[path.name]] for path in paths] - 1)
    rows = zip([*(path.stem for path in paths), "Mean"], [*percent, percent.mean(axis=0)], strict=True)
    return table(
        header, ([name, *(f"{gap:.2f}" if np.isfinite(gap) else "infeasible" for gap in row)] for name, row in rows)
    )


def loads() -> list[str]:
    costs = [
        [
            cost
            for time in (1, 5)
            for cost in (ours(path, time, "nearest"), by_pyvrp(path, time, "nearest"), by_hgs(path, time))
        ]
        for path in X
    ]
    return gaps("% above the best | demon, 1 s | PyVRP | HGS | demon, 5 s | PyVRP | HGS", X, costs)


def minute() -> list[str]:
    return gaps("% above the best | demon, 60 s", X, [[ours(path, 60, "nearest", seeds=LONG_SEEDS)] for path in X])


def windows() -> list[str]:
    paths = sorted(DATA.glob("vrp/*_10_1.vrp"))
    costs = [[run(path, time, "tenths") for time in (1, 5) for run in (ours, by_pyvrp)] for path in paths]
    return gaps("% above the best | demon, 1 s | PyVRP | demon, 5 s | PyVRP", paths, costs)


def variants() -> list[str]:
    rows = []
    for name in ("lr104.txt", "LRC2_2_3.txt", "LR1_4_3.txt", "X214-HVRP.vrp", "PR11A.vrp", "prizes-R1_10_2.vrp"):
        path, rounding = DATA / "vrp" / name, "tenths" if "prizes" in name else "none"
        own, theirs = ours(path, 5, rounding), by_pyvrp(path, 25, rounding, LONG_SEEDS)
        rows.append([path.stem, f"{own:,.1f}", f"{theirs:,.1f}", f"{own / theirs - 1:+.2%}"])
    return table("Cost | demon, 5 s | PyVRP, 25 s | Difference", rows)


def small() -> list[str]:
    solomon = [DATA / "vrp" / f"{name}.txt" for name in ("R112", "RC108", "RC208")]
    lines = []
    for name, paths in [
        ("Solomon", solomon),
        ("Windows, one vehicle", sorted(DATA.glob("tsptw/*"))),
        ("Precedence", sorted(DATA.glob("sop/*"))),
    ]:
        percent = [100 * (ours(path, 1, "none") / BEST[path.name] - 1) for path in paths]
        lines.append([name, len(paths), f"{fmean(percent):.2f}", f"{max(percent):.2f}"])
    return table("% above the best, 1 s | Files | Mean | Worst file", lines)


def large() -> list[str]:
    leuven, rng = DATA / "vrp" / "Leuven1.vrp", np.random.default_rng(0)
    rows = []
    for path, seconds, rounding in [
        (DATA / "vrp" / "RC1_10_1.vrp", 1, "tenths"),
        (leuven, 1, "nearest"),
        (leuven, 10, "nearest"),
    ]:
        for threads, name in [(1, "one thread"), (2, "two threads")]:
            cost = ours(path, seconds, rounding, "--threads", threads, seeds=SEEDS if seconds < 10 else LONG_SEEDS)
            rows.append([f"{path.stem}, {seconds} s, {name}", f"{cost / BEST[path.name] - 1:.2%} above the best"])

    keys = {"TYPE": "CVRP", "DIMENSION": 100_001, "CAPACITY": 100, "EDGE_WEIGHT_TYPE": "EUC_2D"}
    sections = {
        "NODE_COORD": [[50_000, 50_000], *rng.integers(100_000, size=(100_000, 2))],
        "DEMAND": [[0], *rng.integers(1, 11, (100_000, 1))],
    }
    path = write("generated.vrp", keys, sections)
    began, process = (
        perf_counter(),
        subprocess.Popen([COMMAND, "vrp", path, "--time", "2", "--json"], stdout=subprocess.DEVNULL),
    )
    _, status, usage = os.wait4(process.pid, 0)
    outcome = f"{'infeasible' if status else 'feasible'} in {perf_counter() - began:.2f} s and {usage.ru_maxrss / 1000:.0f} MB"
    return table("Work | Result", [*rows, ["100,000 generated stops, 2 s", outcome]])


def rules() -> list[str]:
    rows = []
    for flags in ("", "--rule annealing", "--rule threshold", "--threads 2"):
        runs = [
            (demon("vrp", path, "--time", 1, "--seed", seed, *flags.split()), BEST[path.name])
            for path in X
            for seed in SEEDS
        ]
        percent, trials = (
            fmean(100 * (run["cost"] / best - 1) for run, best in runs),
            fmean(run["trials"] for run, _ in runs),
        )
        rows.append([f"`{flags}`" if flags else "The bounded demon", f"{percent:.2f}", f"{trials:,.0f}"])
    return table("The X files, 1 s | % above the best | Trials", rows)
