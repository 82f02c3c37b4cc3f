"""A sampler for dimod's constrained quadratic models."""

import math
from collections.abc import Hashable
from time import perf_counter
from typing import Any

import dimod
import numpy as np

from ._checks import integer
from ._constrained import NO_BOUND, ConstrainedModel, solve_constrained
from ._options import Options, check_budget
from ._runs import independent_seeds

TERM = np.dtype([("weight", np.float64), ("i", np.uint32), ("j", np.uint32)])
# In a sum of integers, no tolerance forgives a whole unit.
MOST_FORGIVEN = 0.25
# dimod sums the soft constraints itself, and needs this much room for its rounding.
SOFT_RTOL, SOFT_ATOL = 1e-12, 1e-12


class Translation:
    """A CQM as a ConstrainedModel. Each of its variables is `slope * x + shift`, which differs from `x` for a spin."""

    def __init__(self, cqm: Any, rtol: float, atol: float) -> None:
        self.labels = list(cqm.variables)
        self.index = {label: at for at, label in enumerate(self.labels)}
        is_spin = np.array([cqm.vartype(label) is dimod.SPIN for label in self.labels], bool)
        self.slope, self.shift = 1.0 + is_spin, -1.0 * is_spin
        self.is_real = np.array([cqm.vartype(label) is dimod.REAL for label in self.labels], bool)
        self.model = self.objective(cqm.objective, [self.bounds(cqm, label) for label in self.labels])
        self.model._names = self.labels
        for label, comparison in cqm.constraints.items():
            self.add_constraint(label, comparison, atol + rtol * abs(comparison.rhs))

    @staticmethod
    def bounds(cqm: Any, label: Hashable) -> tuple[float, float]:
        return (0, 1) if cqm.vartype(label) is dimod.SPIN else (cqm.lower_bound(label), cqm.upper_bound(label))

    def objective(self, objective: Any, bounds: list[tuple[float, float]]) -> ConstrainedModel:
        index, slope, shift = self.index, self.slope, self.shift
        terms = np.fromiter(((weight, index[u], index[v]) for u, v, weight in objective.iter_quadratic()), TERM)
        weights, i, j = terms["weight"], terms["i"], terms["j"]
        own = np.zeros(len(index))
        own[[index[label] for label in objective.variables]] = [bias for _, bias in objective.iter_linear()]

        linear = own.copy()
        np.add.at(linear, i, weights * shift[j])
        np.add.at(linear, j, weights * shift[i])
        return ConstrainedModel(
            len(index),
            linear=linear * slope,
            pairs=np.column_stack([i, j]),
            weights=weights * slope[i] * slope[j],
            offset=objective.offset + own @ shift + weights @ (shift[i] * shift[j]),
            bounds=np.array(bounds, np.float64).reshape(-1, 2),
            integrality=~self.is_real,
        )

    def add_constraint(self, label: Hashable, comparison: Any, tolerance: float) -> None:
        lhs = comparison.lhs
        if any(weight for _, _, weight in lhs.iter_quadratic()):
            raise ValueError(f"the constraint {label!r} is quadratic: only linear ones are supported")
        members = np.array([self.index[variable] for variable in lhs.variables], np.uint32)
        coefficients = np.array([bias for _, bias in lhs.iter_linear()], np.float64)
        bound = comparison.rhs - lhs.offset - coefficients @ self.shift[members]

        # A little less than the caller forgives, so that rounding cannot carry a sum past that.
        slack = 0.0 if lhs.is_soft() else 0.999 * tolerance
        if not (coefficients % 1).any():
            slack = min(slack, MOST_FORGIVEN)
        self.model.add_constraint(
            members,
            coefficients * self.slope[members],
            at_least=-math.inf if comparison.sense is dimod.sym.Sense.Le else bound - slack,
            at_most=math.inf if comparison.sense is dimod.sym.Sense.Ge else bound + slack,
            weight=lhs.weight() if lhs.is_soft() else None,
            penalty=lhs.penalty() or "linear",
            label=label,
        )


class DemonCQMSampler:
    """Minimises a CQM of binary, spin, integer and real variables, with linear constraints, hard or soft."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        names = ("time_limit", "num_reads", "seed", "threads", "trials", "rtol", "atol", "label")
        return {name: [] for name in names}

    @property
    def properties(self) -> dict[str, Any]:
        return {"max_integer": NO_BOUND}

    def sample_cqm(
        self,
        cqm: Any,
        time_limit: float | None = None,
        *,
        num_reads: int = 1,
        seed: int | None = None,
        threads: int | None = None,
        trials: int | None = None,
        rtol: float = 0.0,
        atol: float = 0.0,
        label: str | None = None,
        **unknown: Any,
    ) -> Any:
        """One row for each read, with `is_feasible` and `is_satisfied`. The reads share the `time_limit`, in seconds.

        Infeasible reads are returned only if no read is feasible. Then `info["violated"]` labels the constraints that
        the first row violates. A constraint must hold but for rounding, unless `rtol` and `atol` forgive more, as in dimod.
        """
        began = perf_counter()
        dimod.Sampler.remove_unknown_kwargs(self, **unknown)
        check_budget(time_limit, trials)
        translation, reads = Translation(cqm, rtol, atol), []
        for done, own_seed in enumerate(independent_seeds(seed, integer("num_reads", num_reads, 1))):
            options: Options = {"seed": own_seed, "threads": threads, "trials": trials}
            if time_limit is not None:
                options["time"] = max(0.0, began + time_limit - perf_counter()) / (num_reads - done)
            reads.append(solve_constrained(translation.model, **options))

        # `SampleSet.first` looks at the energy alone, so it must not find an infeasible read beside a feasible one.
        reads = sorted([read for read in reads if read.feasible] or reads, key=lambda read: read.energy)
        info: dict[str, Any] = {"violated": list(reads[0].violated), "run_time": 1e6 * (perf_counter() - began)}
        if warnings := sorted({warning for read in reads for warning in read.report.warnings}):
            info["warnings"] = warnings
        if label is not None:
            info["problem_label"] = label
        values = np.array([read.assignment for read in reads]) * translation.slope + translation.shift
        samples = (values if translation.is_real.any() else values.astype(np.int64), translation.labels)
        sampleset = dimod.SampleSet.from_samples_cqm(
            samples, cqm, rtol=max(rtol, SOFT_RTOL), atol=max(atol, SOFT_ATOL), info=info
        )
        # For hard constraints the search's own verdict stands, since dimod's tolerance would pass a small violation.
        hard = {name: at for at, (name, rule) in enumerate(cqm.constraints.items()) if not rule.lhs.is_soft()}
        for row, read in enumerate(reads):
            sampleset.record.is_feasible[row] = read.feasible
            sampleset.record.is_satisfied[row, list(hard.values())] = True
            sampleset.record.is_satisfied[row, [hard[name] for name in read.violated]] = False
        return sampleset
