"""The caller's own problem."""

from typing import Any, Protocol, Unpack

from . import _abi
from ._search import Callbacks, Options, Report, Search, convert

MOVE, EXHAUSTED, CANCEL = 0, 2, 3


class Rng:
    """The solver's random generator. It is valid only during `propose`."""

    _address: int | None = None

    def below(self, bound: int) -> int:
        """A random number from 0 to `bound` - 1."""
        if self._address is None:
            raise RuntimeError("the generator is valid only during propose")
        return int(_abi.library.demon_random_below(self._address, _abi.whole("bound", bound, 1)))


class Problem(Protocol):
    """Something to minimise by small moves. Energies are whole numbers: scale real ones first.

    A problem whose `propose` makes the move in order to price it also has `rollback()`, which undoes it.
    """

    def energy(self) -> int:
        """The energy of the present state, which is the warm start. It is asked for once."""

    def propose(self, rng: Rng, demon: int) -> int | None:
        """Chooses a move and returns its change in energy; None if there is none. `demon` is what the rule can pay."""

    def commit(self) -> None:
        """Makes the move that was last proposed."""

    def keep_best(self) -> None:
        """Remembers the current state, without any pending move, as the best."""


def solve_custom(problem: Problem, **options: Unpack[Options]) -> Report:
    """Minimises `problem`, which is left holding its best state."""
    callbacks, rng = Callbacks(), Rng()

    def propose(address: int, demon: int, result: Any) -> int:
        rng._address = address
        try:
            delta = problem.propose(rng, demon)
        finally:
            rng._address = None
        if delta is None:
            return EXHAUSTED
        result[0] = _abi.whole("a change in energy", delta, -(1 << 63), 63)
        return MOVE

    names = ["commit", "keep_best"] + ["rollback"] * hasattr(problem, "rollback")
    custom = _abi.Custom(
        energy=_abi.whole("the energy", problem.energy(), -(1 << 63), 63),
        propose=_abi.Propose(callbacks.guard(propose, CANCEL)),
        **{name: _abi.Action(callbacks.guard(getattr(problem, name))) for name in names},
    )
    with callbacks.catching_interrupts():
        report = Search("custom", custom, convert(options)).finish(options.get("time"), callbacks)
    callbacks.check()
    return report
