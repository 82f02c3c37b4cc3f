"""One search through the library's front door, and what it reports."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Any, TypeVar

from . import _native, _runs
from ._checks import integer
from ._options import Options, Progress, convert

Result = TypeVar("Result")
Listener = Callable[[Progress], object] | None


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
        runs, self.executor = options.get("runs"), options.get("executor")
        self.runs = 1 if runs is None else integer("runs", runs, 1, 20)
        if self.executor is not None and not callable(getattr(self.executor, "submit", None)):
            raise TypeError("executor must be a concurrent.futures.Executor")
        self.error: BaseException | None = None

    def solve(self, problem: dict[str, Any], **callbacks: Any) -> tuple[dict[str, Any], Report]:
        """The answer to the request with these fields, and its report."""
        request = self.options | problem
        if self.runs == 1 and self.executor is None:
            answer, error = self.run(request, callbacks, self.progress, perf_counter() - self.began)
        else:
            answer, error = self.run_all(request, callbacks)
        self.error = self.error or error
        return answer, report_of(answer, perf_counter() - self.began)

    def run(
        self, request: dict[str, Any], callbacks: dict[str, Any], progress: Listener = None, spent: float = 0
    ) -> _runs.Ending:
        """One run on this thread, of whose time so many seconds are `spent`."""

        def tell(value: float, share: float, seconds: float, trials: int) -> None:
            if self.error:
                raise StopIteration
            if progress is not None:
                progress(Progress(value, share, seconds, trials))

        # Python handles a signal only when its main thread runs some Python, as this callback does.
        is_needed = progress is not None or threading.current_thread() is threading.main_thread()
        return _native.solve(request, spent, tell if is_needed else None, **callbacks)

    def run_all(self, request: dict[str, Any], callbacks: dict[str, Any]) -> _runs.Ending:
        """The best of the runs, up to the first that fails."""
        requests = [request | {"seed": seed} for seed in _runs.seeds(request.get("seed", 0), self.runs)]
        here = (self.run(own, callbacks) for own in requests)
        best: _runs.Answer = {}
        try:
            with closing(here if self.executor is None else _runs.on(self.executor, requests, callbacks)) as endings:
                for done, (answer, error) in enumerate(endings, 1):
                    best = _runs.best([best, answer] if best else [answer], request.get("solutions", 1))
                    if error:
                        return best, error
                    if self.progress is not None:
                        self.progress(
                            Progress(_runs.value(best), done / self.runs, perf_counter() - self.began, best["trials"])
                        )
        except BaseException as error:
            if not best:
                raise
            return best | {"stop": "cancelled"}, None if isinstance(error, StopIteration) else error
        return best, None

    def conclude(self, result: Result) -> Result:
        """Returns `result`; or raises what went wrong, with `result` as its `best_so_far`."""
        if self.error is None:
            return result
        with suppress(AttributeError):
            self.error.best_so_far = result  # type: ignore[attr-defined]
        raise self.error
