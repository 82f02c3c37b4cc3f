"""Tours and routes."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from ctypes import c_double, c_size_t
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import check_square, exactly, mask_of, reals, unmasked
from ._frames import is_frame
from ._graphs import Weight
from ._labels import finder
from ._options import Options, convert
from ._route import MOST_TABULATED, Route, as_route, check_not_costs
from ._search import Report, Search

OPEN, START, END, SYMMETRIC, DIRECTED = 1, 2, 4, 8, 16
LARGEST_COST = (1 << 31) - 1


@dataclass(frozen=True)
class Tour:
    order: NDArray[np.uint32]
    length: float
    report: Report
    forbidden_legs: tuple[tuple[Any, Any], ...] = ()
    """The legs that are forbidden, from and to, by any labels. There are some only if no route without was found."""
    labels: list[Any] | None = None
    """The `order` in the problem's own labels, if it has any."""

    @property
    def feasible(self) -> bool:
        """Whether the route uses no forbidden leg."""
        return not self.forbidden_legs


class NeedsTable(Exception):
    """A callback's cost is not a 32-bit integer."""


def narrow(cost: float) -> int:
    if not -(1 << 31) <= cost < 1 << 31 or cost != int(cost):
        raise NeedsTable
    return int(cost)


def tabulate(cost: Callable[[int, int], float], cities: int) -> NDArray[np.float64]:
    if cities > MOST_TABULATED:
        raise ValueError(f"past {MOST_TABULATED} cities, a cost must be a 32-bit integer, and there can be one thread")
    costs = (0 if a == b else cost(a, b) for a in range(cities) for b in range(cities))
    return np.fromiter(costs, np.float64, cities * cities).reshape(cities, cities)


def of_points(points: ArrayLike, metric: str, speed: Sequence[float] | None, rounded: bool) -> dict[str, Any]:
    data = (
        exactly("rounded points", points, np.int32, (-1, -1))
        if rounded
        else np.array(reals("points", points), order="C")
    )
    if data.ndim != 2 or data.shape[1] not in ((2,) if metric == "geo" else (2, 3)):
        raise ValueError(f"points must have 2 columns, or 3 unless they are geo, not the shape {data.shape}")
    speeds = None if speed is None else np.array(reals("speed", speed))
    if speeds is not None and speeds.shape != data.shape[1:]:
        raise ValueError("speed must have one value for each coordinate")
    fields = {"data": data, "cities": len(data), "speeds": speeds}
    if metric == "geo" and not rounded:
        return fields | {"costs": _abi.handle("costs", "great_circle")}
    costs = _abi.handle("costs", "points" if rounded else "real_points")
    number = _abi.constant("metric", metric, ("euclidean", "manhattan", "chebyshev"))
    return fields | {"costs": costs, "dimensions": data.shape[1], "metric": number}


def of_matrix(matrix: ArrayLike) -> dict[str, Any]:
    # A masked entry, like a blank cell, is a leg that does not exist.
    data = np.asarray(matrix)
    is_integer = np.can_cast(data.dtype, np.int32) and mask_of(matrix) is None
    if not is_integer:
        data = reals("matrix", data if mask_of(matrix) is None else matrix, missing=np.inf)
    check_square(data.shape)
    data = np.require(data, np.int32 if is_integer else np.float64, ["C", "A"])
    return {"data": data, "cities": len(data), "costs": _abi.handle("costs", "matrix" if is_integer else "real_matrix")}


def of_function(cost: Callable[[int, int], float], cities: int, search: Search) -> dict[str, Any]:
    def answer(_user: int, a: int, b: int) -> int:
        if not search.error:
            try:
                return narrow(cost(a, b))
            except BaseException as error:  # noqa: BLE001 (the search raises it)
                search.fail(error)
        # Costs that differ by direction end the library's check of all pairs.
        return LARGEST_COST - (a < b)

    return {"cost": _abi.Cost(answer), "cities": cities, "costs": _abi.handle("costs", "callback")}


