"""Checks of single arguments, with messages that name them."""

import operator


def choice(kind: str, name: str, names: tuple[str, ...]) -> str:
    if name not in names:
        raise ValueError(f"unknown {kind}: {name!r} is not one of {', '.join(names)}")
    return name


def integer(name: str, value: int, low: int = 0, bits: int = 32) -> int:
    """`value`, if it is from `low` up and fits `bits`."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not low <= (value := operator.index(value)) < 1 << bits:
        raise ValueError(f"{name} must be from {low} to {(1 << bits) - 1}, not {value}")
    return int(value)
