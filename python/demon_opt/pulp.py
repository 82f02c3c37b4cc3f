"""A solver for PuLP: `problem.solve(DemonSolver(timeLimit=1))`."""

import math
from time import perf_counter
from typing import Any

import numpy as np
import pulp
from numpy.typing import NDArray

from ._constrained import ERROR_UNBOUNDED, ConstrainedModel, solve_constrained
from ._native import DemonError
from ._options import Options

__all__ = ["DemonSolver"]


class DemonSolver(pulp.LpSolver):  # type: ignore[misc]
    """Searches for a good solution, and proves nothing of it.

    As when CBC meets its time limit, a feasible result has the `status` "Optimal" and the `sol_status` "Solution Found".
    PuLP's other keywords, such as `gapRel`, are taken and have no effect.
    """

    name = "DEMON"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        warmStart: bool = False,
        threads: int | None = None,
        seed: int | None = None,
        trials: int | None = None,
        **others: Any,
    ) -> None:
        own = {"warmStart": warmStart, "threads": threads, "seed": seed, "trials": trials}
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **own, **others)

    def available(self) -> bool:
        return True

    def copy(self) -> "DemonSolver":
        return DemonSolver(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **_: Any) -> int:
        began = perf_counter()
        if lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError("special ordered sets are not supported")
        variables = lp.variables()
        is_integer = np.array([self.mip and variable.cat == pulp.LpInteger for variable in variables], bool)
        bounds = _bounds(variables, is_integer)
        if (bounds[:, 0] > bounds[:, 1]).any():
            return _conclude(lp, pulp.LpStatusInfeasible)

        model, start = _model(lp, variables, bounds, is_integer), None
        if self.optionsDict["warmStart"]:
            values = np.array([variable.varValue or 0.0 for variable in variables])
            start = np.clip(np.where(is_integer, np.round(values), values), *bounds.T)
        options: Options = {"threads": self.optionsDict.get("threads"), "trials": self.optionsDict.get("trials")}
        options["seed"] = self.optionsDict.get("seed", 0)
        if self.timeLimit is not None:
            options["time"] = max(0.0, began + self.timeLimit - perf_counter())
        try:
            found = solve_constrained(model, warm_start=start, **options)
        except DemonError as error:
            if error.status != ERROR_UNBOUNDED:
                raise
            return _conclude(lp, pulp.LpStatusUnbounded)

        if self.msg:
            verdict = f"objective {lp.sense * found.energy}" if found.feasible else "nothing feasible"
            print(f"demon: {verdict} after {found.report.seconds:.2f} s; stop: {found.report.stop}")
        for variable, value in zip(variables, found.assignment.tolist(), strict=True):
            variable.varValue = float(value)
        for constraint in _constraints(lp):
            constraint.slack = -constraint.value()
        if found.feasible:
            return _conclude(lp, pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
        return _conclude(lp, pulp.LpStatusInfeasible if found.report.stop == "exhausted" else pulp.LpStatusNotSolved)


def _conclude(lp: Any, status: int, of_solution: int | None = None) -> int:
    lp.assignStatus(status, of_solution)
    return status


def _constraints(lp: Any) -> Any:
    """Older versions of PuLP have a mapping of them, and newer ones a method."""
    return lp.constraints() if callable(lp.constraints) else lp.constraints.values()


def _bounds(variables: list[Any], is_integer: NDArray[np.bool_]) -> NDArray[np.float64]:
    lower = np.array([-math.inf if variable.lowBound is None else variable.lowBound for variable in variables])
    upper = np.array([math.inf if variable.upBound is None else variable.upBound for variable in variables])
    return np.where(is_integer, [np.ceil(lower), np.floor(upper)], [lower, upper]).T


def _model(
    lp: Any, variables: list[Any], bounds: NDArray[np.float64], is_integer: NDArray[np.bool_]
) -> ConstrainedModel:
    indices = {id(variable): at for at, variable in enumerate(variables)}
    linear = np.zeros(len(variables))
    for variable, weight in lp.objective.items():
        linear[indices[id(variable)]] = lp.sense * weight
    offset = lp.sense * lp.objective.constant
    model = ConstrainedModel(len(variables), linear=linear, offset=offset, bounds=bounds, integrality=is_integer)

    counts, members, coefficients, ranges = [], [], [], []
    for constraint in _constraints(lp):
        terms = constraint.items()
        counts.append(len(terms))
        members += [indices[id(variable)] for variable, _ in terms]
        coefficients += [coefficient for _, coefficient in terms]
        lower = -math.inf if constraint.sense == pulp.LpConstraintLE else -constraint.constant
        ranges.append((lower, math.inf if constraint.sense == pulp.LpConstraintGE else -constraint.constant))
    model._add_rows(counts, members, coefficients, ranges)
    return model
