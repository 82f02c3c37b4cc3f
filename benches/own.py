"""Problems that are only a cost function, beside an annealer that is tuned for each, and beside simanneal."""

import ctypes
import random
import subprocess
from functools import cache
from math import isfinite
from pathlib import Path
from statistics import fmean, median
from tempfile import mkdtemp
from typing import Any

from harness import ROOT, table
from simanneal import Annealer

NAMES = ["Tardiness with set-ups", "Keyboard", "Channels", "Seating", "p-median", "Appliances under a cap"]
ORDER, CHOICES, SUBSET = range(3)
TRIALS = 30_000
INSTANCE = 2
SEEDS, TUNING_SEEDS, SLOW_SEEDS = range(40), range(100, 108), range(10)
# Where tuning starts: the first temperature of each problem, and the mixes of moves that it chooses from.
FIRST_GUESSES = [1000, 0.02, 0.1, 5, 1, 5]
MIXES = [(0, 0), (0.5, 0), (0.4, 0.3), (0, 0.3), (0.2, 0.2)]
PENALTY = 25


@cache
def library() -> Any:
    built, shared = subprocess.check_output(ROOT / "capi" / "build.sh", text=True).strip(), Path(mkdtemp()) / "own.so"
    flags = ["-O3", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", f"-I{ROOT}/include", f"-Wl,-rpath,{built}"]
    subprocess.run(["cc", *flags, ROOT / "benches" / "own.c", f"-L{built}", "-ldemon", "-lm", "-o", shared], check=True)
    loaded = ctypes.CDLL(str(shared))
    loaded.cost.restype = loaded.annealed.restype = loaded.ours.restype = ctypes.c_double
    return loaded


def annealed(tuning: list[float], seeds: range) -> float:
    return fmean(library().annealed((ctypes.c_double * 5)(*tuning), TRIALS, seed) for seed in seeds)


def tuned(problem: int) -> list[float]:
    """The two temperatures, the mix and the penalty that a search by coordinates finds best, on seeds of its own."""
    score = cache(lambda *tuning: annealed(list(tuning), TUNING_SEEDS))
    best = [FIRST_GUESSES[problem], FIRST_GUESSES[problem] / 20, 0, 0, PENALTY]
    for factor in (2.5, 1.6):
        best = min(([*best[:2], *mix, best[4]] for mix in MIXES), key=lambda tuning: score(*tuning))
        for at, step in [(at, step) for at in (0, 1, 4) for step in (factor, 1 / factor)]:
            while score(*(other := [*best[:at], best[at] * step, *best[at + 1 :]])) < score(*best):
                best = other
    return best


class Untuned(Annealer):  # type: ignore[misc]
    """With its default temperatures, the plainest move, and a fixed penalty."""

    steps, updates, copy_strategy = TRIALS, 0, "slice"

    def __init__(self, shape: list[int], seed: int) -> None:
        random.seed(seed)
        self.space, items, self.entries, *self.sizes = shape
        self.least = float("inf")
        choices = [random.randrange(size) for size in self.sizes[:items]]
        super().__init__(choices if self.space == CHOICES else random.sample(range(items), items))

    def move(self) -> None:
        i, j = random.randrange(self.entries), random.randrange(self.entries * (self.space == SUBSET), len(self.state))
        if self.space == CHOICES:
            self.state[i] = random.randrange(self.sizes[i])
        else:
            self.state[i], self.state[j] = self.state[j], self.state[i]

    def energy(self) -> float:
        violation = ctypes.c_double()
        cost: float = library().cost((ctypes.c_uint32 * len(self.state))(*self.state), ctypes.byref(violation))
        self.least = self.least if violation.value else min(self.least, cost)
        return cost + PENALTY * violation.value

    def result(self) -> float:
        self.anneal()
        return self.least


def six_problems() -> list[str]:
    rows = []
    for problem, name in enumerate(NAMES):
        library().choose(problem, INSTANCE, shape := (ctypes.c_uint32 * 123)())
        reference = annealed(tuned(problem), SEEDS)
        settings = [(TRIALS, False), (TRIALS, True), (TRIALS // 10, False)]
        means = [fmean(library().ours(trials, seed, start) for seed in SEEDS) for trials, start in settings]
        means.append(fmean(Untuned(list(shape), seed).result() for seed in SLOW_SEEDS))
        rows.append(
            [name, *(f"{mean / reference - 1:+.2%}" if isfinite(mean) else "some infeasible" for mean in means)]
        )
    return table(
        "Above the tuned annealer | demon | From a lopsided start | In a tenth of the trials | simanneal", rows
    )


def trial_time() -> list[str]:
    runs = []
    for seed in SLOW_SEEDS:
        library().time_trials(seed, nanoseconds := (ctypes.c_double * 2)())
        runs.append([*nanoseconds, nanoseconds[0] / nanoseconds[1]])
    row = ["An order of 30", *(f"{median(column):.1f}" for column in zip(*runs, strict=True))]
    return table("The library's own time | ns a trial | ns a plain 2-opt trial | Ratio", [row])
