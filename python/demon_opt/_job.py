"""Whole jobs: the holes of a board, or the strokes of a drawing."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import raw, raw_table, reals
from ._checks import integer
from ._options import Options
from ._search import Report, Search
from ._tour import measure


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
    return points


def shape(item: Item) -> str:
    return (
        "loop"
        if isinstance(item, Loop)
        else "one-way"
        if isinstance(item, Stroke) and not item.reversible
        else "stroke"
    )


def drawn(item: Item, points: NDArray[np.float64], entry: int) -> NDArray[np.float64]:
    if isinstance(item, Loop):
        if len(points) > 1 and np.array_equal(points[0], points[-1]):
            points = points[:-1]
        return np.concatenate([points[entry:], points[: entry + 1]])
    return points[::-1] if entry else points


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
    lines = [vertices(item, index) for index, item in enumerate(items)]
    if len({line.shape[1] for line in lines}) > 1:
        raise ValueError("the items must all have the same number of coordinates")
    anchors = {"start": start, "end": end}
    job = {
        "kind": "job",
        "points": raw_table(np.concatenate(lines or [np.empty((0, 2))])),
        "counts": raw(np.array([len(line) for line in lines], np.uint32)),
        "shapes": [shape(item) for item in items],
        "groups": raw(np.array([integer("group", item.group) for item in items], np.uint32)),
        "precedence": [
            [integer("an item in precedence", item) for item in (first, then)] for first, then in precedence
        ],
        **{name: reals(name, point).tolist() for name, point in anchors.items() if point is not None},
    }
    answer, report = search.solve(job | measure(metric, speed, rounded))
    order, entries = np.array(answer["order"], np.intp), np.array(answer["entries"], np.intp)
    paths = [drawn(items[index], lines[index], entry) for index, entry in zip(order, entries, strict=True)]
    return search.conclude(Job(order, entries, paths, answer["length"], answer["input_length"], report))
