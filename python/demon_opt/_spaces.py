"""Your own problem, from its cost function alone."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import exactly, reals
from ._checks import integer
from ._options import Options, check_one_run, convert
from ._search import Report, Search, report_of
from ._typing import Unpack

Cost = float | tuple[float, float]


class Space:
    """A set of states, each an array."""

    _kind: type[np.generic] = np.int64

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields


class Permutation(Space):
    """The orders of `n` items."""

    def __init__(self, n: int) -> None:
        super().__init__({"permutation": integer("n", n)})


class Choices(Space):
    """One integer below each of the `sizes`."""

    def __init__(self, sizes: ArrayLike) -> None:
        super().__init__({"choices": exactly("sizes", sizes, np.uint32, (-1,)).tolist()})


class Subset(Space):
    """`k` indices below `n`, in no particular order."""

    def __init__(self, n: int, k: int) -> None:
        super().__init__({"subset": [integer("n", n), integer("k", k)]})


class Box(Space):
    """Floats between `lower` and `upper`. One of the two may be a single number."""

    _kind = np.float64

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = np.broadcast_arrays(np.atleast_1d(reals("lower", lower)), reals("upper", upper))
        if bounds[0].ndim != 1:
            raise ValueError(f"the bounds must be lists of numbers, not of shape {bounds[0].shape}")
        super().__init__({"box": [side.tolist() for side in bounds]})


@dataclass(frozen=True, slots=True)
class Trial:
    """The second argument of a cost function that has two."""

    limit: float
    """A cost above this is refused, so a sum may stop once it has passed it, and return what it has."""
    changed: Sequence[int] | None = None
    """The positions at which the state may differ from `previous`; None if the cost must be worked out in full."""
    previous: NDArray[np.int64] | None = None
    previous_cost: float = 0.0
    previous_violation: float = 0.0


@dataclass(frozen=True)
class Minimum:
    """The best state `x` and its cost. A feasible state always wins."""

    x: NDArray[Any]
    value: float
    violation: float
    report: Report

    @property
    def feasible(self) -> bool:
        return self.violation == 0


def request(space: Space, start: ArrayLike | None) -> dict[str, Any]:
    if not isinstance(space, Space):
        raise TypeError(f"space must be a Permutation, Choices, a Subset or a Box, not {space!r}")
    given = None if start is None else reals("start", start).ravel().tolist()
    return {"kind": "minimize", "space": space._fields, "start": given}


def minimum(space: Space, answer: dict[str, Any], report: Report) -> Minimum:
    return Minimum(np.array(answer["x"], space._kind), answer["value"], answer["violation"], report)


def takes_trial(cost: Callable[..., Cost]) -> bool:
    """Whether it cannot be called with the state alone."""
    try:
        inspect.signature(cost).bind(None)
    except TypeError:
        return True
    except ValueError:
        pass  # A function that is written in C may have no signature.
    return False


def minimize(
    cost: Callable[[NDArray[Any]], Cost] | Callable[[NDArray[Any], Trial], Cost],
    space: Space,
    *,
    start: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Minimum:
    """The state of `space` with the least `cost(x)`. A trial is one call of `cost`.

    It returns a number, or a pair of that and how far `x` is from feasible. NaN or infinity forbids `x`.
    With one argument it may be noisy. With two it also gets a `Trial`, and its sums are checked.
    """
    if not callable(cost):
        raise TypeError("cost must be a function")
    search, trial = Search(options), Trial if takes_trial(cost) else None
    answer, report = search.solve(request(space, start) | {"noisy": trial is None}, objective=(cost, trial))
    return search.conclude(minimum(space, answer, report))


class AskTell:
    """A search whose caller fetches each candidate, and reports its cost whenever it has one. That may be noisy.

    Without `trials` it goes on for as long as it is asked. With them it plans for that many, and does better.
    """

    def __init__(self, space: Space, *, start: ArrayLike | None = None, **options: Unpack[Options]) -> None:
        if options.get("progress") is not None:
            raise TypeError("ask and tell takes no progress: the loop is the caller's")
        check_one_run(options, "ask and tell")
        self._space = space
        self._asker = _native.Asker(convert(options) | request(space, start))

    def ask(self) -> NDArray[Any] | None:
        """The state whose cost is wanted, which stays the same until `tell`; None once the search has stopped."""
        state = self._asker.ask()
        return None if state is None else np.array(state, self._space._kind)

    def tell(self, value: Cost, violation: float | None = None) -> None:
        """Reports the cost of that state, and how far it is from feasible."""
        self._asker.tell(value if violation is None else (value, violation))

    @property
    def best(self) -> Minimum:
        """The best state so far. Before any cost is known it is the start, with an infinite value."""
        answer = self._asker.best()
        return minimum(self._space, answer, report_of(answer, answer["seconds"]))
