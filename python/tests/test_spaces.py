"""Cost functions, ask and tell, real energies, and what a machine says of a pattern."""

import itertools

import demon_opt as demon
import numpy as np
import pytest
from demon_opt.sklearn import BernoulliRBM
from sklearn import neural_network
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

TABLE = np.random.default_rng(0).random((7, 7))


def assigned(x):
    return TABLE[range(len(x)), x].sum()


@pytest.mark.parametrize(
    ("space", "states", "cost"),
    [
        (demon.Permutation(7), itertools.permutations(range(7)), assigned),
        (demon.Choices([3, 7, 1, 5]), itertools.product(range(3), range(7), [0], range(5)), assigned),
        (demon.Subset(7, 3), itertools.combinations(range(7), 3), lambda x: TABLE[x].min(axis=0).sum()),
    ],
)
def test_each_space_matches_brute_force(space, states, cost):
    calls = []
    found = demon.minimize(lambda x: calls.append(x) or cost(x), space, trials=2000)
    assert found.value == cost(found.x) == min(cost(list(state)) for state in states)
    assert len(calls) == found.report.trials == 2000


def test_a_box_with_a_violation_on_two_threads_and_on_the_clock():
    def cost(x):
        return x.sum(), np.hypot(*x) - 1

    found = demon.minimize(cost, demon.Box([-2, -2], 2), trials=1500, threads=2)
    assert found.feasible and found.value == pytest.approx(-(2**0.5), abs=1e-5) and found.report.trials == 3000
    told = []
    found = demon.minimize(cost, demon.Box([-2, -2], 2), time=0.05, progress=told.append)
    assert found.report.stop == "deadline" and told[-1].value == found.value


def test_an_incremental_cost_is_checked():
    def cost(x, trial, factor=1):
        if trial.changed is None:
            return assigned(x)
        return trial.previous_cost + factor * sum(TABLE[i, x[i]] - TABLE[i, trial.previous[i]] for i in trial.changed)

    found = demon.minimize(cost, demon.Permutation(7), trials=2000)
    assert found.value == assigned(found.x)
    with pytest.raises(demon.DemonError, match="delta is wrong"):
        demon.minimize(lambda x, trial: cost(x, trial, 2), demon.Permutation(7))


def test_ask_and_tell():
    search = demon.AskTell(demon.Box([0, 0], [1, 5]), start=[1, 1], trials=40)
    with pytest.raises(demon.DemonError, match="ask first"):
        search.tell(1)
    assert search.ask().tolist() == search.ask().tolist() == [1, 1]
    while (x := search.ask()) is not None:
        search.tell(((x - [0.2, 3]) ** 2).sum())
    assert search.best.x == pytest.approx([0.2, 3]) and search.best.report.trials == 40


@pytest.mark.parametrize(
    ("space", "options", "complaint"),
    [
        (demon.Subset(2, 3), {}, "space is empty"),
        (demon.Permutation(2), {"start": [0, 0]}, "warm start"),
        (demon.Permutation(2), {"start": [0.5, 1]}, "whole numbers"),
        (demon.Permutation(2), {"trials": 0}, "at least 1"),
        (demon.Box(1, 0), {}, "above its upper"),
        (demon.Box(0, np.inf), {}, "infinite"),
        (demon.Box(0, 1), {"rule": "greedy"}, "no effect"),
        (demon.Box(0, 1), {}, "must be a number"),
        ([(0, 1)], {}, "space must be"),
    ],
)
def test_bad_input_names_its_cause(space, options, complaint):
    with pytest.raises((ValueError, TypeError), match=complaint):
        demon.minimize(lambda x: None, space, **options)


class Walk:
    """Its first energy is the integer 0, and the rest are floats."""

    def __init__(self, factor):
        self.at, self.factor = 0, factor

    def energy(self):
        return self.at and (self.at / 10 - 1) ** 2 - 1

    def propose(self, rng, demon):
        self.next = self.at + 2 * rng.below(2) - 1
        return self.factor * ((self.next / 10 - 1) ** 2 - 1 - self.energy())

    def commit(self):
        self.at = self.next

    def keep_best(self):
        self.best = self.at


def test_own_moves_may_be_real_and_are_checked():
    assert demon.solve_custom(walk := Walk(1), trials=2000).energy == pytest.approx(-1, abs=1e-14) and walk.best == 10
    with pytest.raises(demon.DemonError, match="delta is wrong"):
        demon.solve_custom(Walk(3))


@pytest.mark.parametrize("links", ["restricted", "full"])
def test_a_machines_measures_match_brute_force(links):
    machine, rng = demon.Machine(4, 3, links), np.random.default_rng(1)
    for i, j in itertools.combinations_with_replacement(range(7), 2):
        if links == "full" or i == j or i < 4 <= j:
            machine.set_weight(i, j, rng.normal())
    states = np.array(list(itertools.product([0, 1], repeat=7)))
    energies = -np.einsum("si,ij,sj->s", states, np.triu(machine.weights()), states)
    weights, patterns = np.exp(-energies).reshape(16, 8), states[::8, :4]
    marginal = weights.sum(axis=1)
    assert machine.energy(states) == pytest.approx(energies)
    assert machine.free_energy(patterns) == pytest.approx(-np.log(marginal))
    assert machine.features(patterns) == pytest.approx(weights @ states[:8, 4:] / marginal[:, None])
    assert machine.log_likelihood(patterns) == pytest.approx(np.log(marginal / marginal.sum()))
    conditionals = [marginal[5] / (marginal[5] + marginal[5 ^ bit]) for bit in (1, 2, 4, 8)]
    assert machine.pseudo_likelihood(patterns[5]) == pytest.approx(np.log(conditionals).sum())
    with pytest.raises(demon.DemonError, match="more than 20"):
        demon.Machine(21, 21).log_likelihood([0] * 21)


def test_the_transformer_stands_in_for_scikit_learns():
    images, digits = load_digits(return_X_y=True)
    ours, theirs = (
        make_pipeline(kind(40, random_state=0), LogisticRegression(max_iter=500)).fit(images[::2] / 16, digits[::2])
        for kind in (BernoulliRBM, neural_network.BernoulliRBM)
    )
    assert ours.score(images[1::2] / 16, digits[1::2]) > theirs.score(images[1::2] / 16, digits[1::2]) - 0.02
    theirs[0].components_, theirs[0].intercept_hidden_ = ours[0].components_, ours[0].intercept_hidden_
    assert ours[0].transform(images[:9] / 16) == pytest.approx(theirs[0].transform(images[:9] / 16))
    assert ours[0].partial_fit(images[:9] / 16).gibbs(images[0] / 16).shape == (64,)
    assert ours[0].score_samples(images[:3] / 16).shape == (3,)
