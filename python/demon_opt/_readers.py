"""The notes and errors of the file readers."""

import inspect
import warnings
from typing import Any


class ReadingWarning(UserWarning):
    """Something about how a file was read that its owner should know, such as another reading that it has."""


def warn(message: str) -> None:
    """Warns at the nearest caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ReadingWarning, stacklevel=level)


def report(answer: dict[str, Any], source: str) -> None:
    """Warns of the notes, and raises the error."""
    for note in answer["notes"]:
        warn(f"{source}: {note}")
    if "error" in answer:
        raise ValueError(f"{source}: {answer['error']}")
