"""Routing problems with labels, and those that pandas, SciPy and NetworkX hold. None of the three is imported."""

from collections.abc import Hashable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frames, _native, _readers
from ._arrays import entries, is_sparse
from ._graphs import Weight, check_no_weight, edges, is_graph

MOST_TABULATED = 20_000


@dataclass(frozen=True, eq=False)
class Route:
    """Cities for `solve_tour`, as `read` gives them. Either `points` or `matrix` has a row for each label."""

    labels: Sequence[Hashable] = field(repr=False)
    _: KW_ONLY
    points: NDArray[Any] | None = field(default=None, repr=False)
    matrix: NDArray[Any] | None = field(default=None, repr=False)
    metric: str | None = None
    rounded: bool = False
    tsplib: str | None = None
    """One of TSPLIB's own ways to measure, such as "att" or "geo". It holds unless there is a metric or a speed."""
    fixed_edges: Sequence[Sequence[int]] = ()
    """Pairs of rows."""
    directed: bool = False
    summary: str = ""
    """What was read, in one line."""


def of_answer(answer: dict[str, Any]) -> Route:
    labels, numbers = answer["labels"], answer["numbers"]
    names = ("metric", "rounded", "tsplib", "fixed_edges", "directed", "summary")
    route = Route(labels, **{name: answer[name] for name in names})
    if answer["width"] is None:
        return replace(route, matrix=numbers.reshape(len(labels), len(labels)))
    return replace(route, points=numbers.reshape(len(labels), answer["width"]))


def check_not_costs(points: NDArray[Any]) -> None:
    """Refuses points that could as well be a table of costs."""
    size = len(points) if points.ndim == 2 else 0
    is_square = size > 1 and points.shape[1] == size
    if is_square and (size > 3 or not points.diagonal().any() and np.count_nonzero(points) >= size):
        doubt = (
            "looks like a table of costs: give it as matrix="
            if size > 3
            else "could be costs or points: give it as matrix= or points="
        )
        raise ValueError(f"this {size} x {size} array {doubt}")


def of_table(frame: Any) -> Route:
    """Costs from row to column. As in a file, a missing cost forbids its leg, and one triangle holds both ways."""
    labels, table = _frames.square(frame)
    if len(table) > 2 and _frames.is_one_triangle(table):
        table = np.fmin(table, table.T)
    return Route(labels, matrix=np.where(np.isnan(table), np.inf, table))


def as_text(frame: Any) -> bytes:
    """A file for the readers. Each number is written with all its digits, and durations are seconds."""
    plain = frame.set_axis(range(frame.shape[1]), axis="columns")
    for place, column in list(plain.items()):
        if column.dtype.kind in "fm":
            plain[place] = _frames.numbers(column)
    return str(plain.to_csv(index=False, sep=";", header=_frames.titles(frame))).encode()


def read_frame(frame: Any, metric: str | None) -> dict[str, Any]:
    """What the readers make of the columns."""
    answer = _native.read(as_text(frame), {"kind": "route", "metric": metric, "decimal": "point"})
    # Of the keywords that a note may advise, a frame has only the metric.
    answer["notes"] = [note if "metric=" in note else note.partition("; see ")[0] for note in answer["notes"]]
    return answer


def of_titled_legs(frame: Any, ends: list[int]) -> Route:
    """The readers get each city as a plain name, so that no label can pass for a comment or a blank."""
    labels, pairs = _frames.ends(frame, ends)
    named = frame.copy()
    for column, places in zip(ends, pairs.T, strict=True):
        named.isetitem(column, [f"c{place}" for place in places])
    answer = read_frame(named, None)
    _readers.report(answer, "the frame")
    return replace(of_answer(answer), labels=labels)


