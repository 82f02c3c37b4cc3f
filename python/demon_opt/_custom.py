"""The caller's own problem."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol, Unpack

from ._checks import integer
from ._native import Rng
from ._options import Options
from ._search import Report, Search


class Problem(Protocol):
    """Something to minimise by small moves. Energies are integers: scale real ones first.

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


def solve_custom(problem: Problem, **options: Unpack[Options]) -> Report:
    """Minimises `problem`, which is left holding its best state."""

    def propose(rng: Rng, demon: int) -> int | None:
        delta = problem.propose(rng, demon)
        return None if delta is None else integer("a change in energy", delta, -(1 << 63), 63)

    search = Search(options)
    custom = {
        "energy": integer("the energy", problem.energy(), -(1 << 63), 63),
        "propose": propose,
        "commit": problem.commit,
        "keep_best": problem.keep_best,
        "rollback": getattr(problem, "rollback", None),
    }
    with interrupts_deferred(search):
        _, report = search.solve({}, custom=custom)
    return search.conclude(report)
