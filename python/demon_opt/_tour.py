"""Tours and routes."""

from collections.abc import Callable, Sequence
from ctypes import c_double, c_size_t
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._search import Callbacks, Options, Report, Search, convert

OPEN, START, END, SYMMETRIC = 1, 2, 4, 8


@dataclass(frozen=True)
class Tour:
    order: NDArray[np.uint32]
    length: float
    report: Report


def of_points(points: ArrayLike, metric: str, speed: Sequence[float] | None, rounded: bool) -> dict[str, Any]:
    data = (
        _abi.exactly("rounded points", points, np.int32, (-1, -1))
        if rounded
        else np.array(points, np.float64, order="C")
    )
    if data.ndim != 2 or data.shape[1] not in ((2,) if metric == "geo" else (2, 3)):
        raise ValueError(f"points must have 2 columns, or 3 unless they are geo, not the shape {data.shape}")
    speeds = None if speed is None else np.array(speed, np.float64)
    if speeds is not None and speeds.shape != data.shape[1:]:
        raise ValueError("speed must have one value for each coordinate")
    fields = {"data": data, "cities": len(data), "speeds": speeds}
    if metric == "geo" and not rounded:
        return fields | {"costs": _abi.handle("costs", "great_circle")}
    costs = _abi.handle("costs", "points" if rounded else "real_points")
    number = _abi.constant("metric", metric, ("euclidean", "manhattan", "chebyshev"))
    return fields | {"costs": costs, "dimensions": data.shape[1], "metric": number}


def of_matrix(matrix: ArrayLike) -> dict[str, Any]:
    data = np.asarray(matrix)
    if data.ndim != 2 or len(data) != data.shape[1]:
        raise ValueError(f"matrix must be square, not of shape {data.shape}")
    whole = np.can_cast(data.dtype, np.int32)
    data = np.require(data, np.int32 if whole else np.float64, ["C", "A"])
    return {"data": data, "cities": len(data), "costs": _abi.handle("costs", "matrix" if whole else "real_matrix")}


def solve_tour(
    points: ArrayLike | None = None,
    *,
    matrix: ArrayLike | None = None,
    cost: Callable[[int, int], int] | None = None,
    cities: int | None = None,
    metric: str = "euclidean",
    speed: Sequence[float] | None = None,
    rounded: bool = False,
    open: bool = False,
    start: int | None = None,
    end: int | None = None,
    fixed_edges: ArrayLike = (),
    warm_start: ArrayLike | None = None,
    moves: str | None = None,
    radius: float | None = None,
    **options: Unpack[Options],
) -> Tour:
    """A short order of `points`, of the rows of `matrix`, or of `cities` cities with a whole `cost(from, to)`.

    `metric` is euclidean, manhattan, chebyshev or geo (latitude and longitude; kilometres). With `rounded`,
    points are whole and so are their distances, as in TSPLIB. Giving an `end` makes the route open, unless
    it is also the start.
    """
    if [points is None, matrix is None, cost is None].count(False) != 1 or (cost is None) != (cities is None):
        raise TypeError("give points, or matrix, or cost and cities")
    if points is None and (metric != "euclidean" or speed is not None or rounded):
        raise TypeError("metric, speed and rounded are for points")
    callbacks = Callbacks()
    fields: dict[str, Any]
    if cost is not None and cities is not None:
        checked = callbacks.guard(lambda a, b: _abi.whole("a cost", cost(a, b), -(1 << 31), 31), 0)
        fields = {
            "cost": _abi.Cost(checked),
            "cities": _abi.whole("cities", cities),
            "costs": _abi.handle("costs", "callback"),
        }
    else:
        fields = (
            of_matrix(matrix)
            if points is None and matrix is not None
            else of_points(np.asarray(points), metric, speed, rounded)
        )
    count, edges = fields["cities"], _abi.exactly("fixed_edges", fixed_edges, np.uint32, (-1, 2))
    end = None if end == start and not open else end
    flags = OPEN * (open or end is not None) | START * (start is not None) | END * (end is not None)
    problem = _abi.Tour(
        flags=flags,
        start=_abi.whole("start", start or 0),
        end=_abi.whole("end", end or 0),
        fixed_edges=edges,
        fixed_edge_count=len(edges),
        warm_start=None if warm_start is None else _abi.exactly("warm_start", warm_start, np.uint32, (count,)),
        moves=_abi.handle("moves", moves),
        radius=radius,
        **fields,
    )
    with callbacks.catching_interrupts():
        search = Search("tour", problem, convert(options))
        search.longest_slice = 1 << 12 if moves is None or cost else 1 << 16
        report = search.finish(options.get("time"), callbacks)
        order = np.empty(count, np.uint32)
        _abi.call("tour_best", search.solver, order, c_size_t(count))
        length = _abi.read(c_double, "tour_length", search.solver, order, c_size_t(count), flags)
    callbacks.check()
    return Tour(order, length, report)