def of_frame(frame: Any, metric: str | None, *, may_be_costs: bool) -> Route:
    """A table of costs, or else points, places or legs."""
    is_numbered = _frames.counts_up(frame.columns)
    is_narrow = frame.shape[1] in (2, 3) and all(_frames.is_numeric(column) for _, column in frame.items())
    is_matched = _frames.matching(frame.columns, frame.index) is not None
    if is_narrow and is_numbered:
        if may_be_costs and len(frame) == frame.shape[1] and frame.index.is_unique:
            check_not_costs(_frames.square(frame)[1])
        return of_array(frame)
    if is_matched or is_numbered and len(frame) == frame.shape[1]:
        return of_table(frame)
    roles = _frames.roles(frame)
    if roles.ends is not None and not roles.has_axes:
        return of_titled_legs(frame, roles.ends)
    if is_narrow and frame.empty:
        return of_array(frame)

    _frames.check_filled(frame, frame.isna().all(axis=1), "all its values")
    answer = read_frame(frame, metric)
    is_table = "error" not in answer and answer["width"] is None
    is_doubtful = any("could be points" in note for note in answer["notes"])
    if is_narrow and not roles.has_axes and roles.id is None and (not is_table or is_doubtful):
        if frame.shape[1] == 3:
            _readers.warn(f"the frame: took the column {frame.columns[2]!r} as the height; if it is none, leave it out")
        return of_array(frame)
    _readers.report(answer, "the frame")

    route = of_answer(answer)
    if route.points is not None and len(route.points) != len(frame):
        raise ValueError(f"only {len(route.points)} of the frame's {len(frame)} rows have coordinates")
    if route.points is not None and frame.index.tolist() != list(range(len(frame))):
        return replace(route, labels=frame.index.tolist())
    return replace(route, labels=own_labels(frame, route))


def of_array(frame: Any) -> Route:
    points = _frames.all_numbers(frame)
    _frames.check_filled(frame, np.isnan(points).any(axis=1), "a coordinate")
    return Route(frame.index.tolist(), points=points)


def own_labels(frame: Any, route: Route) -> Sequence[Hashable]:
    """The frame's own values for the ids that the readers took from its text."""
    names = [str(label) for label in route.labels]
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    for column in columns:
        if route.points is not None and [str(value).strip() for value in column] == names and column.dtype.kind != "f":
            return list(column.tolist())
    if route.points is not None:
        return list(frame.index.tolist())
    values = {str(value).strip(): value for column in reversed(columns) for value in column.unique().tolist()}
    values |= {str(title): title for title in frame.columns if str(title) not in values}
    return [values.get(name, label) for name, label in zip(names, route.labels, strict=True)]


def of_legs(labels: Sequence[Hashable], starts: Any, ends: Any, costs: Any, *, is_symmetric: bool) -> Route:
    """The cheapest of the legs between two cities counts, and a pair without one is forbidden."""
    if len(labels) > MOST_TABULATED:
        raise ValueError(f"a table of {len(labels)} cities is over the limit of {MOST_TABULATED}")
    table = np.full((len(labels), len(labels)), np.inf)
    with np.errstate(invalid="ignore"):
        np.minimum.at(table, (np.asarray(starts, np.intp), np.asarray(ends, np.intp)), np.asarray(costs, np.float64))
    return Route(labels, matrix=np.minimum(table, table.T) if is_symmetric else table)


def as_route(value: Any, metric: str | None, weight: Weight, *, is_matrix: bool, may_be_costs: bool) -> Route | None:
    """None if the value is an array."""
    if is_graph(value):
        found = edges(value, weight)
        return of_legs(
            found.labels, found.pairs[:, 0], found.pairs[:, 1], found.weights, is_symmetric=not value.is_directed()
        )
    check_no_weight(weight)
    if isinstance(value, Route):
        return value
    if _frames.is_frame(value):
        return of_table(value) if is_matrix else of_frame(value, metric, may_be_costs=may_be_costs)
    if is_sparse(value):
        rows, columns, costs = entries(value)
        is_triangle = bool((rows <= columns).all() or (rows >= columns).all())
        return of_legs(range(value.shape[0]), rows, columns, costs, is_symmetric=is_triangle)
    return None
