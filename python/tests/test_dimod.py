"""The dimod sampler, by dimod's own tests; and reads spread over executors."""

import unittest
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import dimod
import dimod.testing
import numpy as np
import pytest
from demon_opt.dimod import DemonSampler
from distributed import Client, LocalCluster

GLASS = dimod.generators.ran_r(5, 60, seed=1)


@dimod.testing.load_sampler_bqm_tests(DemonSampler)
class TestByDimod(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(DemonSampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "settings",
    [{}, {"beta_range": (0.1, 9)}, {"beta_schedule_type": "custom", "beta_schedule": [0.1, 1, 9]}],
)
def test_reads_reach_the_exact_ground_state(vartype, settings):
    bqm = dimod.generators.gnp_random_bqm(
        list("abcdefghijkl"), 0.6, vartype, random_state=2, bias_generator=np.random.default_rng(3).standard_normal
    )
    reads = DemonSampler().sample(bqm, num_reads=3, num_sweeps=200, seed=0, **settings)
    assert reads.record.energy == pytest.approx([dimod.ExactSolver().sample(bqm).first.energy] * 3)


def test_no_sweeps_give_back_the_initial_states():
    bqm = dimod.BQM({"a": 1, "b": -1}, {("a", "b"): 2}, 0, "SPIN")
    states = [{"b": -1, "a": 1}, {"b": 1, "a": 1}]
    assert [
        dict(read) for read in DemonSampler().sample(bqm, num_sweeps=0, initial_states=states).samples(sorted_by=None)
    ] == states


def reads(executor):
    return DemonSampler().sample(GLASS, num_reads=6, num_sweeps=1, seed=5, executor=executor).record.sample.tolist()


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_changes_no_read(pool):
    with pool(2) as executor:
        assert reads(executor) == reads(None)
    assert len({tuple(read) for read in reads(None)}) > 1


def test_a_dask_cluster_changes_no_read():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert reads(client.get_executor()) == reads(None)
