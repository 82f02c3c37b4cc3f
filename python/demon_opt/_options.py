"""The keyword arguments that every search takes."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from ._checks import integer

# The options that are integers, each with its least value and its bits.
INTEGERS = {"seed": (0, 64), "trials": (0, 64)} | dict.fromkeys(
    ["threads", "chain_trials", "chain_acceptances", "max_rejections"], (1, 32)
)
# The options that the library never sees.
OWN = ("progress", "runs", "executor")


@dataclass(frozen=True)
class Progress:
    """Where a search stands. `value` is the best result so far, and `share` runs from 0 to 1, which is the last call."""

    value: float
    share: float
    seconds: float
    trials: int


class Options(TypedDict, total=False):
    """The keyword arguments of every search. They are the command's flags; what is left out is calibrated."""

    seed: int
    time: float | None
    trials: int | None
    target: float | None
    threads: int | None
    """Each gets the whole budget. One seed, number of trials and number of threads give one result."""
    progress: Callable[[Progress], object] | None
    """Called at the start, every 50 ms and at the end. It may raise StopIteration to end the search early."""
    runs: int | None
    """So many independent searches, each with the whole budget. The best counts, and `progress` hears of each."""
    executor: Executor | None
    """Where those run. It does not change the result."""
    rule: str | None
    start_level: float | None
    end_level: float | None
    schedule: str | Sequence[float] | None
    """A name, such as "linear" or "geometric:0.97"; or a table of levels."""
    chain_trials: int | None
    chain_acceptances: int | None
    start_acceptance: float | None
    max_rejections: int | None
    noise: str
    noise_deviation: float | None
    noise_variance: float | None
    anneal_noise: bool


def check_budget(time: float | None, trials: int | None) -> None:
    if time is not None and trials is not None:
        raise ValueError("give time or trials, not both")
    if time is not None and not 0 <= time < 1e9:
        raise ValueError(f"time must be a number of seconds, not {time}")


def check_one_run(options: Options, search: str) -> None:
    if options.get("runs") not in (None, 1) or options.get("executor") is not None:
        raise TypeError(f"{search} has one state, so it takes neither runs nor an executor")


def convert(options: Options) -> dict[str, Any]:
    """The fields of a request."""
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unknown options: {', '.join(sorted(unknown))}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None and name not in OWN}
    check_budget(given.get("time"), given.get("trials"))
    given |= {name: integer(name, given[name], *limits) for name, limits in INTEGERS.items() if name in given}
    if not isinstance(given.get("schedule", ""), str):
        given["schedule"] = np.array(given["schedule"], np.float64).ravel().tolist()
    return given | {"anneal_noise": bool(given.get("anneal_noise"))}