def solve_tour(
    problem: Route | ArrayLike | None = None,
    /,
    *,
    points: Route | ArrayLike | None = None,
    matrix: ArrayLike | None = None,
    cost: Callable[[int, int], float] | None = None,
    cities: int | None = None,
    weight: Weight = "weight",
    metric: str | None = None,
    speed: Sequence[float] | None = None,
    rounded: bool = False,
    open: bool = False,
    start: Any = None,
    end: Any = None,
    fixed_edges: Any = (),
    directed: bool = False,
    warm_start: Any = None,
    moves: str | None = None,
    radius: float | None = None,
    **options: Unpack[Options],
) -> Tour:
    """A short order of `points`, of the rows of `matrix`, or of `cities` cities with a `cost(from, to)`.

    `metric` is euclidean, manhattan, chebyshev or geo (latitude and longitude; kilometres). With `rounded`,
    points are integers and so are their distances, as in TSPLIB. Giving an `end` makes the route open, unless
    it is also the start. An infinite cost forbids a leg. With `directed`, fixed edges are taken in the
    order given even if the costs are symmetric. With `threads`, a `cost` function is put in a table first.

    The `problem` may be points too, or a Route from `read`, a pandas DataFrame, a SciPy sparse matrix, or a NetworkX
    graph with its costs in `weight`. Cities are then named by their labels.
    """
    search = Search(options)
    if sum(given is not None for given in (problem, points, matrix, cost)) != 1 or (cost is None) != (cities is None):
        raise TypeError("give points, or matrix, or cost and cities")
    may_be_costs = problem is not None and metric is None and speed is None and not rounded
    points = points if problem is None else problem

    given, labels = matrix if points is None else points, None
    labelled = as_route(given, metric, weight, is_matrix=points is None, may_be_costs=may_be_costs)
    if labelled is None and points is not None:
        points = unmasked("points", points)
        if may_be_costs:
            check_not_costs(points)
    if labelled is not None:
        points, matrix, labels = labelled.points, labelled.matrix, labelled.labels
        is_own_metric = metric in (None, labelled.metric) and speed is None
        metric, rounded = metric or labelled.metric, rounded or labelled.rounded and is_own_metric
        find = finder(labels, takes_rows=is_frame(given) and len(labels) == len(given))  # type: ignore[arg-type]
        start, end = (None if label is None else find(label) for label in (start, end))
        fixed_edges = [*labelled.fixed_edges, *([find(label) for label in edge] for edge in fixed_edges)]
        warm_start = None if warm_start is None else [find(label) for label in warm_start]
        directed = directed or labelled.directed and bool(fixed_edges)
    metric = metric or "euclidean"
    if points is None and (metric != "euclidean" or speed is not None or rounded):
        raise TypeError("metric, speed and rounded are for points")

    end = None if end == start and not open else end
    edges = exactly("fixed_edges", fixed_edges, np.uint32, (-1, 2))
    ends = START * (start is not None) | END * (end is not None)
    route = {
        "flags": OPEN * (open or end is not None) | ends | DIRECTED * bool(directed),
        "start": _abi.integer("start", start or 0),
        "end": _abi.integer("end", end or 0),
        "fixed_edges": edges,
        "fixed_edge_count": len(edges),
        "moves": _abi.handle("moves", moves),
        "radius": radius,
    }
    if cost is not None and cities is not None:
        cities = _abi.integer("cities", cities)
        if search.threads == 1:
            with suppress(NeedsTable):
                return run(search, route | of_function(cost, cities, search), warm_start, options)
            search.start_again()
        matrix = tabulate(cost, cities)
    costs = of_matrix(matrix) if matrix is not None else of_points(np.asarray(points), metric, speed, rounded)
    return run(search, route | costs, warm_start, options, labels)


def run(
    search: Search,
    fields: dict[str, Any],
    warm_start: ArrayLike | None,
    options: Options,
    labels: Sequence[Hashable] | None = None,
) -> Tour:
    count = fields["cities"]
    warm = None if warm_start is None else exactly("warm_start", warm_start, np.uint32, (count,))
    problem = _abi.Tour(warm_start=warm, **fields)
    report = search.drive("tour", problem, convert(options))

    order, legs = np.empty(count, np.uint32), np.empty((count, 2), np.uint32)
    with search.running():
        _abi.call("tour_best", search.solver, order, c_size_t(count))
        length = _abi.read(c_double, "tour_length", search.solver, order, c_size_t(count), fields["flags"])
        forbidden = _abi.read(c_size_t, "tour_forbidden_legs", search.solver, legs, c_size_t(count))
    if search.error and "cost" in fields:
        # The costs are made up by now, so the search's own count is all that is known.
        return search.conclude(Tour(order, float(report.energy) if report.trials else np.nan, report))

    names = range(count) if labels is None else labels
    named_legs = tuple((names[a], names[b]) for a, b in legs[:forbidden].tolist())
    named_order = None if labels is None else [labels[city] for city in order.tolist()]
    return search.conclude(Tour(order, length, report, named_legs, named_order))
