"""Boltzmann machines."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import exactly, raw, reals
from ._checks import integer
from ._files import write_whole
from ._options import Options, Progress, check_budget
from ._quadratic import FREE, solve_spins
from ._search import Report, Search
from ._typing import Unpack


class Machine:
    """Binary units, the visible ones first. `links` is "restricted", "full" or a symmetric table of 0 and 1.

    Give it to sample_spins or solve_spins as a model; its own temperature is 1. Use it from one thread at a time.
    """

    def __init__(self, visible: int, hidden: int, links: str | ArrayLike = "restricted") -> None:
        fields: dict[str, Any] = {
            "visible": integer("visible", visible, 1, 31),
            "hidden": integer("hidden", hidden, 0, 31),
        }
        if isinstance(links, str):
            fields["links"] = links
        else:
            fields["link_table"] = raw(exactly("links", links, np.uint8, (visible + hidden,) * 2))
        self._build(fields)

    def _build(self, fields: dict[str, Any]) -> None:
        self._machine = _native.Machine(fields)
        self.visible, self.units = self._machine.shape()

    @property
    def variables(self) -> int:
        """As a model, it has one for each unit."""
        return self.units

    def _fields(self) -> dict[str, Any]:
        return {"machine": np.frombuffer(self.to_bytes(), np.uint8)}

    def train(
        self,
        rows: ArrayLike,
        *,
        epochs: int | None = None,
        time: float | None = None,
        rate: float = 0.0,
        batch: int = 0,
        sweeps: int = 0,
        seed: int = 0,
        progress: Callable[[Progress], object] | None = None,
    ) -> Report:
        """Learns rows of 0 and 1, going on from the present weights. Zero means the default."""
        search = Search({"time": time, "seed": seed, "progress": progress})
        check_budget(time, epochs)
        training = {
            "kind": "training",
            "rows": raw(exactly("rows", rows, np.uint8, (-1, self.visible))),
            "epochs": None if epochs is None else integer("epochs", epochs),
            "rate": rate,
            "batch": integer("batch", batch),
            "sweeps": integer("sweeps", sweeps),
        }
        answer, report = search.solve(training | self._fields())
        self._build({"machine": np.frombuffer(answer["machine"], np.uint8)})
        return search.conclude(report)

    def complete(self, row: ArrayLike, **options: Unpack[Options]) -> NDArray[np.uint8]:
        """The visible units of the likeliest state in which those of `row` that are not FREE keep their values."""
        known = exactly("row", row, np.uint8, (self.visible,))
        clamps = np.concatenate([known, np.full(self.units - self.visible, FREE, np.uint8)])
        return solve_spins(self, clamps=clamps, **options).assignment[: self.visible]

    def _measure(self, name: str, patterns: ArrayLike, width: int, *results: int) -> NDArray[np.float64]:
        rows = reals("patterns", patterns)
        if rows.shape[-1:] != (width,) or not np.all((rows >= 0) & (rows <= 1)):
            raise ValueError(f"a pattern must have {width} numbers from 0 to 1")
        return self._machine.measure(name, rows.flatten()).reshape(rows.shape[:-1] + results)[()]

    def energy(self, states: ArrayLike) -> NDArray[np.float64]:
        """The energy of a state of all units, or of each row. Its probability is proportional to exp(-energy)."""
        return self._measure("energy", states, self.units)

    def free_energy(self, patterns: ArrayLike) -> NDArray[np.float64]:
        """The same for the visible units alone. If hidden units are linked to each other, they may be at most 20."""
        return self._measure("free_energy", patterns, self.visible)

    def features(self, patterns: ArrayLike) -> NDArray[np.float64]:
        """The probability that each hidden unit is on, given a visible pattern."""
        return self._measure("features", patterns, self.visible, self.units - self.visible)

    def log_likelihood(self, patterns: ArrayLike) -> NDArray[np.float64]:
        """The exact log-probability of a pattern. The smaller layer, or all of a full machine, has at most 20 units."""
        return -self.free_energy(patterns) - self._machine.log_partition()

    def pseudo_likelihood(self, patterns: ArrayLike) -> NDArray[np.float64]:
        """The sum of the log-probabilities of each visible unit given the others, for a machine of any size."""
        return self._measure("pseudo_likelihood", patterns, self.visible)

    def weights(self) -> NDArray[np.float64]:
        """A copy of the symmetric table of weights, with the biases on its diagonal and zero where there is no link."""
        return self._machine.weights().reshape(self.units, self.units)

    def set_weight(self, i: int, j: int, weight: float) -> None:
        """Sets the weight between two linked units, or the bias if they are the same."""
        self._machine.set_weight(integer("i", i, bits=31), integer("j", j, bits=31), weight)

    def to_bytes(self) -> bytes:
        """The model file, which the command and the C library read too."""
        return self._machine.to_bytes()

    @classmethod
    def from_bytes(cls, file: bytes) -> "Machine":
        machine = cls.__new__(cls)
        machine._build({"machine": np.frombuffer(bytes(file), np.uint8)})
        return machine

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model file, whole or not at all."""
        write_whole(Path(path), self.to_bytes())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Machine":
        return cls.from_bytes(Path(path).read_bytes())

    def __reduce__(self) -> tuple[Callable[[bytes], "Machine"], tuple[bytes]]:
        return type(self).from_bytes, (self.to_bytes(),)
