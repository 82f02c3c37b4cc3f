"""Ising, QUBO and Max-Cut: searching and sampling."""

from collections.abc import Mapping
from ctypes import byref, c_double, c_size_t, c_void_p
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import exactly, is_instance
from ._graphs import Weight
from ._labels import finder
from ._models import DOMAINS, Quadratic, as_model
from ._options import Options, convert
from ._search import Report, Search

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
    labels = getattr(model, "labels", None) or range(model._fields()["variables"])
    if missing is None and len(values) != len(labels):
        raise ValueError(f"a warm start needs a value for each of the {len(labels)} variables")
    find, row = finder(labels, takes_rows=not isinstance(values, Mapping)), [missing] * len(labels)
    for label, value in values.items():
        row[find(label)] = 0 if value == -1 else value
    return row


def describe(
    model: Quadratic, warm_start: ArrayLike | None, clamps: ArrayLike | None, solutions: int = 0
) -> _abi.Struct:
    fields = model._fields()
    for name, values in (("warm_start", warm_start), ("clamps", clamps)):
        fields[name] = None if values is None else exactly(name, values, np.uint8, (fields["variables"],))
    return _abi.Model(solutions=solutions, **fields)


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
    described = describe(
        model, by_row(warm_start, model, None), by_row(clamps, model, FREE), _abi.integer("solutions", solutions, 1)
    )
    report = search.drive("spins", described, convert(options))

    size, rows = c_size_t(described.variables), []
    for rank in range(solutions):
        try:
            _abi.call("spins_solution", search.solver, rank, row := np.empty(size.value, np.uint8), size)
        except _abi.DemonError as error:
            if error.status != _abi.ERROR_INDEX:
                raise
            break
        rows.append(row)
    energies = np.array([_abi.read(c_double, "spins_energy", search.solver, row, size) for row in rows])
    order = np.argsort(energies, kind="stable")
    best = order[0]
    by_label = None
    if (labels := getattr(model, "labels", None)) is not None:
        values = 2 * rows[best].astype(int) - 1 if described.domain == DOMAINS.index("spin") else rows[best]
        by_label = dict(zip(labels, values.tolist(), strict=True))
    return search.conclude(
        Spins(rows[best], float(energies[best]), np.array(rows)[order], energies[order], report, by_label)
    )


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
    described = describe(model, by_row(warm_start, model, None), by_row(clamps, model, FREE))
    sampling = _abi.Sampling(
        seed=_abi.integer("seed", seed, bits=64), level=level, method=_abi.handle("method", method)
    )
    memory = _abi.workspace(_abi.read(c_size_t, "sampler_workspace_size", described))
    sampler = c_void_p(_abi.read(c_void_p, "sampler_init", described, sampling, *memory))
    stride = max(1, 100_000 // max(1, described.variables))

    def run(total: int) -> None:
        for done in range(0, total, stride):
            _abi.call("sampler_run", sampler, min(stride, total - done))

    run(_abi.integer("burn_in", burn_in))
    _abi.read(c_double, "sampler_read_temperature", sampler)
    rows, energies, energy = np.empty((count, described.variables), np.uint8), np.empty(count), c_double()
    for index, row in enumerate(rows):
        run(_abi.integer("sweeps", sweeps))
        _abi.call("sampler_sample", sampler, row, c_size_t(len(row)))
        _abi.read(c_double, "sampler_energy", sampler, byref(energy))
        energies[index] = energy.value + described.offset
    return Samples(rows, energies, _abi.read(c_double, "sampler_read_temperature", sampler))
