"""Independent runs, in one process and on executors."""

import multiprocessing
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import demon_opt as demon
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster

RNG = np.random.default_rng(4)
POINTS = RNG.random((120, 2))
WEIGHTS = RNG.normal(size=(150, 150))
FLOWS, DISTANCES = RNG.integers(9, size=(2, 14, 14))


def knapsack(**options):
    model = demon.ConstrainedModel(40, linear=-POINTS[:40, 0])
    model.add_constraint(range(40), POINTS[:40, 1], at_most=5)
    return demon.solve_constrained(model, trials=30, **options).energy


def everything(**options):
    return [
        demon.solve_tour(POINTS, trials=3, **options).length,
        demon.solve_tour(
            cost=lambda a, b: abs(a * a % 31 - b * b % 31) + abs(a - b), cities=30, trials=3, **options
        ).length,
        demon.solve_job(POINTS.reshape(60, 2, 2), trials=3, **options).length,
        demon.solve_routes(POINTS, deliveries=np.arange(120) % 7, capacity=40, trials=30, **options).cost,
        demon.solve_spins(WEIGHTS, trials=300, solutions=3, **options).energies.tolist(),
        demon.solve_qap(FLOWS, DISTANCES, trials=5, **options).energy,
        demon.minimize(np.ptp, demon.Subset(50, 5), trials=20, **options).value,
        knapsack(**options),
    ]


def test_the_best_of_more_runs_is_never_worse_and_sometimes_better():
    one, four = everything(seed=3), everything(seed=3, runs=4)
    assert everything(seed=3, runs=1) == one
    assert all(np.all(np.less_equal(best, first)) for best, first in zip(four, one, strict=True))
    assert sum(best != first for best, first in zip(four, one, strict=True)) >= 3
    assert (
        demon.solve_tour(POINTS, trials=30, runs=4).report.trials
        == 4 * demon.solve_tour(POINTS, trials=30).report.trials
    )


def test_no_executor_changes_the_result():
    expected = everything(seed=3, runs=4)
    with ThreadPoolExecutor(2) as threads:
        assert everything(seed=3, runs=4, executor=threads) == expected
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert everything(seed=3, runs=4, executor=processes) == expected
        with pytest.raises(demon.DemonError) as refusal:
            demon.solve_tour(POINTS, start=500, runs=2, executor=processes)
        assert refusal.value.status > 0
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert everything(seed=3, runs=4, executor=client.get_executor()) == expected


def test_progress_follows_the_runs_and_can_end_them():
    heard = []
    tour = demon.solve_tour(POINTS, trials=3, runs=4, progress=heard.append)
    assert [now.share for now in heard] == [0.25, 0.5, 0.75, 1] and heard[-1].value == tour.length

    def fail(error):
        def progress(_now):
            raise error

        return demon.solve_tour(POINTS, trials=3, runs=1000, progress=progress)

    first = demon.solve_tour(POINTS, trials=3).length
    assert fail(StopIteration).length == first and fail(StopIteration).report.stop == "cancelled"
    with pytest.raises(KeyboardInterrupt) as caught:
        fail(KeyboardInterrupt)
    assert caught.value.best_so_far.length == first


def test_what_cannot_be_spread_is_refused():
    with pytest.raises(ValueError, match="runs"):
        demon.solve_tour(POINTS, runs=0)
    with pytest.raises(TypeError, match="executor must"):
        demon.solve_tour(POINTS, executor=2)
    with pytest.raises(TypeError, match="runs"):
        demon.AskTell(demon.Permutation(3), runs=2)


def test_a_vendored_copy_works_without_metadata(tmp_path):
    shutil.copytree(Path(demon.__file__).parent, tmp_path / "app" / "solver")
    program = """
import importlib.metadata, pickle, sys
importlib.metadata.version = sys.modules["demon_opt"] = None
from app import solver
print(solver.__version__, solver.solve_tour(points=[[0, 0], [3, 4]]).length, repr(pickle.loads(pickle.dumps(solver.DemonError()))))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed == f"{demon.__version__} 10.0 DemonError()\n"
