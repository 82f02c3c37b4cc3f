"""A 64 x 16 restricted machine on the digits, beside scikit-learn's."""

from statistics import fmean
from time import perf_counter

import demon_opt
import numpy as np
from harness import DATA, SEEDS, table
from numpy.typing import NDArray
from scipy.special import logsumexp
from sklearn.neural_network import BernoulliRBM

Array = NDArray[np.float64]


def log_likelihood(weights: Array, visible: Array, hidden: Array, rows: Array) -> float:
    """Exact, by summing over every state of the hidden units."""
    states = np.arange(1 << 16)[:, None] >> np.arange(16) & 1
    partition = logsumexp(states @ hidden + np.logaddexp(0, states @ weights.T + visible).sum(axis=1))
    return float((rows @ visible + np.logaddexp(0, rows @ weights + hidden).sum(axis=1)).mean() - partition)


def ours(train: Array, test: Array, seed: int, epochs: int | None) -> tuple[float, float]:
    machine = demon_opt.Machine(64, 16)
    seconds, weights = machine.train(train, epochs=epochs, seed=seed).seconds, machine.weights()
    return seconds, log_likelihood(weights[:64, 64:], weights.diagonal()[:64], weights.diagonal()[64:], test)


def theirs(train: Array, test: Array, seed: int, epochs: int, rate: float) -> tuple[float, float]:
    began, machine = perf_counter(), BernoulliRBM(16, learning_rate=rate, n_iter=epochs, random_state=seed).fit(train)
    seconds = perf_counter() - began
    return seconds, log_likelihood(machine.components_.T, machine.intercept_visible_, machine.intercept_hidden_, test)


def digits() -> list[str]:
    train, test = np.split(np.loadtxt(DATA / "digits" / "digits.csv", delimiter=","), [1500])
    runs = {
        f"demon, {epochs or 'default'} epochs": [ours(train, test, seed, epochs) for seed in SEEDS]
        for epochs in (20, 50, None)
    }
    for epochs, rate in [(100, 0.05), (300, 0.02), (300, 0.01)]:
        runs[f"scikit-learn, {epochs} epochs at rate {rate}"] = [
            theirs(train, test, seed, epochs, rate) for seed in SEEDS
        ]
    rows = (
        [name, *(f"{fmean(column):.2f}" for column in zip(*results, strict=True))] for name, results in runs.items()
    )
    return table("Learner | Seconds | Log-likelihood, nats", rows)
