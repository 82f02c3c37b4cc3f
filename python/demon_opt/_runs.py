"""Independent runs of one request, of which the best counts."""

from collections.abc import Generator
from concurrent.futures import Executor, Future, wait
from typing import Any

import numpy as np

from . import _native
from ._checks import integer

Answer = dict[str, Any]
Ending = tuple[Answer, BaseException | None]

# Ctrl-C does not interrupt a wait on every system, so each is this short.
PATIENCE = 0.1


def independent_seeds(seed: int | None, count: int) -> list[int]:
    """Seeds for runs or reads, so that two values of `seed` share none."""
    entropy = None if seed is None else integer("seed", seed, bits=64)
    return [int(word) for word in np.random.SeedSequence(entropy).generate_state(count, np.uint64)]


def seeds(first: int, runs: int) -> list[int]:
    """The first run has the seed that was given."""
    return [first, *independent_seeds(first, runs - 1)]


def run(request: dict[str, Any], callbacks: dict[str, Any]) -> Ending:
    """What an executor does, perhaps on another machine."""
    return _native.solve(request, 0.0, None, **callbacks)


def on(executor: Executor, requests: list[dict[str, Any]], callbacks: dict[str, Any]) -> Generator[Ending, None, None]:
    """The endings in the order of the requests. Closing it cancels the runs that have not begun."""
    futures: list[Future[Ending]] = []
    try:
        futures.extend(executor.submit(run, request, callbacks) for request in requests)
        for future in futures:
            while not wait([future], PATIENCE).done and not future.cancelled():
                pass
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


def value(answer: Answer) -> float:
    """The number that the search minimised, as the problem states it."""
    return float(next(answer[name] for name in ("value", "energy", "cost", "length") if name in answer))


def rank(answer: Answer) -> tuple[float, float]:
    """How far it is from feasible, and then its value."""
    faults = sum(len(answer.get(name, ())) for name in ("forbidden_legs", "unserved", "violated"))
    return faults + answer.get("violation", 0), value(answer)


def best(answers: list[Answer], solutions: int) -> Answer:
    """The first of the best, with the trials of all, and for spins so many of the best `solutions` of all."""
    chosen = min(answers, key=rank) | {name: sum(own[name] for own in answers) for name in ("trials", "accepted")}
    if "solutions" in chosen:
        distinct = {bytes(found["assignment"]): found for own in answers for found in own["solutions"]}
        chosen["solutions"] = sorted(distinct.values(), key=value)[:solutions]
    return chosen
