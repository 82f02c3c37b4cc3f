"""Large problems under short time limits: how late the answer comes, and how good it is."""

import gc
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import Any

import demon_opt
import numpy as np
from harness import COMMAND, DATA, SEEDS, demon, gap, table
from scipy import optimize, sparse

Search = Callable[..., Any]
# The length of a tour of random points in a unit square approaches this times the root of their number.
SQUARE = 0.7124


def timed(search: Search, **options: Any) -> tuple[Any, float]:
    # With the peers imported, a full collection takes Python 0.1 s, which would fall on whichever call came next.
    gc.collect()
    began = perf_counter()
    return search(**options), perf_counter() - began


def lot_sizing(periods: int, rng: np.random.Generator) -> Search:
    """The variables of each period are whether to make, how much, and what to keep."""
    one, demand = sparse.eye(periods), rng.integers(100, size=periods)
    flow = optimize.LinearConstraint(sparse.hstack([0 * one, one, sparse.eye(periods, k=-1) - one]), demand, demand)
    capacity = optimize.LinearConstraint(sparse.hstack([-200 * one, one, 0 * one]), ub=0)
    costs, upper, integrality = (np.repeat(row, periods) for row in ([300, 0, 1.5], [1, np.inf, np.inf], [1, 0, 0]))
    stated = {"integrality": integrality, "bounds": optimize.Bounds(0, upper), "constraints": [flow, capacity]}
    return lambda time, seed: demon_opt.milp(costs, **stated, options={"time_limit": time, "seed": seed})


def with_side_conditions(stops: np.ndarray, demands: np.ndarray) -> Iterator[tuple[str, Search, str]]:
    rng, routes = np.random.default_rng(1), partial(demon_opt.solve_routes, stops, capacity=100)
    windows = rng.uniform(2, 8, (len(stops), 1)) + np.array([0, 1])
    windows[0] = 0, 12
    yield "The same with windows", partial(routes, deliveries=demands, windows=windows), "cost"
    pairs = np.arange(1, len(stops) - 1).reshape(-1, 2)
    pickups = demands * (np.arange(len(stops)) % 2)
    yield "The same in shipments", partial(routes, pickups=pickups, shipments=pairs), "cost"
    strokes = np.repeat(rng.random((25_000, 1, 2)), 4, axis=0) + rng.random((100_000, 2, 2)) / 500
    rules = [(part + inner, part + 3) for part in range(0, 100_000, 4) for inner in range(3)]
    yield "100,000 strokes with precedence", partial(demon_opt.solve_job, strokes, precedence=np.array(rules)), "length"


def large_problems() -> Iterator[tuple[str, Search, str]]:
    """Each has a name, a search, and the field of its result that holds the value."""
    rng = np.random.default_rng(0)
    tour, spins = demon_opt.solve_tour, demon_opt.solve_spins
    yield "200,000 points", partial(tour, rng.random((200_000, 2))), "length"
    yield "200,000 places", partial(tour, rng.uniform(-60, 60, (200_000, 2)), metric="geo"), "length"
    yield "A table of 3,000 cities", partial(tour, matrix=rng.random((3000, 3000))), "length"
    yield "100,000 strokes", partial(demon_opt.solve_job, rng.random((100_000, 2, 2))), "length"
    stops, demands = rng.random((30_000, 2)), rng.integers(1, 10, 30_000) * (np.arange(30_000) > 0)
    yield "30,000 stops", partial(demon_opt.solve_routes, stops, deliveries=demands, capacity=100), "cost"
    yield from with_side_conditions(stops, demands)
    matrix = rng.normal(size=(3000, 3000))
    yield "A QUBO matrix of 3,000", partial(spins, matrix), "energy"
    yield "The same under a rule", partial(spins, matrix, rule="annealed-bound"), "energy"
    dense = demon_opt.Model.from_matrix("spin", np.triu(rng.normal(size=(3000, 3000)), 1))
    yield "3,000 dense spins", partial(spins, dense), "energy"
    pairs = rng.integers(300_000, size=(900_000, 2))
    yield "300,000 sparse spins", partial(spins, demon_opt.Model("spin", pairs, rng.normal(size=900_000))), "energy"
    yield "An assignment of 500", partial(demon_opt.solve_qap, *rng.integers(100, size=(2, 500, 500))), "energy"
    yield "Lots for 100,000 periods", lot_sizing(100_000, rng), "fun"


def lateness() -> list[str]:
    rows = []
    for name, search, field in large_problems():
        best = getattr(search(time=8, seed=0), field)
        row = [name]
        for limit in (0.1, 0.25, 1, 3):
            results, seconds = zip(*(timed(search, time=limit, seed=seed) for seed in SEEDS), strict=True)
            values = [getattr(result, field) if getattr(result, "feasible", True) else None for result in results]
            worse = "none" if None in (best, *values) else f"{100 * (fmean(values) - best) / abs(best):.1f}"  # type: ignore[arg-type]
            row += [f"{max(seconds):.2f}", worse]
        rows.append(row)
    return table("Problem | At 0.1 s: longest, s | Above an 8 s run, % | 0.25 s | % | 1 s | % | 3 s | %", rows)


