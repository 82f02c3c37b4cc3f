"""A dimod sampler that can stand in for dwave-samplers' SimulatedAnnealingSampler."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from time import perf_counter_ns
from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from ._checks import choice, integer
from ._models import Model
from ._options import Options, Progress
from ._quadratic import sample_spins, solve_spins
from ._runs import independent_seeds
from ._search import Report

REPLICAS = 64
SWEEPS = 1000
SCHEDULES = ("geometric", "linear", "custom")
# The library reads this many levels of a schedule.
STEPS = 256
# What dwave-samplers reports when there is nothing to anneal.
NOMINAL_BETAS = [0.1, 1.0]


Read = tuple[NDArray[np.uint8], Report | None]


def _search(model: Model, options: Options, seed: int, start: NDArray[np.bool_]) -> Read:
    seeded: Options = {**options, "seed": seed}
    found = solve_spins(model, warm_start=start, **seeded)
    return found.assignment, found.report


def _draw(model: Model, beta: float, sweeps: int, seed: int, start: NDArray[np.bool_]) -> Read:
    """The last state of a chain at one temperature."""
    if beta == 0:
        return np.random.default_rng(seed).integers(2, size=len(start), dtype=np.uint8), None
    chain = sample_spins(model, 1, level=1 / beta, sweeps=sweeps, burn_in=0, seed=seed, warm_start=start)
    return chain.assignments[0], None


def _cooling(
    kind: str, beta_range: Sequence[float] | None, schedule: Sequence[float] | None, hottest: float
) -> Options:
    """The options for a schedule of betas. A beta of zero stands for the `hottest` temperature."""
    choice("beta_schedule_type", kind, SCHEDULES)
    if (kind == "custom") != (schedule is not None):
        raise ValueError("beta_schedule goes with beta_schedule_type='custom'")
    if schedule is None and beta_range is None:
        return {}
    betas = np.array(beta_range if schedule is None else schedule, np.float64)
    if betas.ndim != 1 or not (len(betas) == 2 if schedule is None else len(betas)) or not (betas >= 0).all():
        raise ValueError("betas must not be negative, and beta_range must be two")
    if kind == "geometric" and not betas.all():
        raise ValueError("a geometric beta_range must be above zero")

    if schedule is None and 0 < betas[0] <= betas[1]:
        # A level that is linear in beta is Szu's fast schedule.
        curve = "geometric" if kind == "geometric" else "fast"
        return {"schedule": curve, "start_level": 1 / betas[0], "end_level": 1 / betas[1]}
    if schedule is None:
        betas = (np.geomspace if kind == "geometric" else np.linspace)(betas[0], betas[1], STEPS)
    return {"schedule": [1 / beta if beta else hottest for beta in betas]}


def _sweeps(num_sweeps: int | None, per_beta: int, schedule: Sequence[float] | None) -> int:
    per_beta = integer("num_sweeps_per_beta", per_beta, 1)
    if num_sweeps is None:
        return SWEEPS if schedule is None else max(SWEEPS, len(schedule) * per_beta)
    if integer("num_sweeps", num_sweeps) % per_beta:
        raise ValueError("num_sweeps must be a multiple of num_sweeps_per_beta")
    return int(num_sweeps)


@contextmanager
def _spreading(executor: Executor | None, threads: int | None, options: Options) -> Iterator[Callable[..., Any]]:
    """Gives the `map` that runs the reads. Reads on threads of our own are cancelled on the way out."""
    if threads is None or integer("threads", threads, 1) == 1:
        yield executor.map if executor else map
        return
    if executor:
        raise ValueError("give an executor or threads, not both")

    def check(_progress: Progress) -> None:
        if done.is_set():
            raise StopIteration

    done, pool = threading.Event(), ThreadPoolExecutor(threads)
    options["progress"] = check
    try:
        yield pool.map
    finally:
        done.set()
        pool.shutdown(cancel_futures=True)


class DemonSampler(dimod.Sampler, dimod.Initialized):  # type: ignore[misc]
    """Each read is an independent search by 64 replicas, and gives the best state that it met.

    At a fixed beta, each read is instead a sample at that temperature, from a chain of its own.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        names = (
            "num_reads num_sweeps num_sweeps_per_beta seed initial_states initial_states_generator beta_range "
            "beta_schedule interrupt_function randomize_order proposal_acceptance_criteria executor threads"
        )
        return {name: [] for name in names.split()} | {"beta_schedule_type": ["beta_schedule_options"]}

    @property
    def properties(self) -> dict[str, Any]:
        return {"replicas": REPLICAS, "beta_schedule_options": ("linear", "geometric", "custom")}

    def sample(
        self,
        bqm: Any,
        beta_range: Sequence[float] | None = None,
        num_reads: int | None = None,
        num_sweeps: int | None = None,
        num_sweeps_per_beta: int = 1,
        beta_schedule_type: str = "geometric",
        seed: int | None = None,
        interrupt_function: Callable[[], bool] | None = None,
        beta_schedule: Sequence[float] | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        randomize_order: bool = False,
        proposal_acceptance_criteria: str = "Metropolis",
        *,
        executor: Executor | None = None,
        threads: int | None = None,
        **unknown: Any,
    ) -> Any:
        """Minimises `bqm`, or samples it if all the betas are the same. An `executor` or a number of `threads`
        spreads the reads, and does not change them. The default `num_sweeps` is 1000.

        `randomize_order` and `proposal_acceptance_criteria` are checked and change nothing: a sweep has a fixed order,
        and demons accept its flips. `num_sweeps_per_beta` only multiplies the length of a `beta_schedule`.
        """
        began = perf_counter_ns()
        self.remove_unknown_kwargs(**unknown)
        choice("proposal_acceptance_criteria", proposal_acceptance_criteria.lower(), ("metropolis", "gibbs"))
        if interrupt_function and not callable(interrupt_function):
            raise TypeError("interrupt_function must be a function")

        # Random initial states are what spreads the reads over tied ground states.
        state_seed = independent_seeds(seed, 1)[0] % (1 << 32)
        parsed = self.parse_initial_states(bqm, initial_states, initial_states_generator, num_reads, state_seed)
        labels, starts = list(parsed.initial_states.variables), parsed.initial_states.record.sample > 0
        linear, (rows, columns, weights), _ = bqm.to_numpy_vectors(labels)
        pairs = np.concatenate([np.column_stack([rows, columns]), np.arange(len(labels)).repeat(2).reshape(-1, 2)])
        weights = np.concatenate([weights, linear]).astype(np.float64)
        model = Model(bqm.vartype.name.lower(), pairs, weights, variables=len(labels))

        options = _cooling(beta_schedule_type, beta_range, beta_schedule, hottest=100 * float(np.abs(weights).sum()))
        sweeps = _sweeps(num_sweeps, num_sweeps_per_beta, beta_schedule)
        options["trials"] = sweeps * REPLICAS * len(labels)
        given = beta_range if beta_schedule is None else beta_schedule
        betas = np.unique([] if given is None else given)
        one_read = partial(_draw, model, betas[0], sweeps) if len(betas) == 1 else partial(_search, model, options)
        reads, reports, prepared = [], [], perf_counter_ns()
        with _spreading(executor, threads, options) as spread:
            for read, report in spread(one_read, independent_seeds(seed, parsed.num_reads), starts):
                reports += [report] if report else []
                reads.append(read)
                if interrupt_function and interrupt_function():
                    break
        sampled = perf_counter_ns()

        if beta_range is None and beta_schedule is None:
            levels = reports[0].start_level, reports[0].end_level
            beta_range = [1 / level for level in levels] if all(levels) else list(NOMINAL_BETAS)
        info: dict[str, Any] = {"beta_range": beta_range, "beta_schedule_type": beta_schedule_type}
        if warnings := sorted({warning for report in reports for warning in report.warnings}):
            info["warnings"] = warnings
        values = np.array(reads, np.int8).reshape(len(reads), len(labels))
        samples = (2 * values - 1 if bqm.vartype is dimod.SPIN else values, labels)
        sampleset = dimod.SampleSet.from_samples_bqm(samples, bqm, info=info)
        sampleset.info["timing"] = {
            "preprocessing_ns": prepared - began,
            "sampling_ns": sampled - prepared,
            "postprocessing_ns": perf_counter_ns() - sampled,
        }
        return sampleset
