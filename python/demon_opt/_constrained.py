"""Models with constraints, and quadratic assignment."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames
from ._arrays import exactly, raw, raw_table, reals
from ._checks import choice, integer
from ._options import Options
from ._search import Report, Search
from ._typing import Unpack

NO_BOUND = 10**15
# The `status` of the error that an unbounded objective raises.
ERROR_UNBOUNDED = 19
PENALTIES = ("linear", "quadratic")


def _reals(name: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """A copy in this shape. One number stands for all."""
    given = reals(name, values)
    if given.shape not in ((), shape):
        raise ValueError(f"{name} must have the shape {shape}, not {given.shape}")
    return np.full(shape, given, order="C")


class ConstrainedModel:
    """Minimise `offset + linear @ x`, plus `weights[k]` times the product of the two variables in `pairs[k]`.

    Variables lie between 0 and 1, unless `bounds` gives the least and the greatest value of each, which may be infinite.
    They are integers, unless `integrality` says otherwise as in SciPy: 1 for an integer and 0 for a real variable, or 3
    and 2 for one that may also be zero, whatever its bounds.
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
        integrality: ArrayLike = 1,
    ) -> None:
        self.variables = integer("variables", variables, bits=24)
        self._linear = _reals("linear", linear, (variables,))
        self._pairs = exactly("pairs", pairs, np.uint32, (-1, 2))
        self._weights = _reals("weights", weights, (len(self._pairs),))
        self._offset = offset
        self._bounds = None if bounds is None else _reals("bounds", bounds, (variables, 2))
        if np.isscalar(bounds):
            raise ValueError("bounds must hold two numbers for each variable, which may be infinite")
        self._integrality = exactly("integrality", _reals("integrality", integrality, (variables,)), np.uint8, (-1,))
        self._names: Sequence[Hashable] = ()

        self._rows = 0
        self._labels: dict[int, Hashable] = {}
        self._soft: list[dict[str, Any]] = []
        # Each of these four has an array for each call that has added constraints.
        self._ranges = [np.empty((0, 2))]
        self._counts = [np.empty(0, np.uint32)]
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
        choice("penalty", penalty, PENALTIES)
        indices = exactly("members", members, np.uint32, (-1,))
        values = _reals("coefficients", coefficients, indices.shape)

        if weight is not None:
            self._soft.append({"constraint": self._rows, "weight": weight, "penalty": penalty})
        if label is not None:
            self._labels[self._rows] = label
        self._add_rows([len(indices)], indices, values, [(at_least, at_most) if equal is None else (equal, equal)])

    def _add_rows(self, counts: ArrayLike, members: ArrayLike, coefficients: ArrayLike, ranges: ArrayLike) -> None:
        """Adds many hard constraints, each with the next `count` members, and a pair of bounds."""
        self._counts.append(np.asarray(counts, np.uint32))
        self._rows += len(self._counts[-1])
        self._ranges.append(np.asarray(ranges, np.float64))
        self._members.append(np.asarray(members, np.uint32))
        self._coefficients.append(np.asarray(coefficients, np.float64))

    def _fields(self) -> dict[str, Any]:
        return {
            "variables": self.variables,
            "bounds": raw(self._bounds),
            "integrality": raw(self._integrality),
            "labels": [repr(name) for name in self._names],
            "linear": raw(self._linear),
            "terms": {"pairs": raw(self._pairs), "weights": raw(self._weights)},
            "offset": self._offset,
            "ranges": raw(np.concatenate(self._ranges)),
            "counts": raw(np.concatenate(self._counts)),
            "members": raw(np.concatenate(self._members)),
            "coefficients": raw(np.concatenate(self._coefficients)),
            "soft": self._soft,
        }


@dataclass(frozen=True)
class Solution:
    """The best feasible assignment. If none was found it is the nearest, and `violated` labels what it violates."""

    assignment: NDArray[Any]
    """Integers of 32 bits, or floats if a variable is real or too large for those."""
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
    start = None if warm_start is None else _reals("warm_start", warm_start, (model.variables,))
    answer, report = search.solve({"kind": "constrained", "warm_start": raw(start)} | model._fields())
    values = answer["assignment"]
    if (model._integrality % 2).all() and (np.abs(values) < 2**31).all():
        values = values.astype(np.int32)
    violated = tuple(model._labels.get(at, at) for at in answer["violated"])
    return search.conclude(Solution(values, answer["energy"], answer["feasible"], violated, report))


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
    tables = {"flows": flows, "distances": distances, "costs": costs}
    fields = {name: raw_table(_reals(name, table, shape)) for name, table in tables.items() if table is not None}
    start = None if warm_start is None else exactly("warm_start", warm_start, np.uint32, shape[:1])
    answer, report = search.solve({"kind": "qap", "warm_start": raw(start)} | fields)
    return search.conclude(Placement(np.array(answer["assignment"], np.uint32), answer["energy"], report))