def first_answers() -> list[str]:
    rows = []

    def add(name: str, limit: float, runs: list[tuple[float, float]], base: str) -> None:
        gaps, seconds = zip(*runs, strict=True)
        rows.append([name, limit, f"{max(seconds):.2f}", f"{fmean(gaps):.2f}", base])

    for cities, limit in [(100_000, 0.1), (10**6, 1), (10**6, 10)]:
        searches = (partial(demon_opt.solve_tour, np.random.default_rng(seed).random((cities, 2))) for seed in SEEDS)
        runs = (timed(search, time=limit, seed=seed) for seed, search in enumerate(searches))
        gaps = [(100 * (tour.length / (SQUARE * math.sqrt(cities)) - 1), seconds) for tour, seconds in runs]
        add(f"{cities:,} points", limit, gaps, "0.7124 √n")
    for limit in (0.1, 1):
        answers = [demon("tsp", DATA / "tsplib/pla85900.tsp", "--time", limit, "--seed", seed) for seed in SEEDS]
        gaps = [(gap(answer["length"], "pla85900.tsp"), answer["wall"]) for answer in answers]
        add("pla85900, by the command", limit, gaps, "the optimum")
    gaps = []
    for seed in SEEDS:
        search = partial(demon_opt.solve_spins, np.random.default_rng(seed).normal(size=(3000, 3000)), seed=seed)
        found, seconds = timed(search, time=0.25)
        gaps.append((100 * (1 - found.energy / search(time=4).energy), seconds))
    add("A QUBO matrix of 3,000", 0.25, gaps, "a 4 s run")
    add("100,000 strokes", 1, list(map(beside_linesort, SEEDS)), "vpype's `linesort`")
    return table("Problem | Limit, s | Longest, s | Gap, % | To", rows)


def beside_linesort(seed: int) -> tuple[float, float]:
    import vpype
    import vpype_cli

    strokes = np.random.default_rng(seed).uniform(0, 1000, (100_000, 2, 2))
    order, seconds = timed(partial(demon_opt.solve_job, strokes), time=1, seed=seed)
    drawing = vpype.Document(vpype.LineCollection(strokes[..., 0] + 1j * strokes[..., 1]))
    return 100 * (order.length / vpype_cli.execute("linesort", drawing).pen_up_length() - 1), seconds


def least_seconds(work: Callable[[], object]) -> float:
    return min(timed(work)[1] for _ in SEEDS)


def beside_readers() -> list[str]:
    import highspy
    import integer_models
    import pandas as pd

    def read_by_highs(path: Path) -> highspy.Highs:
        solver = highspy.Highs()
        solver.silent()
        solver.readModel(str(path))
        return solver

    rows = []
    with suppress(KeyError):
        pd.set_option("mode.max_threads", 1)  # From version 3.1 on, it would read on several.

    def add(name: str, ours: Callable[[], object], peer: str, theirs: Callable[[], object]) -> None:
        own, other = least_seconds(ours), least_seconds(theirs)
        rows.append([name, f"{own:.2f}", peer, f"{other:.2f}", f"{own / other:.1f}"])

    points = pd.DataFrame(np.random.default_rng(0).uniform(0, 1000, (10**6, 2)), columns=["x", "y"])
    tables = {"x and y": points.round(3), "ids and 17 digits": points.reset_index(names="id")}
    tables["names and integers"] = points.astype(int).assign(name=[f"p{at:x}" for at in range(10**6, 0, -1)])
    models = {"An assignment": integer_models.assignment(500), "Lot sizing": integer_models.lot_sizing(100_000)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        for name, frame in tables.items():
            frame.to_csv(path, index=False)
            add(f"A million rows: {name}", partial(demon_opt.read, path), "pandas", partial(pd.read_csv, path))
        for name, model in models.items():
            paths = [Path(folder, "model.mps"), Path(folder, "model.lp")]
            paths[0].write_text(f"NAME\n{model}")
            read_by_highs(paths[0]).writeModel(str(paths[1]))
            for path in paths:
                command = [COMMAND, "lp", path, "--trials", "1", "--output", "/dev/null"]
                ours = partial(subprocess.run, command, capture_output=True, check=False)
                add(
                    f"{name} in {path.suffix[1:].upper()}, to the first trial",
                    ours,
                    "HiGHS",
                    partial(read_by_highs, path),
                )
    return table("File | demon, s | Peer | Its reading, s | Ratio", rows)
