"""Whole jobs: the holes of a board, or the strokes of a drawing."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import index_pairs, raw, raw_table, reals
from ._checks import integer
from ._options import Options
from ._search import Report, Search
from ._tour import measure
from ._typing import Unpack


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
class Lines:
    """The points of one item after another, and for each item how many it has, its shape and its group."""

    points: NDArray[np.float64]
    counts: NDArray[np.uint32]
    shapes: list[str] | None = None
    groups: NDArray[np.uint32] | None = None

    def drawn(self, order: list[int], entries: list[int]) -> list[NDArray[np.float64]]:
        starts, paths = [0, *np.cumsum(self.counts).tolist()], []
        for item, entry in zip(order, entries, strict=True):
            points = self.points[starts[item] : starts[item + 1]]
            if self.shapes is None or self.shapes[item] != "loop":
                paths.append(points[::-1] if entry else points)
                continue
            if len(points) > 1 and np.array_equal(points[0], points[-1]):
                points = points[:-1]
            paths.append(np.concatenate([points[entry:], points[: entry + 1]]))
        return paths


@dataclass(frozen=True)
class Job:
    """The items in their new order. `length` is the travel between them, and `input_length` that of the order given."""

    order: NDArray[np.intp]
    entries: NDArray[np.intp]
    """For each step of `order`, the index of the point that it begins at. A stroke is reversed unless that is zero."""
    length: float
    input_length: float
    report: Report
    _lines: Lines = field(repr=False)

    @cached_property
    def paths(self) -> list[NDArray[np.float64]]:
        """The points of each step, as they are drawn. A loop ends with its first point."""
        return self._lines.drawn(self.order.tolist(), self.entries.tolist())


def vertices(item: Item, index: int) -> NDArray[np.float64]:
    if not isinstance(item, Item):
        raise TypeError(f"item {index} must be a Hole, a Stroke or a Loop, not {type(item).__name__}")
    points = [item.point] if isinstance(item, Hole) else item.points
    if type(points) is not np.ndarray or points.dtype != np.float64:
        points = reals(f"item {index}", points)
    if points.ndim != 2 or not len(points) or points.shape[1] not in (2, 3):
        raise ValueError(f"item {index} must have points of 2 or 3 coordinates, not the shape {points.shape}")
    return points


def shape(item: Item) -> str:
    if isinstance(item, Loop):
        return "loop"
    return "one-way" if isinstance(item, Stroke) and not item.reversible else "stroke"


def of_items(items: list[Item]) -> Lines:
    lines = [vertices(item, index) for index, item in enumerate(items)]
    if len({line.shape[1] for line in lines}) > 1:
        raise ValueError("the items must all have the same number of coordinates")
    return Lines(
        np.concatenate(lines or [np.empty((0, 2))]),
        np.array([len(line) for line in lines], np.uint32),
        [shape(item) for item in items],
        np.array([integer("group", item.group) for item in items], np.uint32),
    )


def of_array(array: NDArray[Any]) -> Lines:
    points = reals("items", array).copy()
    if points.ndim not in (2, 3) or points.shape[-1] not in (2, 3):
        raise ValueError(
            f"an array of holes or of strokes must end in 2 or 3 coordinates, not have the shape {points.shape}"
        )
    return Lines(points.reshape(-1, points.shape[-1]), np.full(len(points), np.prod(points.shape[1:-1]), np.uint32))


def solve_job(
    items: Iterable[Item] | NDArray[Any],
    *,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    precedence: Iterable[tuple[int, int]] | NDArray[np.integer[Any]] = (),
    metric: str = "euclidean",
    speed: Sequence[float] | None = None,
    rounded: bool = False,
    **options: Unpack[Options],
) -> Job:
    """The order of `items`, and the way into each, with the least travel.

    An array with a point in each row is holes, and one with a table of points in each is strokes. That is the quickest form.

    Each pair in `precedence` holds two indices into `items`: the first is done at some time before the second. The
    result is never worse than the order given, if that keeps these rules.

    `start` and `end` are the coordinates at which the tool begins and ends, if those are fixed. `metric`, `speed` and
    `rounded` are as for `solve_tour`. The search takes no rule or level.
    """
    search = Search(options)
    lines = of_array(items) if isinstance(items, np.ndarray) and items.dtype != object else of_items(list(items))
    anchors = {"start": start, "end": end}
    job = {
        "kind": "job",
        "points": raw_table(lines.points),
        "counts": raw(lines.counts),
        "shapes": lines.shapes,
        "groups": raw(lines.groups),
        "precedence": index_pairs("precedence", precedence, partial(integer, "an item in precedence")),
        **{name: reals(name, point).tolist() for name, point in anchors.items() if point is not None},
    }
    answer, report = search.solve(job | measure(metric, speed, rounded))
    order, entries = np.array(answer["order"], np.intp), np.array(answer["entries"], np.intp)
    return search.conclude(Job(order, entries, answer["length"], answer["input_length"], report, lines))
