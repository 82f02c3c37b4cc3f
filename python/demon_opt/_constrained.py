"""Models with constraints, and quadratic assignment."""

import math
from collections.abc import Hashable, Sequence
from ctypes import c_size_t
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi, _frames
from ._arrays import exactly, reals
from ._options import Options, convert
from ._search import Report, Search

MAX_VALUE = 10**9
PENALTIES = ("linear", "quadratic")


def _reals(name: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """A copy in this shape. One number stands for all."""
    given = reals(name, values)
    if given.shape not in ((), shape):
        raise ValueError(f"{name} must have the shape {shape}, not {given.shape}")
    return np.full(shape, given, order="C")


class ConstrainedModel:
    """Minimise `offset + linear @ x`, plus `weights[k]` times the product of the two variables in `pairs[k]`.

    Variables are 0 or 1, unless `bounds` gives the least and the greatest integer of each. A bound may be infinite if
    the constraints and the objective imply one.
    """

    def __init__(
        self,
        variables: int,
        *,
        linear: ArrayLike = 0.0,
        pairs: ArrayLike = (),
        weights: ArrayLike = (),
        offset: float = 0.0,
        bounds: ArrayLike | None = None,
    ) -> None:
        self.variables = _abi.integer("variables", variables, bits=24)
        self._linear = _reals("linear", linear, (variables,))
        ends = exactly("pairs", pairs, np.uint32, (-1, 2))
        self._terms = np.empty(len(ends), _abi.TERM)
        self._terms["i"], self._terms["j"] = ends.T
        self._terms["weight"] = _reals("weights", weights, (len(ends),))
        self._offset = offset
        self._bounds = None if bounds is None else _reals("bounds", bounds, (variables, 2))
        if self._bounds is not None and (np.isscalar(bounds) or (np.floor(self._bounds) != self._bounds).any()):
            raise ValueError("bounds must hold two integers for each variable, which may be infinite")
        self._names: Sequence[Hashable] = range(variables)

        self._labels: list[Hashable] = []
        self._constraints: list[tuple[float, float, float, int, int]] = []
        self._members = [np.empty(0, np.uint32)]
        self._coefficients = [np.empty(0)]

    def add_constraint(
        self,
        members: ArrayLike,
        coefficients: ArrayLike = 1.0,
        *,
        equal: float | None = None,
        at_least: float = -math.inf,
        at_most: float = math.inf,
        weight: float | None = None,
        penalty: str = "linear",
        label: Hashable = None,
    ) -> None:
        """Bounds the sum of these variables times their coefficients. The default `label` is its number.

        With a `weight` it is soft: a violation, or with the "quadratic" `penalty` its square, times the weight is
        added to the energy.
        """
        if (equal is None) == ((at_least, at_most) == (-math.inf, math.inf)):
            raise ValueError("give either equal, or at_least or at_most")
        lower, upper = (at_least, at_most) if equal is None else (equal, equal)
        kind = 1 + _abi.constant("penalty", penalty, PENALTIES)
        indices = exactly("members", members, np.uint32, (-1,))
        values = _reals("coefficients", coefficients, indices.shape)

        self._constraints.append((lower, upper, weight or 0.0, len(indices), 0 if weight is None else kind))
        self._labels.append(len(self._labels) if label is None else label)
        self._members.append(indices)
        self._coefficients.append(values)

    def _describe(self, warm_start: ArrayLike | None) -> _abi.Struct:
        start = None if warm_start is None else exactly("warm_start", warm_start, np.int32, (self.variables,))
        if self._bounds is None:
            return self._with(None, start)
        bounds = self._bounds.copy()
        if (np.abs(bounds) > MAX_VALUE).any():
            unbounded = self._with(None, None)
            size = _abi.read(c_size_t, "constrained_workspace_size", unbounded, None)
            _abi.call("constrained_derive_bounds", unbounded, bounds, *_abi.workspace(size))
        if len(unbounded_rows := np.flatnonzero((np.abs(bounds) > MAX_VALUE).any(axis=1))):
            name = self._names[unbounded_rows[0]]
            raise ValueError(
                f"the integer variable {name!r} needs bounds within 1e9 of zero, and none follow from the constraints"
            )
        if start is not None and ((self._bounds[:, 0] <= start) & (start <= self._bounds[:, 1])).all():
            # Moving it to a derived bound makes a feasible assignment no worse.
            start = start.clip(bounds[:, 0], bounds[:, 1]).astype(np.int32)
        return self._with(bounds.astype(np.int32), start)

    def _with(self, bounds: NDArray[np.int32] | None, start: NDArray[np.int32] | None) -> _abi.Struct:
        members = np.concatenate(self._members)
        # An array that was unpickled in place may be misaligned.
        return _abi.Constrained(
            variables=self.variables,
            offset=self._offset,
            bounds=bounds,
            linear=np.require(self._linear, requirements="A"),
            terms=np.require(self._terms, requirements="A"),
            constraints=np.array(self._constraints, _abi.CONSTRAINT),
            members=members,
            coefficients=np.concatenate(self._coefficients),
            warm_start=start,
            term_count=len(self._terms),
            constraint_count=len(self._constraints),
            member_count=len(members),
        )


@dataclass(frozen=True)
class Solution:
    """The best feasible assignment. If none was found it is the nearest, and `violated` labels what it violates."""

    assignment: NDArray[np.int32]
    energy: float
    feasible: bool
    violated: tuple[Hashable, ...]
    report: Report


@dataclass(frozen=True)
class Placement:
    """The place of each item, from 0, and the cost."""

    assignment: NDArray[np.uint32]
    energy: float
    report: Report


def solve_constrained(
    model: ConstrainedModel, *, warm_start: ArrayLike | None = None, **options: Unpack[Options]
) -> Solution:
    """The least energy within the constraints. The search chooses its own penalties, and takes no rule or level."""
    search = Search(options)
    described = model._describe(warm_start)
    report = search.drive("constrained", described, convert(options))

    values, violations = np.empty(model.variables, np.int32), np.empty(described.constraint_count)
    _abi.call("constrained_best", search.solver, values, c_size_t(len(values)))
    _abi.call("constrained_violations", described, values, c_size_t(len(values)), violations, c_size_t(len(violations)))
    is_hard = described.kept["constraints"]["kind"] == 0
    violated = tuple(model._labels[index] for index in np.flatnonzero(is_hard & (violations > 0)))
    return search.conclude(Solution(values, search.value, not violated, violated, report))


def solve_qap(
    flows: ArrayLike,
    distances: ArrayLike,
    *,
    costs: ArrayLike | None = None,
    warm_start: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Placement:
    """The places `p` with the least sum of `flows[i, j] * distances[p[i], p[j]]`, and of `costs[i, p[i]]`.

    In a frame, the columns are matched to the rows by their labels. Items and places count in the order of those rows.
    """
    search = Search(options)
    item_labels = place_labels = None
    if _frames.is_frame(flows):
        item_labels, flows = _frames.square(flows)
    if _frames.is_frame(distances):
        place_labels, distances = _frames.square(distances)
    if _frames.is_frame(costs):
        costs = _frames.arranged(costs, item_labels, place_labels)
    shape = np.shape(flows)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"flows must be square, not of shape {shape}")
    described = _abi.Qap(
        items=shape[0],
        flows=_reals("flows", flows, shape),
        distances=_reals("distances", distances, shape),
        costs=None if costs is None else _reals("costs", costs, shape),
        warm_start=None if warm_start is None else exactly("warm_start", warm_start, np.uint32, shape[:1]),
    )
    report = search.drive("qap", described, convert(options))

    places = np.empty(shape[0], np.uint32)
    _abi.call("qap_best", search.solver, places, c_size_t(len(places)))
    return search.conclude(Placement(places, search.value, report))
