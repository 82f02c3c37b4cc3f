"""One search through the library's front door, and what it reports."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Any, TypeVar

from . import _native
from ._options import Options, Progress, convert

Result = TypeVar("Result")


@dataclass(frozen=True)
class Report:
    """How a search went. `energy` is the number that it minimised; levels are in the problem's units."""

    stop: str
    energy: float
    trials: int
    accepted: int
    seconds: float
    start_level: float
    end_level: float
    warnings: tuple[str, ...] = ()
    """Any of "imprecise" (rounding may have changed the result), "forbidden" (the route has a forbidden leg),
    "set-up" (the time ran out before a first answer) and "infeasible" (a hard constraint is violated)."""
    method: str = ""
    """The algorithm that ran, such as "kicks" or "population"."""


def report_of(answer: dict[str, Any], seconds: float) -> Report:
    copied = {name: answer[name] for name in ("stop", "trials", "accepted", "start_level", "end_level", "method")}
    energy = next(answer[name] for name in ("integer_energy", "value", "energy", "cost") if name in answer)
    return Report(energy=energy, seconds=seconds, warnings=tuple(answer["warnings"]), **copied)


class Search:
    """A search whose time counts from now.

    The first exception from a callback, or from Ctrl-C, cancels it, and `conclude` raises that.
    """

    def __init__(self, options: Options) -> None:
        self.began = perf_counter()
        self.options = convert(options)
        self.progress = options.get("progress")
        if self.progress is not None and not callable(self.progress):
            raise TypeError("progress must be a function")
        self.error: BaseException | None = None

    def keep_back(self, seconds: float) -> None:
        """Leaves so much of any time limit for making the result."""
        if self.options.get("time", 0) > 0:
            self.options["time"] = max(self.options["time"] - seconds, 0.0)

    def solve(self, problem: dict[str, Any], **callbacks: Any) -> tuple[dict[str, Any], Report]:
        """The answer to the request with these fields, and its report."""
        # Python handles a signal only when its main thread runs some Python, as this callback does.
        is_needed = self.progress is not None or threading.current_thread() is threading.main_thread()
        spent = perf_counter() - self.began
        answer, error = _native.solve(self.options | problem, spent, self.tell if is_needed else None, **callbacks)
        self.error = self.error or error
        return answer, report_of(answer, perf_counter() - self.began)

    def tell(self, value: float, share: float, seconds: float, trials: int) -> None:
        if self.error:
            raise StopIteration
        if self.progress is not None:
            self.progress(Progress(value, share, seconds, trials))

    def conclude(self, result: Result) -> Result:
        """Returns `result`; or raises what went wrong, with `result` as its `best_so_far`."""
        if self.error is None:
            return result
        with suppress(AttributeError):
            self.error.best_so_far = result  # type: ignore[attr-defined]
        raise self.error
