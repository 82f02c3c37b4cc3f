"""What a pandas DataFrame holds, by its titles and its labels. pandas is not imported."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import check_square, is_instance, reals


@dataclass(frozen=True)
class Roles:
    """What the titles say about the columns, as the command would read them."""

    has_axes: bool
    ends: list[int] | None
    weight: int | None
    id: int | None


def is_frame(value: object) -> bool:
    return is_instance(value, "pandas", "DataFrame")


def titles(frame: Any) -> list[str]:
    return [" ".join(map(str, title)) if isinstance(title, tuple) else str(title) for title in frame.columns]


def roles(frame: Any) -> Roles:
    return Roles(*_native.roles(titles(frame)))


def counts_up(labels: Any) -> bool:
    """Whether these are the labels that pandas gives by default, perhaps read back from a file as text."""
    return [str(label) for label in labels] == [str(number) for number in range(len(labels))]


def is_numeric(column: Any) -> bool:
    return bool(column.dtype.kind in "iufm")


def numbers(column: Any) -> NDArray[np.float64]:
    """Durations are seconds, and whatever pandas takes for missing is NaN."""
    if column.dtype.kind in "mcM":
        return reals(f"the column {column.name!r}", column.to_numpy())
    return reals(f"the column {column.name!r}", column.to_numpy(np.float64, na_value=np.nan))


def all_numbers(frame: Any) -> NDArray[np.float64]:
    columns = [numbers(column) for _, column in frame.items()]
    return np.column_stack(columns) if columns else np.empty((len(frame), 0))


def check_filled(frame: Any, is_missing: Any, what: str) -> None:
    if len(rows := np.flatnonzero(is_missing)):
        raise ValueError(f"the row {frame.index.tolist()[rows[0]]!r} of the frame lacks {what}: fill it in, or drop it")


def matching(labels: Any, wanted: Any) -> list[int] | None:
    """The place among `labels` of each that is `wanted`, if they are the same. A file turns numbers above it to text."""
    for key in (lambda label: label), str:
        places = {key(label): place for place, label in enumerate(labels)}
        found = [places.get(key(label), -1) for label in wanted]
        if sorted(found) == list(range(len(labels))):
            return found
    return None


def square(frame: Any) -> tuple[list[Hashable], NDArray[np.float64]]:
    """The labels of a square table, and its numbers with the columns in the order of the rows."""
    check_square(frame.shape)
    if not (frame.index.is_unique and frame.columns.is_unique):
        raise ValueError("a label of the table is used twice")
    if (order := matching(frame.columns, frame.index)) is not None:
        return frame.index.tolist(), all_numbers(frame)[:, order]
    if not (counts_up(frame.columns) or counts_up(frame.index)):
        raise ValueError("the labels above the table are not those beside it")
    return (frame.index if counts_up(frame.columns) else frame.columns).tolist(), all_numbers(frame)


def arranged(frame: Any, rows: list[Hashable] | None, columns: list[Hashable] | None) -> NDArray[np.float64]:
    """The numbers with the rows and the columns in the order of these labels, where both sides have labels."""
    table = all_numbers(frame)
    for axis, wanted in enumerate((rows, columns)):
        order = None if wanted is None else matching(frame.axes[axis], wanted)
        if order is not None:
            table = table.take(order, axis)
        elif wanted is not None and not (counts_up(wanted) or counts_up(frame.axes[axis])):
            raise ValueError(f"the labels {frame.axes[axis].tolist()[:8]} are not those of the other tables")
    return table


def is_one_triangle(table: NDArray[np.float64]) -> bool:
    """Whether all is missing on one side of the diagonal, and not on the other."""
    above = np.triu(np.ones(table.shape, bool), 1)
    return bool(np.isnan(table[above]).all() != np.isnan(table[above.T]).all())


def ends(frame: Any, columns: list[int]) -> tuple[list[Hashable], NDArray[np.intp]]:
    """The labels in two columns, in the order in which they first come; and each row's two places among them."""
    check_filled(frame, frame.iloc[:, columns].isna().any(axis=1), "an end")
    places: dict[Hashable, int] = {}
    rows = zip(*(frame.iloc[:, column].tolist() for column in columns), strict=True)
    pairs = [[places.setdefault(label, len(places)) for label in row] for row in rows]
    return list(places), np.array(pairs, np.intp).reshape(-1, 2)
