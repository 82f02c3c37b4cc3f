"""Whole jobs: the holes of a board, or the strokes of a drawing."""

from collections.abc import Iterable, Sequence
from ctypes import c_double, c_size_t
from dataclasses import KW_ONLY, dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import reals
from ._options import Options, convert
from ._search import Report, Search
from ._tour import of_points

STROKE, ONE_WAY, LOOP = range(3)
START, END = 1, 2


@dataclass(frozen=True)
class Hole:
    """Work at one point. Groups, such as tools or pens, are worked through from the lowest number up."""

    point: ArrayLike
    _: KW_ONLY
    group: int = 0


@dataclass(frozen=True)
class Stroke:
    """A line through `points`."""

    points: ArrayLike
    _: KW_ONLY
    reversible: bool = True
    group: int = 0


@dataclass(frozen=True)
class Loop:
    """A closed line, which may begin at any of its `points`. The first need not be repeated at the end."""

    points: ArrayLike
    _: KW_ONLY
    group: int = 0


Item = Hole | Stroke | Loop


@dataclass(frozen=True)
class Job:
    """The items in their new order. `length` is the travel between them, and `input_length` that of the order given."""

    order: NDArray[np.intp]
    entries: NDArray[np.intp]
    """For each step of `order`, the index of the point that it begins at. A stroke is reversed unless that is zero."""
    paths: list[NDArray[np.float64]]
    """The points of each step, as they are drawn. A loop ends with its first point."""
    length: float
    input_length: float
    report: Report


def vertices(item: Item, index: int) -> NDArray[np.float64]:
    if not isinstance(item, Item):
        raise TypeError(f"item {index} must be a Hole, a Stroke or a Loop, not {type(item).__name__}")
    points = reals(f"item {index}", [item.point] if isinstance(item, Hole) else item.points)
    if points.ndim != 2 or not len(points) or points.shape[1] not in (2, 3):
        raise ValueError(f"item {index} must have points of 2 or 3 coordinates, not the shape {points.shape}")
    is_repeated = isinstance(item, Loop) and len(points) > 1 and np.array_equal(points[0], points[-1])
    return points[:-1] if is_repeated else points


def kind(item: Item) -> int:
    return LOOP if isinstance(item, Loop) else ONE_WAY if isinstance(item, Stroke) and not item.reversible else STROKE


def drawn(item: Item, points: NDArray[np.float64], entry: int) -> NDArray[np.float64]:
    if isinstance(item, Loop):
        return np.concatenate([points[entry:], points[: entry + 1]])
    return points[::-1] if entry else points


def rules(precedence: Iterable[tuple[int, int]], groups: NDArray[np.uint32]) -> NDArray[np.intp]:
    """The pairs as an array. A faulty one is named."""
    pairs = [[_abi.integer("an item in precedence", item) for item in (first, then)] for first, then in precedence]
    graph: TopologicalSorter[int] = TopologicalSorter()
    for first, then in pairs:
        if max(first, then) >= len(groups):
            raise ValueError(f"precedence names item {max(first, then)}, but there are only {len(groups)} items")
        if groups[first] > groups[then]:
            raise ValueError(f"precedence puts item {first} before item {then}, which is in an earlier group")
        graph.add(then, first)
    try:
        graph.prepare()
    except CycleError as cycle:
        raise ValueError(f"precedence has a cycle: {' before '.join(map(str, cycle.args[1]))}") from None
    return np.array(pairs, np.intp).reshape(-1, 2)


def solve_job(
    items: Iterable[Item],
    *,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    precedence: Iterable[tuple[int, int]] = (),
    metric: str = "euclidean",
    speed: Sequence[float] | None = None,
    rounded: bool = False,
    **options: Unpack[Options],
) -> Job:
    """The order of `items`, and the way into each, with the least travel.

    Each pair in `precedence` holds two indices into `items`: the first is done at some time before the second. The
    result is never worse than the order given, if that keeps these rules.

    `start` and `end` are the coordinates at which the tool begins and ends, if those are fixed. `metric`, `speed` and
    `rounded` are as for `solve_tour`. The search takes no rule or level.
    """
    search, items = Search(options), list(items)
    _abi.constant("metric", metric, ("euclidean", "manhattan", "chebyshev"))
    lines = [vertices(item, index) for index, item in enumerate(items)]
    groups = np.array([_abi.integer("group", item.group) for item in items], np.uint32)
    given = np.argsort(groups, kind="stable")
    pairs = np.argsort(given)[rules(precedence, groups)].astype(np.uint32)

    anchors = [reals("the start or the end", [point]) for point in (start, end) if point is not None]
    parts = [*(lines[index] for index in given), *anchors] or [np.empty((0, 2))]
    if len({part.shape[1:] for part in parts}) > 1:
        raise ValueError("the items, the start and the end must all have the same number of coordinates")
    fields = of_points(np.concatenate(parts), metric, speed, rounded)
    points = fields.pop("cities")

    counts = np.array([len(lines[index]) for index in given], np.intp)
    kinds = np.array([kind(items[index]) for index in given], np.intp)
    described = _abi.Job(
        flags=START * (start is not None) | END * (end is not None),
        items=np.column_stack([counts.cumsum() - counts, counts, kinds, groups[given]]).astype(np.uint32),
        item_count=len(items),
        points=_abi.integer("the number of points", points),
        start=None if start is None else points - len(anchors),
        end=None if end is None else points - 1,
        precedence=_abi.handle("precedence", "pairs"),
        pairs=pairs,
        pair_count=len(pairs),
        **fields,
    )
    report = search.drive("job", described, convert(options))

    visits = np.empty((len(items), 2), np.uint32)
    _abi.call("job_best", search.solver, visits, c_size_t(len(items)))
    input_length = _abi.read(c_double, "job_travel", search.solver, None, c_size_t(0))
    order, entries = given[visits[:, 0]], visits[:, 1].astype(np.intp)
    paths = [drawn(items[index], lines[index], entry) for index, entry in zip(order, entries, strict=True)]
    return search.conclude(Job(order, entries, paths, search.value, input_length, report))
