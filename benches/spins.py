"""Max-Cut and QUBO beside dwave-samplers and OpenJij."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import demon_opt
import dimod
import numpy as np
import openjij
import samplers
from dwave.samplers import SimulatedAnnealingSampler
from harness import BEST, DATA, SEEDS, demon, gap, table

GSET = [f"G{number}.txt" for number in (1, 11, 14, 22, 32, 35, 39, 55, 70, 81)]
SWEEPS = 10_000


def dwave(bqm: Any) -> tuple[float, float]:
    """The mean energy and seconds of a read, by the sampler's own clock for the sampling alone."""
    reads = SimulatedAnnealingSampler().sample(bqm, num_reads=len(SEEDS), num_sweeps=SWEEPS, seed=1)
    return reads.record.energy.mean(), reads.info["timing"]["sampling_ns"] / 1e9 / len(SEEDS)


def jij(bqm: Any) -> tuple[float, float]:
    """The same for OpenJij, whose own clock is in microseconds."""
    reads = openjij.SASampler().sample_ising(
        dict(bqm.linear), dict(bqm.quadratic), num_reads=len(SEEDS), num_sweeps=SWEEPS, sparse=True
    )
    return reads.record.energy.mean(), reads.info["execution_time"] / 1e6


def time_to(model: demon_opt.Model, cut: float) -> float:
    began = perf_counter()
    assert all(-demon_opt.solve_spins(model, seed=seed, target=-cut, time=60).energy >= cut for seed in SEEDS)
    return (perf_counter() - began) / len(SEEDS)


def speed() -> list[str]:
    rows, ratios = [], []
    for name in GSET:
        edges = np.loadtxt(DATA / "maxcut" / name, skiprows=1, dtype=int)
        bqm = dimod.BQM({}, {(int(i), int(j)): int(weight) for i, j, weight in edges}, 0, "SPIN")
        model, row = demon_opt.Model("cut", edges[:, :2] - 1, edges[:, 2]), [name.removesuffix(".txt")]
        for energy, seconds in (dwave(bqm), jij(bqm)):
            cut = (edges[:, 2].sum() - energy) / 2
            ratios.append(seconds / time_to(model, cut))
            row += [f"{-gap(cut, name) + 0:.2f}", f"{seconds:.2f}", f"{ratios[-1]:.0f}"]
        rows.append(row)
    rows.append(
        [
            "**Geometric mean**",
            *(cell for peer in (0, 1) for cell in ("", "", f"{geometric_mean(ratios[peer::2]):.0f}")),
        ]
    )
    return table(
        "File | dwave-samplers: gap, % | Seconds | Times demon's | OpenJij: gap, % | Seconds | Times demon's", rows
    )


def quality() -> list[str]:
    cuts = {
        name: [demon("maxcut", DATA / "maxcut" / name, "--time", 10, "--seed", seed)["cut"] for seed in SEEDS]
        for name in GSET
    }
    gaps = {name: 0 - gap(fmean(found), name) for name, found in cuts.items()}
    rows = [[name.removesuffix(".txt"), f"{BEST[name]:.0f}", max(cuts[name]), f"{gaps[name]:.3f}"] for name in GSET]
    return table(
        "File | Best known | Our best | Mean gap at 10 s, %",
        [*rows, ["**Mean**", "", "", f"{fmean(gaps.values()):.3f}"]],
    )


def set_models() -> Iterator[tuple[str, Any, float]]:
    """Each graph's name, its independent sets as a QUBO, and the least known energy."""
    for path in sorted(DATA.glob("mis/*.gph")):
        rows = [line.split() for line in path.read_text().splitlines()]
        edges = {(row[1], row[2]): 2 for row in rows if row[:1] == ["e"]}
        vertices = next(int(row[2]) for row in rows if row[:1] == ["p"])
        yield path.stem, dimod.BQM({str(v + 1): -1 for v in range(vertices)}, edges, 0, "BINARY"), -BEST[path.name]


def hard_models() -> Iterator[tuple[str, Any, float | None]]:
    """Each name, model, and least known energy."""
    yield from set_models()
    for path in sorted(DATA.glob("chains/*")):
        i, j, weights = np.loadtxt(path, skiprows=1, dtype=int).T
        bqm = dimod.BQM.from_numpy_vectors(np.zeros(j.max()), (i - 1, j - 1, weights / 2), -weights.sum() / 2, "SPIN")
        yield path.name, bqm, -BEST[path.name]
    yield (
        "1,000 dense Gaussian spins",
        dimod.BQM(np.triu(np.random.default_rng(0).normal(size=(1000, 1000)), 1), "SPIN"),
        None,
    )


def beside_tabu() -> list[str]:
    return table(f"Model | {samplers.HEADER}", (samplers.compare(*each) for each in hard_models()))


def independent_sets() -> list[str]:
    rows = []
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model.csv"
        for name, bqm, least in set_models():
            terms = [*((i, i, bias) for i, bias in bqm.linear.items()), *bqm.iter_quadratic()]
            path.write_text("".join(f"{int(i) - 1},{int(j) - 1},{weight:g}\n" for i, j, weight in terms))
            # A size differs by one from run to run, so it takes many seeds to tell two means apart.
            seeds = range(4 * len(SEEDS))
            size = -fmean(demon("qubo", path, "--time", 1, "--seed", seed)["energy"] for seed in seeds)
            rows.append([name, f"{-least:.0f}", f"{size:.1f}"])
    return table("Graph | Best known | Mean size in 1 s", rows)


def best_known() -> list[str]:
    rows = []
    for path in [
        *sorted(DATA.glob("qubo/*")),
        *(DATA / "maxcut" / name for name in ("t3g7_5555", "w09_100.0", "t2g20_5555")),
    ]:
        flags = ["--time", 10 if path.name.startswith("t2g") else 1, "--target", BEST[path.name]]
        runs = [demon(path.parent.name, path, "--seed", seed, *flags) for seed in SEEDS]
        reached = sum(run.get("cut", run.get("energy")) == BEST[path.name] for run in runs)
        rows.append([path.name, flags[1], reached, f"{max(run['wall'] for run in runs):.3f}"])
    return table("File | Limit, s | Reached, of 5 | Slowest, s", rows)
