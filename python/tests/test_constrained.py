"""Constrained models beside dimod's exact solver; and penalties that dimod has written."""

import itertools
import json
import os
import subprocess

import demon_opt as demon
import dimod
import numpy as np
import pytest
from demon_opt.dimod import DemonCQMSampler, DemonSampler


def random_cqm(seed, for_a_file=False):
    rng = np.random.default_rng(seed)
    xs = [*dimod.Binaries("abcd"), dimod.Integer("i", lower_bound=-2, upper_bound=3), dimod.Integer("j", upper_bound=2)]
    xs += [] if for_a_file else list(dimod.Spins("st"))
    cqm = dimod.CQM()
    products = itertools.combinations_with_replacement(xs, 2)
    cqm.set_objective(sum(rng.normal() * u * v for u, v in products) + sum(rng.normal() * x for x in xs) + 1.5)
    cqm.add_discrete("abc", label="pick")
    for number, sense in enumerate(("<=", ">=", "==")):
        lhs = sum(rng.integers(-4, 5) / rng.choice([1, 10]) ** (sense != "==") * x for x in xs) + 1
        cqm.add_constraint(lhs, sense, rng.integers(-3, 4), label=f"c{number}")
    if not for_a_file:
        cqm.add_constraint(xs[4] + xs[6] >= 2.5, label="soft", weight=1.5)
        cqm.add_constraint(xs[0] + xs[3] + xs[7] == 2, label="squared", weight=0.7, penalty="quadratic")
    return cqm


def exact(cqm):
    """The least feasible energy, if there is one."""
    record = dimod.ExactCQMSolver().sample_cqm(cqm).record
    return min(record.energy[record.is_feasible], default=None)


@pytest.mark.parametrize("seed", range(30))
def test_the_sampler_agrees_with_the_exact_solver(seed):
    cqm = random_cqm(seed)
    found, least = DemonCQMSampler().sample_cqm(cqm, trials=30_000, seed=seed), exact(cqm)
    assert found.first.is_feasible == (least is not None)
    if least is not None:
        assert found.first.energy == pytest.approx(least)
    labels = found.info["constraint_labels"]
    broken = [label for label, holds in zip(labels, found.first.is_satisfied, strict=True) if not holds]
    assert found.info["violated"] == [label for label in broken if label not in ("soft", "squared")]


@pytest.mark.parametrize("seed", range(8))
def test_the_command_reads_what_dimod_writes(seed):
    cqm, command = random_cqm(seed, for_a_file=True), [os.environ.get("DEMON_COMMAND", "demon"), "lp", "-", "--json"]
    done = subprocess.run(command, input=dimod.lp.dumps(cqm), capture_output=True, text=True, check=False)
    found, least = json.loads(done.stdout), exact(cqm)
    assert (found["feasible"], done.returncode) == ((False, 3) if least is None else (True, 0))
    assert found["energy"] == pytest.approx(
        cqm.objective.energy(dict(zip(found["labels"], found["assignment"], strict=True)))
    )
    assert least is None or found["energy"] == pytest.approx(least)


def test_reads_share_the_time_and_a_model_may_be_empty():
    found = DemonCQMSampler().sample_cqm(dimod.generators.random_knapsack(20, seed=1), 0.05, num_reads=3, threads=2)
    assert list(found.record.is_feasible) == [True] * 3
    assert DemonCQMSampler().sample_cqm(dimod.CQM()).record.is_feasible.all()


def test_what_is_not_supported_is_refused_by_name():
    x, y = dimod.Binaries("xy")
    with pytest.raises(ValueError, match="unbounded: the variable 'n'"):
        DemonCQMSampler().sample_cqm(cqm_of(-dimod.Integer("n")))
    cqm = cqm_of(x + y)
    cqm.add_constraint(x * y == 1, label="both")
    with pytest.raises(ValueError, match="'both' is quadratic"):
        DemonCQMSampler().sample_cqm(cqm)


def cqm_of(objective):
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    return cqm


def test_an_infeasible_result_names_its_constraints_and_has_no_value_on_the_way():
    model, seen = demon.ConstrainedModel(2, linear=[1, 2]), []
    model.add_constraint([0], equal=1)
    model.add_constraint([0, 1], at_least=3, label="too much")
    found = demon.solve_constrained(model, target=99, progress=lambda now: seen.append(now.value))
    assert (found.feasible, found.violated, found.report.warnings) == (False, ("too much",), ("infeasible",))
    assert found.report.stop != "target" and set(seen) == {np.inf}


def test_an_assignment_is_the_cheapest_permutation():
    flows, distances, costs = np.random.default_rng(0).random((3, 7, 7))
    every = map(list, itertools.permutations(range(7)))
    least, places = min(((flows * distances[np.ix_(p, p)]).sum() + costs[range(7), p].sum(), p) for p in every)
    found = demon.solve_qap(flows, distances.T.copy().T, costs=costs, threads=2)
    assert (found.energy, found.assignment.tolist()) == (pytest.approx(least), places)
    with pytest.raises(ValueError, match="distances must have the shape"):
        demon.solve_qap(flows, distances[1:])


def test_a_read_of_a_qubo_with_penalties_is_as_good_as_the_constrained_search():
    cqm, rng = dimod.CQM(), np.random.default_rng(1)
    xs = list(dimod.Binaries(range(60)))
    cqm.set_objective(-dimod.quicksum(int(rng.integers(100)) * x for x in xs))
    cqm.add_constraint(dimod.quicksum(int(rng.integers(1, 100)) * x for x in xs) <= 1200)
    hidden = DemonSampler().sample(dimod.cqm_to_bqm(cqm)[0], seed=0)
    assert hidden.first.energy == DemonCQMSampler().sample_cqm(cqm, seed=0).first.energy
