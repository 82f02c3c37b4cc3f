"""Boxes of real numbers: the BBOB suite beside SciPy and cma, and the gains of a controller by ask and tell."""

from collections.abc import Callable
from contextlib import suppress
from statistics import fmean
from typing import Any

import cma
import demon_opt
import ioh
import numpy as np
from harness import table
from numpy.typing import NDArray
from scipy.optimize import dual_annealing, minimize

Point = NDArray[np.float64]
Function = Callable[[Point], float]
SETTINGS = [(3, 150), (3, 3000), (10, 1000), (10, 10_000)]
SEEDS = range(1, 11)
TARGETS = np.logspace(2, -8, 51)


class Done(Exception):
    """The budget is spent, or the last target is reached."""


def ours(function: Function, dimensions: int, budget: int, seed: int) -> None:
    demon_opt.minimize(function, demon_opt.Box([-5] * dimensions, 5), trials=budget, seed=seed)


def nelder_mead(function: Function, dimensions: int, budget: int, seed: int) -> None:
    rng, options = np.random.default_rng(seed), {"xatol": 1e-11, "fatol": 1e-11, "maxfev": budget}
    for start in [np.zeros(dimensions), *rng.uniform(-4, 4, (budget, dimensions))]:
        simplex = {"initial_simplex": np.vstack([start, start + np.eye(dimensions)])}
        minimize(function, start, method="Nelder-Mead", bounds=[(-5, 5)] * dimensions, options=options | simplex)


def annealing(function: Function, dimensions: int, budget: int, seed: int) -> None:
    dual_annealing(function, [(-5, 5)] * dimensions, maxfun=budget, maxiter=10**6, seed=seed)


def restarted_cma(function: Function, dimensions: int, budget: int, seed: int) -> None:
    options = {"bounds": [-5, 5], "seed": seed, "verbose": -9, "maxfevals": budget}
    cma.fmin2(function, np.zeros(dimensions), 2, options, restarts=9)


def reached(solver: Callable[[Function, int, int, int], None], problem: Any, budget: int, seed: int) -> float:
    def function(x: Point) -> float:
        if problem.state.evaluations >= budget or problem.state.final_target_found:
            raise Done
        return float(problem(x))

    with suppress(Done):
        solver(function, problem.meta_data.n_variables, budget, seed)
    return float(np.mean(problem.state.current_best.y - problem.optimum.y <= TARGETS))


def share(solver: Callable[[Function, int, int, int], None], dimensions: int, budget: int) -> str:
    runs = ((ioh.get_problem(number, seed, dimensions), seed) for number in range(1, 25) for seed in SEEDS)
    return f"{fmean(reached(solver, problem, budget, seed) for problem, seed in runs):.0%}"


def bbob() -> list[str]:
    solvers = [ours, nelder_mead, annealing, restarted_cma]
    rows = [[f"{n}, {budget:,}", *(share(solver, n, budget) for solver in solvers)] for n, budget in SETTINGS]
    return table("Dimensions, evaluations | demon | Nelder-Mead | dual_annealing | cma", rows)


def step_error(gains: Point) -> float:
    """The time-weighted error of a PID controller after a step, on three lags of a second with a limited input."""
    (p, i, d), step = gains.tolist(), 0.05
    first = second = output = integral = total = 0.0
    for tick in range(400):
        error = 1 - output
        integral += error * step
        drive = max(-3.0, min(3.0, p * error + i * integral - d * (second - output)))
        output += (second - output) * step
        second += (first - second) * step
        first += (drive - first) * step
        total += (1 + tick * step) * abs(error) * step
    return total


def controller() -> list[str]:
    bounds, rows = [(0, 10), (0, 5), (0, 10)], []
    best = min(dual_annealing(step_error, bounds, maxfun=5000, seed=seed).fun for seed in range(3))
    for name, trials in [("With the budget given", 100), ("Open-ended", None)]:
        gaps = []
        for seed in range(100):
            search, rng = (
                demon_opt.AskTell(demon_opt.Box(*np.transpose(bounds)), trials=trials, seed=seed),
                np.random.default_rng(seed),
            )
            for _ in range(100):
                search.tell(step_error(np.asarray(search.ask())) * rng.normal(1, 0.02))
            gaps.append(step_error(search.best.x) / best - 1)
        rows.append([name, f"{fmean(gap <= 0.05 for gap in gaps):.0%}", f"{np.median(gaps):.1%}"])
    return table("PID gains | Runs within 5% of the best | Median above the best", rows)
