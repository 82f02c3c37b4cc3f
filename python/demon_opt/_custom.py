"""The caller's own problem."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any, Protocol

from ._checks import integer
from ._native import Rng
from ._options import Options, check_one_run
from ._search import Report, Search
from ._typing import Unpack


class Problem(Protocol):
    """Something to minimise by small moves. Energies are integers or floats.

    A problem whose `propose` makes the move in order to price it also has `rollback()`, which undoes it.
    """

    def energy(self) -> float:
        """The energy of the present state, which is the warm start. Now and then it checks the deltas."""

    def propose(self, rng: Rng, demon: Any) -> float | None:
        """Chooses a move and returns its change in energy; None if there is none. `demon` is what the rule can pay."""

    def commit(self) -> None:
        """Makes the move that was last proposed."""

    def keep_best(self) -> None:
        """Remembers the current state, without any pending move, as the best."""


@contextmanager
def interrupts_deferred(search: Search) -> Iterator[None]:
    """Ctrl-C in the middle of a move would leave half of it made, so it only cancels the search."""
    previous = signal.getsignal(signal.SIGINT)
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: Any) -> None:
        try:
            previous(number, frame)
        except BaseException as error:  # noqa: BLE001 (the search raises it)
            search.error = search.error or error

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


class NotWhole(TypeError):
    """A problem whose energy is an integer gave a delta that is not."""

    def __init__(self, delta: object) -> None:
        super().__init__(f"a change in energy is {delta!r}, but the first energy was an integer: return it as a float")


def solve_custom(problem: Problem, **options: Unpack[Options]) -> Report:
    """Minimises `problem`, which is left holding its best state. A wrong delta raises a DemonError."""
    check_one_run(options, "a problem with its own moves")
    rollback, has_moved = getattr(problem, "rollback", None), False

    def propose_whole(rng: Rng, demon: int) -> int | None:
        delta = problem.propose(rng, demon)
        if delta is not None and not isinstance(delta, Integral):
            raise NotWhole(delta)
        return None if delta is None else integer("a change in energy", int(delta), -(1 << 63), 63)

    def commit() -> None:
        nonlocal has_moved
        has_moved = True
        problem.commit()

    def run(whole: int | None) -> Report:
        search = Search(options)
        propose = problem.propose if whole is None else propose_whole
        methods = {"energy": problem.energy, "propose": propose, "commit": commit, "keep_best": problem.keep_best}
        with interrupts_deferred(search):
            _, report = search.solve({}, custom=methods | {"whole": whole, "rollback": rollback})
        return search.conclude(report)

    if isinstance(energy := problem.energy(), Integral):
        try:
            return run(integer("the energy", int(energy), -(1 << 63), 63))
        except NotWhole:
            # The sum of no floats is an integer, so the first delta may be the first sign of them.
            if has_moved:
                raise
            if rollback:
                rollback()
    return run(None)
