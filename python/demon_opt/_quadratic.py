"""Ising, QUBO and Max-Cut: searching and sampling."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import exactly, is_instance, raw
from ._checks import integer
from ._graphs import Weight
from ._labels import finder
from ._models import Quadratic, as_model
from ._options import Options
from ._search import Report, Search
from ._typing import Unpack

FREE = 2
"""Among clamps, a variable that may take either value."""


@dataclass(frozen=True)
class Spins:
    """The best assignment and its energy; and all the distinct solutions that were kept, best first."""

    assignment: NDArray[np.uint8]
    energy: float
    assignments: NDArray[np.uint8]
    energies: NDArray[np.float64]
    report: Report
    by_label: dict[Any, int] | None = None
    """The best value of each variable, if the model has labels. Here a spin is -1 or 1."""


@dataclass(frozen=True)
class Samples:
    """One row for each sample. With the creutz method, `temperature` is read from the demons."""

    assignments: NDArray[np.uint8]
    energies: NDArray[np.float64]
    temperature: float


def by_row(values: Any, model: Quadratic, missing: int | None) -> Any:
    """The values that a mapping or a Series gives by label, in the order of the variables. Any others are `missing`."""
    if not (isinstance(values, Mapping) or is_instance(values, "pandas", "Series")):
        return values
    labels = getattr(model, "labels", None) or range(model.variables)
    if missing is None and len(values) != len(labels):
        raise ValueError(f"a warm start needs a value for each of the {len(labels)} variables")
    find, row = finder(labels, takes_rows=not isinstance(values, Mapping)), [missing] * len(labels)
    for label, value in values.items():
        row[find(label)] = 0 if value == -1 else value
    return row


def describe(model: Quadratic, warm_start: Any, clamps: Any) -> dict[str, Any]:
    """The fields of a request."""
    fields = model._fields()
    for name, values, missing in (("warm_start", warm_start, None), ("clamps", clamps, FREE)):
        if values is not None:
            fields[name] = raw(exactly(name, by_row(values, model, missing), np.uint8, (model.variables,)))
    return fields


def solve_spins(
    model: Any,
    *,
    domain: str | None = None,
    weight: Weight = "weight",
    warm_start: ArrayLike | Mapping[Any, int] | None = None,
    clamps: ArrayLike | Mapping[Any, int] | None = None,
    solutions: int = 1,
    **options: Unpack[Options],
) -> Spins:
    """Low-energy assignments of a Model or a Machine. Without a `rule`, 64 replicas search at once.

    It also takes a NetworkX graph, for its largest cut by this `weight`. As a QUBO it takes a square matrix, sparse or a
    pandas DataFrame; a frame of rows (i, j, weight); and a mapping from (i, j) to the weight. `domain` reads these
    otherwise. `warm_start` and `clamps` may map labels to values.
    """
    search, model = Search(options), as_model(model, domain, weight)
    fields = describe(model, warm_start, clamps)
    answer, report = search.solve({"kind": "spins", "solutions": integer("solutions", solutions, 1)} | fields)
    found = answer.get("solutions", [answer])
    rows = np.array([np.frombuffer(solution["assignment"], np.uint8) for solution in found])
    energies = np.array([solution["energy"] for solution in found])
    by_label = None
    if (labels := getattr(model, "labels", None)) is not None:
        values = 2 * rows[0].astype(int) - 1 if fields["domain"] == "spin" else rows[0]
        by_label = dict(zip(labels, values.tolist(), strict=True))
    return search.conclude(Spins(rows[0].copy(), answer["energy"], rows, energies, report, by_label))


def sample_spins(
    model: Quadratic,
    count: int,
    *,
    level: float = 1.0,
    sweeps: int = 10,
    burn_in: int = 100,
    method: str = "demon",
    seed: int = 0,
    warm_start: ArrayLike | None = None,
    clamps: ArrayLike | None = None,
) -> Samples:
    """`count` samples from one chain, `sweeps` apart after `burn_in` more.

    `method` is demon, metropolis or gibbs, where `level` is the temperature; or creutz, where it is the demons' energy.
    """
    search = Search({"seed": seed})
    counts = {
        name: integer(name, value) for name, value in {"count": count, "sweeps": sweeps, "burn_in": burn_in}.items()
    }
    sampling = {"kind": "sampling", "model": describe(model, warm_start, clamps), "level": level, "method": method}
    answer, _ = search.solve(sampling | counts)
    energies = np.array(answer["energies"], np.float64)
    rows = np.frombuffer(answer["assignments"], np.uint8).reshape(len(energies), model.variables).copy()
    return search.conclude(Samples(rows, energies, answer["temperature"]))
