"""Finding a city or a variable by its label."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from numbers import Number
from typing import Any

import numpy as np

TWICE = -1


def finder(labels: Sequence[Hashable], *, takes_rows: bool = False) -> Callable[[Any], int]:
    """A function from a label to its row. With `takes_rows`, an integer is a row, unless some label is a number."""

    @cache
    def places() -> dict[Hashable, int]:
        found: dict[Hashable, int] = {}
        for place, label in enumerate(labels):
            found[label] = TWICE if label in found else place
        if takes_rows and not any(isinstance(label, Number | np.number) for label in labels):
            found.update((row, row) for row in range(len(labels)))
        return found

    def find(label: Any) -> int:
        if label not in places():
            raise ValueError(f"there is no label {label!r}")
        if places()[label] == TWICE:
            raise ValueError(f"several rows have the label {label!r}")
        return places()[label]

    return find
