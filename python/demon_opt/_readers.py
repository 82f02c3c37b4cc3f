"""The call to the library of file readers."""

import ctypes
import inspect
import json
import warnings
from ctypes import CFUNCTYPE, c_char_p, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Receive = CFUNCTYPE(None, c_void_p, c_size_t, c_void_p, c_size_t)


class ReadingWarning(UserWarning):
    """Something about how a file was read that its owner should know, such as another reading that it has."""


@cache
def reader() -> Any:
    function = ctypes.CDLL(str(next(Path(__file__).parent.glob("_libreaders*")))).demon_read
    function.argtypes, function.restype = [c_char_p, c_size_t, c_char_p, c_size_t, Receive], None
    return function


def ask(content: bytes, request: dict[str, Any]) -> tuple[dict[str, Any], NDArray[np.uint8]]:
    """The description of the problem or the error in `content`, and the bytes of its numbers."""
    parts: list[NDArray[np.uint8]] = []
    faults: list[BaseException] = []

    def receive(*buffers: int) -> None:
        try:
            for address, size in zip(buffers[::2], buffers[1::2], strict=True):
                parts.append(np.empty(size, np.uint8))
                ctypes.memmove(parts[-1].ctypes.data, address, size)
        except BaseException as fault:  # noqa: BLE001 (it cannot pass through the library)
            faults.append(fault)

    asked = json.dumps(request).encode()
    reader()(content, len(content), asked, len(asked), Receive(receive))
    if faults or len(parts) < 2:
        raise faults[0] if faults else KeyboardInterrupt
    return json.loads(parts[0].tobytes()), parts[1]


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
