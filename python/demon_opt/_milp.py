"""The arguments and the result of `scipy.optimize.milp`."""

import warnings
from collections.abc import Mapping
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import reals
from ._constrained import ERROR_UNBOUNDED, ConstrainedModel, solve_constrained
from ._native import DemonError
from ._options import Options

# SciPy's options that steer an exact solver's proof, of which there is none here.
IDLE_OPTIONS = {"presolve", "node_limit", "mip_rel_gap"}
SOLVED, NOT_FOUND, INFEASIBLE, UNBOUNDED = range(4)
MESSAGES = {
    SOLVED: "A feasible solution was found. It is not proven optimal.",
    NOT_FOUND: "No feasible solution was found within the limit.",
    INFEASIBLE: "The problem is infeasible.",
    UNBOUNDED: "The problem is unbounded.",
}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x`, as `scipy.optimize.milp` does. Variables are real and not negative, unless you say otherwise.

    `success` and a `status` of 0 mean that `x` is feasible, and not that it is proven optimal. Beside `time_limit` and
    `disp`, the `options` may hold any of `demon_opt.Options`, such as `seed`.
    """
    from scipy.sparse import csr_array

    began = perf_counter()
    costs = np.atleast_1d(reals("c", c))
    if costs.ndim != 1 or not costs.size:
        raise ValueError("c must be a list of one or more numbers")
    settings = _settings(options or {})
    kinds = np.broadcast_to(0 if integrality is None else integrality, costs.shape)
    limits = _limits(bounds, len(costs))
    model = ConstrainedModel(len(costs), linear=costs, bounds=limits, integrality=kinds)
    lower, upper = np.where(kinds % 2 == 1, [np.ceil(limits[:, 0]), np.floor(limits[:, 1])], limits.T)
    is_crossed = (lower > upper).any()
    for constraint in _listed(constraints):
        matrix = csr_array(constraint.A)
        if matrix.shape[1] != len(costs):
            raise ValueError(f"a constraint's matrix must have {len(costs)} columns, not {matrix.shape[1]}")
        lower, upper = (np.broadcast_to(side, matrix.shape[:1]) for side in (constraint.lb, constraint.ub))
        is_crossed |= (lower > upper).any()
        model._add_rows(np.diff(matrix.indptr), matrix.indices, matrix.data, np.column_stack([lower, upper]))
    if is_crossed:
        return _result(INFEASIBLE)

    if isinstance(time := settings.get("time"), float | int) and time > 0:
        settings["time"] = max(time - (perf_counter() - began), 0.0)
    try:
        found = solve_constrained(model, **settings)
    except DemonError as error:
        if error.status != ERROR_UNBOUNDED:
            raise
        return _result(UNBOUNDED)
    if found.feasible:
        return _result(SOLVED, found.assignment.astype(np.float64), found.energy)
    return _result(INFEASIBLE if found.report.stop == "exhausted" else NOT_FOUND)


def _settings(options: Mapping[str, Any]) -> Options:
    if unknown := options.keys() - Options.__annotations__.keys() - IDLE_OPTIONS - {"time_limit", "disp"}:
        warnings.warn(f"unknown options are ignored: {', '.join(sorted(unknown))}", RuntimeWarning, stacklevel=3)
    settings: Any = {name: value for name, value in options.items() if name in Options.__annotations__}
    if options.get("time_limit") not in (None, np.inf):
        settings["time"] = options["time_limit"]
    if options.get("disp"):
        settings.setdefault("progress", lambda now: print(f"{now.seconds:8.2f} s  {now.value}"))
    typed: Options = settings
    return typed


def _limits(bounds: Any, variables: int) -> NDArray[np.float64]:
    """The pair of each variable, from a `Bounds` or from its arguments."""
    from scipy.optimize import Bounds

    if not isinstance(bounds, Bounds):
        bounds = Bounds(0, np.inf) if bounds is None else Bounds(*bounds)
    return np.column_stack([np.broadcast_to(side, variables) for side in (bounds.lb, bounds.ub)]).astype(np.float64)


def _listed(constraints: Any) -> list[Any]:
    """One `LinearConstraint`, the arguments of one, or a sequence of either."""
    from scipy.optimize import LinearConstraint

    if constraints is None:
        return []
    if isinstance(constraints, LinearConstraint):
        return [constraints]
    if len(constraints) == 3 and not any(isinstance(item, LinearConstraint) for item in constraints):
        try:
            return [LinearConstraint(*constraints)]
        except (TypeError, ValueError, IndexError):
            pass  # They are three constraints, and not the arguments of one.
    return [item if isinstance(item, LinearConstraint) else LinearConstraint(*item) for item in constraints]


def _result(status: int, x: NDArray[np.float64] | None = None, fun: float | None = None) -> Any:
    from scipy.optimize import OptimizeResult

    unknown = dict.fromkeys(["mip_node_count", "mip_dual_bound", "mip_gap"])
    return OptimizeResult(status=status, success=status == SOLVED, message=MESSAGES[status], x=x, fun=fun, **unknown)
