"""Continuous problems beside SciPy's dual_annealing, at equal numbers of evaluations."""

import ctypes
from collections.abc import Callable
from statistics import median

import numpy as np
from demon_opt import _abi
from harness import table
from numpy.typing import NDArray
from scipy.optimize import dual_annealing, rosen

Function = Callable[[NDArray[np.float64]], float]
Objective = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int64))
Continuous = _abi.struct(
    (ctypes.c_uint32, "generator"),
    (Objective, "objective"),
    (ctypes.c_void_p, "user bounds warm_start"),
    (ctypes.c_uint32, "dimensions reserved"),
)
ONE = 10**9


def rastrigin(x: NDArray[np.float64]) -> float:
    return float((x * x + 10 - 10 * np.cos(2 * np.pi * x)).sum())


def ackley(x: NDArray[np.float64]) -> float:
    return float(20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x * x).mean())) - np.exp(np.cos(2 * np.pi * x).mean()))


def ours(function: Function, bounds: list[tuple[float, float]], evaluations: int, seed: int, generator: int) -> float:
    count = len(bounds)
    objective = Objective(lambda _, point: int(ONE * function(np.array(point[:count]) / ONE)))
    problem = Continuous(
        generator=generator, objective=objective, bounds=(ONE * np.array(bounds)).astype(np.int64), dimensions=count
    )
    options, best = _abi.Options(seed=seed, trials=evaluations - 17), np.empty(count, np.int64)
    memory = _abi.workspace(_abi.read(ctypes.c_size_t, "continuous_workspace_size", problem, options))
    _abi.call("continuous_solve", problem, options, *memory, best, ctypes.c_size_t(count), None)
    return function(best / ONE)


def theirs(function: Function, bounds: list[tuple[float, float]], evaluations: int, seed: int) -> float:
    return float(dual_annealing(function, bounds, maxfun=evaluations, maxiter=10**6, seed=seed).fun)


def beside_scipy() -> list[str]:
    # The boxes are off centre, since the search starts in the middle.
    problems = {
        "Rastrigin": (rastrigin, (-4.1, 6.14)),
        "Rosenbrock": (rosen, (-5.0, 10.0)),
        "Ackley": (ackley, (-25.0, 40.0)),
    }
    rows = []
    for name, (function, ends) in problems.items():
        for dimensions in (2, 10, 30):
            setting = (function, [ends] * dimensions, 2000 * dimensions)
            medians = [median(ours(*setting, seed, generator) for seed in range(7)) for generator in range(3)]
            medians.append(median(theirs(*setting, seed) for seed in range(7)))
            rows.append([f"{name}, {dimensions}", *(f"{value:.0e}" for value in medians)])
    return table("Function, dimensions | Ingber | Gaussian | Cauchy | dual_annealing", rows)
