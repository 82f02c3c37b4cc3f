"""What a wide range of numbers costs in quality, and how well time limits are kept."""

from collections.abc import Callable
from statistics import fmean

import demon_opt
import numpy as np
from harness import SEEDS, table
from numpy.typing import NDArray

Array = NDArray[np.float64]
SECONDS = 0.5


def distances(points: Array) -> Array:
    return np.asarray(np.hypot(*(points[:, None] - points).T))


def beside_outlier(seed: int, far: float) -> float:
    """The path through 2,000 points, on a tour that also visits one `far` away."""
    points = np.vstack([np.random.default_rng(seed).random((2000, 2)), [far, 0.5]])
    path = points[demon_opt.solve_tour(points, start=2000, seed=seed, time=SECONDS).order[1:]]
    return float(np.hypot(*np.diff(path, axis=0).T).sum())


def beside_forbidden_legs(seed: int, huge: float) -> float:
    """A tour of 500 cities, a third of whose legs cost `huge`."""
    rng = np.random.default_rng(seed)
    costs, forbidden = distances(rng.random((500, 2))), np.triu(rng.random((500, 500)) < 1 / 3, 1)
    costs[forbidden | forbidden.T] = huge
    return demon_opt.solve_tour(matrix=costs, seed=seed, time=SECONDS).length


def beside_penalties(seed: int, penalty: float) -> float:
    """The cost of choosing one from each of 100 groups of 4, with costs on 1,600 pairs."""
    rng = np.random.default_rng(seed)
    costs = np.diag(0.01 * rng.integers(100, size=400))
    np.add.at(costs, tuple(rng.integers(400, size=(2, 1600))), 0.01 * rng.integers(100, size=1600))
    one_hot = np.kron(np.eye(100), np.ones((4, 4))) - 2 * np.eye(400)
    model = demon_opt.Model.from_matrix("binary", costs + penalty * one_hot, offset=100 * penalty)
    return demon_opt.solve_spins(model, seed=seed, time=SECONDS).energy


def beside_exclusions(seed: int, penalty: float) -> float:
    """Minus the profit of an independent set among 500 vertices with 2,500 edges."""
    rng = np.random.default_rng(seed)
    edges = np.triu(rng.random((500, 500)) < 0.02, 1)
    model = demon_opt.Model.from_matrix("binary", penalty * edges - np.diag(0.01 * rng.integers(1, 100, size=500)))
    return demon_opt.solve_spins(model, seed=seed, time=SECONDS).energy


def ranges() -> list[str]:
    problems: dict[str, tuple[Callable[[int, float], float], float, float]] = {
        "2,000 points and an outlier": (beside_outlier, 10, 1e10),
        "500 cities, a third of the legs forbidden": (beside_forbidden_legs, 10, np.inf),
        "One of four, 100 times over": (beside_penalties, 3, 1e9),
        "An independent set of 500 vertices": (beside_exclusions, 1, 1e9),
    }
    rows = []
    for name, (solve, mild, wide) in problems.items():
        means = [fmean(solve(seed, size) for seed in SEEDS) for size in (mild, wide)]
        change = 100 * (means[1] - means[0]) / abs(means[0])
        rows.append([name, f"{mild:g}", f"{means[0]:.3f}", f"{wide:g}", f"{means[1]:.3f}", f"{change:+.2f}"])
    return table("Problem | Mild number | Result | Huge number | Result | Worse by, %", rows)
