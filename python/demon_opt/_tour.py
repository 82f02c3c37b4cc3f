"""Tours and routes."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import check_square, exactly, mask_of, raw, raw_table, reals, unmasked
from ._checks import integer
from ._frames import is_frame
from ._graphs import Weight
from ._labels import finder
from ._options import Options
from ._route import MOST_TABULATED, Route, as_route, check_not_costs
from ._search import Report, Search
from ._typing import Unpack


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


def measure(metric: str | None, speed: Sequence[float] | None, rounded: bool) -> dict[str, Any]:
    """The fields of a request that say how far apart points are."""
    return {
        "metric": metric,
        "speed": None if speed is None else reals("speed", speed).tolist(),
        "rounded": bool(rounded),
    }


def of_points(points: ArrayLike) -> dict[str, Any]:
    data = reals("points", points)
    if data.ndim != 2:
        raise ValueError(f"points must have 2 columns, or 3 unless they are geo, not the shape {data.shape}")
    return {"points": raw_table(data)}


def of_matrix(matrix: ArrayLike) -> dict[str, Any]:
    # A masked entry, like a blank cell, is a leg that does not exist.
    data = np.asarray(matrix)
    is_integer = np.can_cast(data.dtype, np.int32) and mask_of(matrix) is None
    if not is_integer:
        data = reals("matrix", data if mask_of(matrix) is None else matrix, missing=np.inf)
    check_square(data.shape)
    return {"integer_matrix": raw(data.astype(np.int32, copy=False))} if is_integer else {"matrix": raw_table(data)}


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
    distances are rounded to integers, as in TSPLIB. Giving an `end` makes the route open, unless
    it is also the start. An infinite cost forbids a leg. With `directed`, fixed edges are taken in the
    order given even if the costs are symmetric. With `threads` or an `executor`, a `cost` function is put in a table first.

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
    if points is None and (metric not in (None, "euclidean") or speed is not None or rounded):
        raise TypeError("metric, speed and rounded are for points")
    route = {
        "kind": "tour",
        "open": bool(open),
        "start": None if start is None else integer("start", start),
        "end": None if end is None else integer("end", end),
        "fixed_edges": raw(exactly("fixed_edges", fixed_edges, np.uint32, (-1, 2))),
        "directed": bool(directed),
        "warm_start": None if warm_start is None else raw(exactly("warm_start", warm_start, np.uint32, (-1,))),
        "moves": moves,
        "radius": radius,
    }
    if cost is not None and cities is not None:
        cities = integer("cities", cities)
        if search.options.get("threads", 1) == 1 and search.executor is None:
            with suppress(NeedsTable):
                return run(search, route, cost=(cities, lambda a, b: narrow(cost(a, b))))
            search.error = None
        matrix = tabulate(cost, cities)
    if matrix is not None:
        return run(search, route | of_matrix(matrix), labels)
    route |= measure(metric, speed, rounded) | {"tsplib": labelled and labelled.tsplib}
    return run(search, route | of_points(np.asarray(points)), labels)


def run(search: Search, fields: dict[str, Any], labels: Sequence[Hashable] | None = None, **callbacks: Any) -> Tour:
    answer, report = search.solve(fields, **callbacks)
    order = answer["tour"]
    if search.error and callbacks:
        # The costs are made up by now, so the search's own count is all that is known.
        report = replace(report, warnings=tuple(name for name in report.warnings if name != "forbidden"))
        return search.conclude(Tour(order, float(report.energy) if report.trials else np.nan, report))
    names = range(len(order)) if labels is None else labels
    legs = tuple((names[a], names[b]) for a, b in answer["forbidden_legs"])
    named_order = None if labels is None else [labels[city] for city in order.tolist()]
    return search.conclude(Tour(order, answer["length"], report, legs, named_order))
