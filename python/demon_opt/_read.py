"""Files, through the readers that the command has."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from . import _native, _readers
from ._models import Model
from ._route import Route, of_answer
from ._typing import Unpack

LARGEST_FILE = 1 << 31


class Reading(TypedDict, total=False):
    """The command's flags of the same names."""

    encoding: str
    decimal: str
    columns: Sequence[str | int]
    id_column: str | int
    metric: str
    matrix: bool
    legs: bool
    costs: str
    header: bool
    symmetric: bool
    format: str
    problem: int
    vartype: str
    both_ways: str


def read(path: str | os.PathLike[str], kind: str | None = None, **reading: Unpack[Reading]) -> Route | Model:
    """The problem in a file: a Route for `solve_tour`, or a Model for `solve_spins`. Each has `labels` and a `summary`.

    `kind` is "route", "qubo" or "maxcut", for a file that could be two of them. Any other doubt is a ReadingWarning or a
    ValueError that names the keyword to give. A model is always minimised, so one that is to be maximised is negated.
    """
    if unknown := reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"read() has no keyword {min(unknown)!r}")
    if isinstance(reading.get("columns"), str):
        raise TypeError("columns must be a list of names or numbers")
    request = {key: value for key, value in reading.items() if value is not None} | {"kind": kind}
    request |= {
        "name": os.fsencode(path).decode(errors="replace"),
        "columns": [str(column) for column in reading.get("columns") or ()],
    }
    if "id_column" in request:
        request["id_column"] = str(request["id_column"])

    if Path(path).stat().st_size > LARGEST_FILE:
        raise ValueError(f"{path}: the file is larger than the limit of 2 GiB")
    answer = _native.read(Path(path), request)
    _readers.report(answer, str(path))
    if "domain" not in answer:
        return of_answer(answer)
    pairs = answer["pairs"].reshape(-1, 2)
    model = Model(answer["domain"], pairs, answer["weights"], offset=answer["offset"], labels=answer["labels"])
    model.summary = answer["summary"]
    return model
