"""Boltzmann machines."""

import os
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import exactly
from ._files import write_whole
from ._options import Options, Progress, budget
from ._quadratic import FREE, solve_spins
from ._search import Report, Search


class Machine:
    """Binary units, the visible ones first. `links` is "restricted", "full" or a symmetric table of 0 and 1.

    Give it to sample_spins or solve_spins as a model; its own temperature is 1. Use it from one thread at a time.
    """

    def __init__(self, visible: int, hidden: int, links: str | ArrayLike = "restricted") -> None:
        self._make_room(_abi.integer("visible", visible, 1, 31), _abi.integer("hidden", hidden, 0, 31))
        if isinstance(links, str):
            topology, table = _abi.constant("links", links, ("restricted", "full")), None
        else:
            topology, table = 2, exactly("links", links, np.uint8, (self.units, self.units))
        self._machine = c_void_p(
            _abi.read(c_void_p, "machine_init", self.visible, self.units - self.visible, topology, table, *self._memory)
        )

    def _make_room(self, visible: int, hidden: int) -> None:
        self.visible, self.units = visible, visible + hidden
        self._memory = _abi.workspace(_abi.read(c_size_t, "machine_workspace_size", c_uint32(self.units)))

    def _fields(self) -> dict[str, Any]:
        return {"form": _abi.handle("form", "machine"), "machine": self._machine, "variables": self.units}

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
        search = Search({"time": time, "progress": progress})
        data = exactly("rows", rows, np.uint8, (-1, self.visible))
        training = _abi.Training(
            flags=budget(time, epochs),
            seed=_abi.integer("seed", seed, bits=64),
            trials=_abi.integer("epochs", epochs or 0) * len(data),
            rate=rate,
            machine=self._machine,
            rows=data,
            row_count=_abi.integer("the number of rows", len(data)),
            batch=_abi.integer("batch", batch),
            sweeps=_abi.integer("sweeps", sweeps),
        )
        return search.conclude(search.drive_solver("trainer", training))

    def complete(self, row: ArrayLike, **options: Unpack[Options]) -> NDArray[np.uint8]:
        """The visible units of the likeliest state in which those of `row` that are not FREE keep their values."""
        known = exactly("row", row, np.uint8, (self.visible,))
        clamps = np.concatenate([known, np.full(self.units - self.visible, FREE, np.uint8)])
        return solve_spins(self, clamps=clamps, **options).assignment[: self.visible]

    def weights(self) -> NDArray[np.float64]:
        """A copy of the symmetric table of weights, with the biases on its diagonal and zero where there is no link."""
        table, weight = np.zeros((self.units, self.units)), c_double()
        for i, j in zip(*np.triu_indices(self.units), strict=True):
            if _abi.library.demon_machine_weight(self._machine, int(i), int(j), byref(weight)) == 0:
                table[i, j] = table[j, i] = weight.value
        return table

    def set_weight(self, i: int, j: int, weight: float) -> None:
        """Sets the weight between two linked units, or the bias if they are the same."""
        _abi.call(
            "machine_set_weight",
            self._machine,
            _abi.integer("i", i, bits=31),
            _abi.integer("j", j, bits=31),
            c_double(weight),
        )

    def to_bytes(self) -> bytes:
        """The model file, which the command and the C library read too."""
        file = np.empty(_abi.read(c_size_t, "machine_file_size", self._machine), np.uint8)
        _abi.call("machine_save", self._machine, file, c_size_t(len(file)))
        return file.tobytes()

    @classmethod
    def from_bytes(cls, file: bytes) -> "Machine":
        machine, visible, given = cls.__new__(cls), c_uint32(), (bytes(file), c_size_t(len(file)))
        hidden = _abi.read(c_uint32, "machine_inspect", *given, byref(visible))
        machine._make_room(visible.value, hidden)
        machine._machine = c_void_p(_abi.read(c_void_p, "machine_load", *given, *machine._memory))
        return machine

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model file, whole or not at all."""
        write_whole(Path(path), self.to_bytes())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Machine":
        return cls.from_bytes(Path(path).read_bytes())

    def __reduce__(self) -> tuple[Callable[[bytes], "Machine"], tuple[bytes]]:
        return type(self).from_bytes, (self.to_bytes(),)
