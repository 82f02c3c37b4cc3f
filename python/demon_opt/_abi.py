"""The C library, and the structs of demon.h. ctypes releases the GIL for each call."""

import ctypes
import operator
from ctypes import CFUNCTYPE, POINTER, c_double, c_int32, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

library = ctypes.CDLL(str(next(Path(__file__).parent.glob("_libdemon*"))))
library.demon_status_message.restype = ctypes.c_char_p
library.demon_random_below.argtypes = [c_void_p, c_uint32]
library.demon_random_below.restype = c_uint32

Cost = CFUNCTYPE(c_int32, c_void_p, c_uint32, c_uint32)
Propose = CFUNCTYPE(c_uint32, c_void_p, c_void_p, c_int64, POINTER(c_int64))
Action = CFUNCTYPE(None, c_void_p)
OnProgress = CFUNCTYPE(c_uint32, c_void_p, c_void_p)
TERM = np.dtype([("weight", np.float64), ("i", np.uint32), ("j", np.uint32)], align=True)
CONSTRAINT = np.dtype(
    [("lower", np.float64), ("upper", np.float64), ("weight", np.float64), ("count", np.uint32), ("kind", np.uint32)],
    align=True,
)
ERROR_INDEX, ERROR_THREAD, ERROR_INFEASIBLE = 6, 70, 73


class DemonError(ValueError):
    """The library refused a problem or an option. `status` is the DEMON_ERROR_* number."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        return str(library.demon_status_message(self.status).decode())


def call(name: str, *arguments: object) -> None:
    """Calls demon_`name`. An array or a struct is passed by its address."""

    def convert(value: object) -> object:
        if isinstance(value, np.ndarray):
            return c_void_p(value.ctypes.data)
        return ctypes.byref(value) if isinstance(value, ctypes.Structure) else value

    # An infeasible result is written all the same, and says that it is.
    if (status := getattr(library, f"demon_{name}")(*map(convert, arguments))) not in (0, ERROR_INFEASIBLE):
        raise DemonError(status)


def read(kind: Any, name: str, *arguments: object) -> Any:
    """Calls a function whose last argument is its one result."""
    result = kind()
    call(name, *arguments, ctypes.byref(result))
    return result.value


def handle(kind: str, name: str | None) -> int | None:
    """The rule, schedule or the like of this name."""
    if name is None:
        return None
    function = getattr(library, f"demon_{kind}_{name.replace('-', '_')}", None)
    if function is None:
        raise ValueError(f"unknown {kind}: {name!r}")
    function.restype = c_void_p
    return int(function())


def constant(kind: str, name: str, names: tuple[str, ...]) -> int:
    if name not in names:
        raise ValueError(f"unknown {kind}: {name!r} is not one of {', '.join(names)}")
    return names.index(name)


def integer(name: str, value: int, low: int = 0, bits: int = 32) -> int:
    """`value`, if it is from `low` up and fits `bits`. ctypes would wrap it silently."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not low <= (value := operator.index(value)) < 1 << bits:
        raise ValueError(f"{name} must be from {low} to {(1 << bits) - 1}, not {value}")
    return value


def workspace(size: int) -> tuple[NDArray[np.uint64], c_size_t]:
    return np.empty(size // 8, np.uint64), c_size_t(size)


class Struct(ctypes.Structure):
    """Sets its own size, and keeps alive the arrays that it points to. A field given None stays zero."""

    def __init__(self, **fields: object) -> None:
        super().__init__(size=ctypes.sizeof(self))
        self.kept: dict[str, Any] = fields
        for name, value in fields.items():
            if value is not None:
                setattr(self, name, value.ctypes.data if isinstance(value, np.ndarray) else value)


def struct(*groups: tuple[Any, str]) -> type[Struct]:
    fields = [("size", c_uint32), *((name, kind) for kind, names in groups for name in names.split())]
    return type("Struct", (Struct,), {"_fields_": fields})


Options = struct(
    (c_uint32, "flags"),
    (c_uint64, "seed trials"),
    (c_double, "target start_level end_level start_acceptance schedule_parameter noise_size"),
    (c_void_p, "rule schedule levels"),
    (c_size_t, "level_count"),
    (c_uint32, "max_rejections chain_trials chain_acceptances noise"),
)
Report = struct(
    (c_uint32, "stop"),
    (c_double, "value"),
    (c_int64, "energy current demon"),
    (c_uint64, "trials accepted budget"),
    (c_double, "start_level end_level level"),
    (c_int32, "scale reserved"),
    (c_uint32, "warnings forbidden_legs forbidden_from forbidden_to"),
)
Driver = struct(
    (c_uint32, "flags"),
    (c_double, "seconds"),
    (OnProgress, "progress"),
    (c_void_p, "user cancel"),
    (c_uint32, "threads reserved"),
)
Progress = struct((c_uint32, "reserved"), (c_double, "value share seconds"), (c_uint64, "trials"))
Tour = struct(
    (c_uint32, "flags"),
    (c_double, "radius"),
    (c_void_p, "costs data speeds"),
    (Cost, "cost"),
    (c_void_p, "user moves warm_start fixed_edges"),
    (c_uint32, "fixed_edge_count cities dimensions metric start end"),
)
Job = struct(
    (c_uint32, "flags"),
    (c_void_p, "costs data speeds items"),
    (c_uint32, "item_count points dimensions metric start end"),
    (c_void_p, "precedence pairs"),
    (c_size_t, "pair_count"),
)
Custom = struct(
    (c_uint32, "flags"),
    (c_int64, "energy"),
    (c_void_p, "user"),
    (Propose, "propose"),
    (Action, "commit keep_best rollback"),
    (c_void_p, "reserved"),
)
Model = struct(
    (c_uint32, "domain"),
    (c_double, "offset"),
    (c_void_p, "form terms starts neighbours weights fields machine warm_start clamps"),
    (c_size_t, "term_count"),
    (c_uint32, "variables scale solutions reserved"),
)
Constrained = struct(
    (c_uint32, "variables"),
    (c_double, "offset"),
    (c_void_p, "bounds linear terms constraints members coefficients warm_start"),
    (c_size_t, "term_count constraint_count member_count"),
)
Qap = struct((c_uint32, "items"), (c_void_p, "flows distances costs warm_start"))
Sampling = struct((c_uint32, "flags"), (c_uint64, "seed"), (c_double, "level"), (c_void_p, "method reserved"))
Training = struct(
    (c_uint32, "flags"),
    (c_uint64, "seed trials"),
    (c_double, "rate"),
    (c_void_p, "machine rows"),
    (c_uint32, "row_count batch sweeps reserved"),
)
