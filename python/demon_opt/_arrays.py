"""The caller's numbers as NumPy arrays, with no value changed or dropped on the way."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_instance(value: object, module: str, name: str) -> bool:
    """Whoever holds such a value has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def mask_of(values: Any) -> NDArray[np.bool_] | None:
    """Which entries are masked, if any is."""
    is_list = isinstance(values, list | tuple)
    if isinstance(values, np.ma.MaskedArray) or is_list and any(isinstance(row, np.ma.MaskedArray) for row in values):
        mask = np.ma.getmaskarray(np.ma.asarray(values))
        return mask if mask.any() else None
    return None


def unmasked(name: str, values: Any) -> NDArray[Any]:
    if (mask := mask_of(values)) is not None:
        raise ValueError(f"{name} has a masked entry at {np.argwhere(mask)[0].tolist()}: fill it, or leave it out")
    return np.asarray(values)


def reals(name: str, values: Any, missing: float | None = None) -> NDArray[np.float64]:
    """The values as doubles, and durations as seconds. What is masked, None or NaT is `missing`, or else refused."""
    mask = None if missing is None else mask_of(values)
    given = unmasked(name, values) if mask is None else np.asarray(np.ma.asarray(values))
    if given.dtype.kind in "cMV":
        raise ValueError(f"{name} must be real numbers, not {given.dtype}")
    if given.dtype.kind in "mO":
        absent = np.isnat(given) if given.dtype.kind == "m" else np.equal(given, np.array(None))
        mask = absent if mask is None else mask | absent
    numbers = np.asarray(given / np.timedelta64(1, "s") if given.dtype.kind == "m" else given, np.float64)
    return numbers if mask is None else np.where(mask, np.nan if missing is None else missing, numbers)


def exactly(name: str, values: Any, kind: type[np.integer[Any]], shape: tuple[int, ...]) -> NDArray[Any]:
    """A copy as an array of `kind`, if that changes no value. In `shape`, -1 matches any length."""
    given = unmasked(name, values)
    if given.size == 0 and given.ndim == 1 and len(shape) == 2:
        given = given.reshape(0, max(shape[1], 0))
    if given.ndim != len(shape) or any(want not in (-1, got) for want, got in zip(shape, given.shape, strict=True)):
        raise ValueError(f"{name} must have the shape {shape}, not {given.shape}")
    with np.errstate(invalid="ignore"):
        converted = given.astype(kind, order="C")
    if not np.array_equal(converted, given):
        raise ValueError(f"{name} must hold integers that fit {np.dtype(kind)}")
    return converted


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"matrix must be square, not of shape {shape}")


def entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]:
    """The rows, the columns and the values of what a square sparse matrix stores."""
    check_square(matrix.shape)
    given = matrix.tocoo()
    # Entries on one place add up, which could overflow the matrix's own type.
    stored = type(given)((reals("matrix", given.data).copy(), (given.row.copy(), given.col.copy())), given.shape)
    stored.sum_duplicates()
    if matrix.format == "bsr":
        # Its blocks are padded with zeros.
        stored.eliminate_zeros()
    return stored.row, stored.col, stored.data


def raw(values: NDArray[Any] | None) -> NDArray[np.uint8] | None:
    """The bytes of an array, as a request takes it. They are not copied if they lie in order."""
    return None if values is None else np.ascontiguousarray(values).reshape(-1).view(np.uint8)


def index_pairs(name: str, pairs: Any, index: Callable[[Any], int]) -> NDArray[np.uint8] | list[list[int]] | None:
    """Pairs of indices for a request. `index` is spared if they are an array of integers already."""
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind in "iu":
        return raw(exactly(name, pairs, np.uint32, (-1, 2)))
    return [[index(first), index(second)] for first, second in pairs]


def raw_table(table: NDArray[np.float64]) -> dict[str, Any]:
    return {"width": table.shape[1], "numbers": raw(table)}
