"""Tours beside fast-tsp, OR-Tools, LKH and the first release."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from itertools import product, repeat, starmap
from pathlib import Path
from statistics import fmean, median, stdev
from time import perf_counter
from typing import Any

import elkai
import fast_tsp
import numpy as np
import tables
from harness import BEST, COMMAND, DATA, SEEDS, demon, gap, table
from numpy.typing import NDArray
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

MEDIUM = [
    f"{name}.tsp" for name in ["pcb442", "att532", "gr666", "rat783", "dsj1000", "pr1002", "d1291", "fl1577", "pr2392"]
]
LARGE = [f"{name}.tsp" for name in ["pcb3038", "fnl4461", "rl5915", "usa13509", "d18512", "pla85900"]]
SCRATCH = tempfile.TemporaryDirectory()
# For comparisons that are close.
# Two threads and one end a few thousandths of a per cent apart, which fewer seeds cannot tell from noise.
THREAD_SEEDS = range(12 * len(SEEDS))


def write(name: str, kind: str, points: NDArray[np.float64]) -> Path:
    path = Path(SCRATCH.name) / name
    header = f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION"
    np.savetxt(path, np.column_stack([np.arange(len(points)) + 1, points]), "%.12g", header=header, comments="")
    return path


def read(name: str, seed: int) -> tuple[str, NDArray[np.float64]]:
    """The instance's formula, and its cities in a random order, since pr2392's own is optimal."""
    lines = (DATA / "tsplib" / name).read_text().splitlines()
    kind = next(line.split(":")[1].strip() for line in lines if line.startswith("EDGE_WEIGHT_TYPE"))
    rows = [row[1:] for row in map(str.split, lines) if row and row[0].isdigit()]
    return kind, np.random.default_rng(seed).permutation(np.array(rows, float))


def shuffles(name: str, seeds: range = SEEDS) -> Iterator[Path]:
    """The file in a new order for each seed, or all runs would share their first descent. Each replaces the last."""
    return (write(name, *read(name, seed)) for seed in seeds)


def matrix_of(name: str, seed: int = 0) -> NDArray[np.int64]:
    kind, points = read(name, seed)
    if kind == "GEO":
        latitude, longitude = (3.141592 * (np.trunc(points) + (points - np.trunc(points)) * 5 / 3) / 180).T
        cosines = np.outer(np.cos(latitude), np.cos(latitude)) * np.cos(longitude[:, None] - longitude)
        cosines += np.outer(np.sin(latitude), np.sin(latitude))
        return np.asarray(6378.388 * np.arccos(cosines.clip(-1, 1)) + 1, np.int64)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    roots = np.sqrt(squares / 10 if kind == "ATT" else squares)
    return np.asarray(roots + 0.5 if kind == "EUC_2D" else np.ceil(roots), np.int64)


def length(matrix: NDArray[np.int64], tour: list[int]) -> float:
    assert sorted(tour) == list(range(len(matrix)))
    return float(matrix[tour, np.roll(tour, 1)].sum())


def our_gap(path: Path, seed: int, *flags: object) -> float:
    return gap(demon("tsp", path, "--seed", seed, *flags)["length"], path.name)


def means(runs: Iterable[list[float]]) -> list[float]:
    return [*map(fmean, zip(*runs, strict=True))]


def formatted(rows: dict[str, list[float]]) -> list[list[str]]:
    return [[name.removesuffix(".tsp"), *(f"{value:,.3f}" for value in row)] for name, row in rows.items()]


def with_mean(header: str, rows: dict[str, list[float]]) -> list[str]:
    columns = list(zip(*rows.values(), strict=True))
    rows |= {"**Mean**": [*map(fmean, columns)], "**Median**": [*map(median, columns)]}
    return table(header, formatted(rows))


def beside_fast_tsp() -> list[str]:
    def gaps(seed: int, path: Path) -> list[float]:
        matrix = matrix_of(path.name, seed)
        # It takes 16-bit distances.
        narrow = (matrix * min(1, 65_535 / matrix.max())).round().astype(np.int64)
        found = []
        for seconds in (0.1, 1):
            theirs = length(matrix, fast_tsp.find_tour(narrow, seconds))
            found += [our_gap(path, seed, "--time", seconds), gap(theirs, path.name)]
        return [*found, our_gap(path, seed, "--time", 1, "--rule", "annealed-bound")]

    rows = {name: means(starmap(gaps, enumerate(shuffles(name)))) for name in MEDIUM + LARGE[:2]}
    larger = formatted({name: rows.pop(name) for name in LARGE[:2]})
    header = "Gap, % | demon, 0.1 s | fast-tsp, 0.1 s | demon, 1 s | fast-tsp, 1 s | Kicks alone, 1 s"
    return with_mean(header, rows) + table(header, larger)[2:]


def made_up(layout: str, cities: int) -> NDArray[np.float64]:
    rng, side = np.random.default_rng(cities), 20_000
    if layout == "Scattered":
        return side * rng.random((cities, 2))
    if layout == "Clustered":
        centres = rng.choice(rng.random((cities // 50, 2)), cities)
        return np.asarray(side * rng.normal(centres, cities**-0.5), np.float64)
    width = int((1.25 * cities) ** 0.5)
    return np.asarray(100 * rng.permutation(np.argwhere(np.ones((width, width))))[:cities], np.float64)


def other_maps() -> list[str]:
    rows = {}
    for layout in ("Scattered", "Clustered", "A grid with holes"):
        runs = []
        for cities in (450, 700, 1100, 1600, 2300):
            points = made_up(layout, cities).round()
            matrix = np.asarray(np.linalg.norm(points[:, None] - points, axis=2) + 0.5, np.int64)
            path = write("map.tsp", "EUC_2D", points)
            best = demon("tsp", path, "--time", cities / 400)["length"]
            for seed in SEEDS:
                ours = demon("tsp", path, "--time", 0.1, "--seed", seed)["length"]
                runs.append(
                    [100 * (found / best - 1) for found in (ours, length(matrix, fast_tsp.find_tour(matrix, 0.1)))]
                )
        rows[layout] = means(runs)
    rows["**Mean**"] = means(rows.values())
    return table("Gap, % | demon | fast-tsp | Ratio", formatted({name: [a, b, a / b] for name, (a, b) in rows.items()}))


def or_tools(matrix: NDArray[np.int64]) -> float:
    routing = pywrapcp.RoutingModel(manager := pywrapcp.RoutingIndexManager(len(matrix), 1, 0))
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(matrix.tolist()))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.seconds = 10
    found = float(routing.SolveWithParameters(settings).ObjectiveValue())
    del routing, manager
    return found


def lkh(matrix: NDArray[np.int64]) -> tuple[float, float]:
    """The length that one run finds, and its seconds."""
    problem, began = elkai.DistanceMatrix(matrix.tolist()), perf_counter()
    tour = problem.solve_tsp(runs=1)
    return length(matrix, tour[:-1]), perf_counter() - began


def race(paths: Iterable[Path], seconds: float, target: float) -> list[dict[str, Any]]:
    flags = ("--time", seconds, "--target", target)
    return [demon("tsp", path, "--seed", seed, *flags) for seed, path in zip(SEEDS, paths, strict=False)]


def reached(runs: list[dict[str, Any]]) -> list[object]:
    """How many runs reached their target, and the median seconds of all."""
    return [sum(run["stop"] == "target" for run in runs), f"{median(run['wall'] for run in runs):.2f}"]


def to_the_optimum() -> list[str]:
    rows, all_runs = [], []
    for name in MEDIUM:
        runs, peers = race(shuffles(name), 10, BEST[name]), ["", "", ""]
        if name in ("pcb442.tsp", "att532.tsp", "rat783.tsp", "pr1002.tsp"):
            found, seconds = lkh(matrix := matrix_of(name))
            peers = [f"{seconds:.2f}", f"{gap(found, name):.3f}", f"{gap(or_tools(matrix), name):.1f}"]
        rows.append([name.removesuffix(".tsp"), *reached(runs), *peers])
        all_runs += runs
    rows.append([f"**All {len(all_runs)} runs**", *reached(all_runs), "", "", ""])
    return table("File | Optimal runs | Median, s | One LKH run, s | Its gap, % | OR-Tools' gap in 10 s, %", rows)


def large() -> list[str]:
    rows = []
    for name, seconds in zip(LARGE, (60, 60, 60, 10, 10, 30), strict=True):
        runs = race(shuffles(name), seconds, BEST[name])
        gaps = [gap(run["length"], name) for run in runs]
        rows.append([name.removesuffix(".tsp"), seconds, f"{fmean(gaps):.3f}", f"{max(gaps):.3f}", *reached(runs)])
    return table("File | Limit, s | Mean gap, % | Largest | Optimal runs | Median, s", rows)


def cost_tables() -> list[str]:
    rows, path = [], Path(SCRATCH.name) / "table.atsp"
    for (kind, generate), cities in product(tables.KINDS.items(), (250, 500, 1000)):
        matrix = generate(np.random.default_rng(cities), cities)
        np.fill_diagonal(matrix, 0)
        header = (
            f"DIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
        )
        np.savetxt(path, matrix, "%d", header=header, comments="")
        found, seconds = lkh(matrix)
        rows.append([kind, cities, f"{seconds:.2f}", *reached(race(repeat(path), seconds, 1.001 * found))])
    return table("Table | Cities | One LKH run, s | Runs within 0.1% of it in that time | Median, s", rows)


def million() -> list[str]:
    rows, rng = [], np.random.default_rng(0)
    for name, cities in [("Random", 10**4), ("Random", 10**5), ("Random", 10**6), *((name, 10**5) for name in LAYOUTS)]:
        points = rng.integers(10**7, size=(cities, 2)).astype(float)
        path = write("points.tsp", "EUC_2D", LAYOUTS[name](points) if name in LAYOUTS else points)
        with subprocess.Popen([COMMAND, "tsp", path, "--trials", "1", "--json"], stdout=subprocess.PIPE) as process:
            assert process.stdout
            # The process waits for its long output to be read, so its peak can be read first.
            first = os.read(process.stdout.fileno(), 1)
            status = Path(f"/proc/{process.pid}/status").read_text()
            seconds = json.loads(first + process.stdout.read())["seconds"]
        peak = f"{1024 * int(status.split('VmHWM:')[1].split()[0]) / cities:.0f}" if cities > 10**4 else ""
        rows.append([name, f"{cities:,}", f"{seconds:.2f}", f"{1e6 * seconds / cities:.1f}", peak])
    return table("Points | Cities | Seconds to the first kick | µs a city | Peak bytes a city", rows)


def on_one_spot(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return points * 0


def on_a_line(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return points[:, [0, 0]]


def in_clusters(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return points % 100 + np.resize(points[:5], points.shape)


LAYOUTS = {"On one spot": on_one_spot, "On a line": on_a_line, "In five tight clusters": in_clusters}


def threads() -> list[str]:
    settings = [("--time", 2, "--threads", 2), ("--time", 3)]
    rows = []
    for name in MEDIUM[-1:] + LARGE:
        # The two take turns, so that a slow spell of the machine hits both.
        paths = enumerate(shuffles(name, THREAD_SEEDS))
        runs = [[demon("tsp", path, "--seed", seed, *flags) for flags in settings] for seed, path in paths]
        two, one = ([gap(run["length"], name) for run in column] for column in zip(*runs, strict=True))
        error = stdev(a - b for a, b in zip(two, one, strict=True)) / len(runs) ** 0.5
        work = fmean(a["trials"] for a, _ in runs) / fmean(b["trials"] for _, b in runs)
        rows.append([name.removesuffix(".tsp"), *(f"{x:.3f}" for x in (fmean(two), fmean(one), error)), f"{work:.2f}"])
    return table("Gap, % | Two threads, 2 s | One thread, 3 s | Standard error between them | Ratio of trials", rows)


def asymmetric() -> list[str]:
    paths = [*sorted(DATA.glob("tsplib/*.atsp")), *sorted(DATA.glob("atsp/*.atsp")), DATA / "tsplib" / "linhp318.tsp"]
    rows = [[path.stem, *reached(race(repeat(path), 2, BEST[path.name]))] for path in paths]
    return table("File | Optimal runs within 2 s | Median, s", rows)
