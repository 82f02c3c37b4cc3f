"""Continuous problems beside SciPy's dual_annealing, at equal numbers of evaluations."""

import subprocess
from collections.abc import Callable
from functools import cache
from statistics import median
from typing import Any

import numpy as np
from cffi import FFI
from harness import ROOT, table
from numpy.typing import NDArray
from scipy.optimize import dual_annealing, rosen

Function = Callable[[NDArray[np.float64]], float]
ONE = 10**9


def rastrigin(x: NDArray[np.float64]) -> float:
    return float((x * x + 10 - 10 * np.cos(2 * np.pi * x)).sum())


def ackley(x: NDArray[np.float64]) -> float:
    return float(20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x * x).mean())) - np.exp(np.cos(2 * np.pi * x).mean()))


@cache
def library() -> tuple[Any, Any]:
    """The C library, which alone has the paper's generators."""
    header = (ROOT / "include" / "demon.h").read_text().replace("#include", "//")
    ffi = FFI()
    ffi.cdef(subprocess.check_output(["cc", "-E", "-P", "-"], input=header, text=True).split("typedef char")[0])
    return ffi, ffi.dlopen(subprocess.check_output(ROOT / "capi" / "build.sh", text=True).strip() + "/libdemon.so")


def ours(function: Function, bounds: list[tuple[float, float]], evaluations: int, seed: int, generator: int) -> float:
    (ffi, demon), count = library(), len(bounds)
    objective = ffi.callback(
        "int64_t(void *, const int64_t *)", lambda _, at: int(ONE * function(np.array(ffi.unpack(at, count)) / ONE))
    )
    ends = ffi.new("int64_t[]", [int(ONE * end) for pair in bounds for end in pair])
    problem = ffi.new(
        "demon_continuous *", {"generator": generator, "objective": objective, "bounds": ends, "dimensions": count}
    )
    options = ffi.new("demon_options *", {"seed": seed, "trials": evaluations - 17})
    problem.size, options.size = ffi.sizeof(problem[0]), ffi.sizeof(options[0])
    workspace, best = ffi.new("uint64_t[]", 100 + 5 * count), ffi.new("int64_t[]", count)
    if status := demon.demon_continuous_solve(
        problem, options, workspace, ffi.sizeof(workspace), best, count, ffi.NULL
    ):
        raise RuntimeError(ffi.string(demon.demon_status_message(status)).decode())
    return function(np.array(list(best)) / ONE)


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
