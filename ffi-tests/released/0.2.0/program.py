"""A program written against release 0.1.0 of the Python package, on problems with one right answer."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import demon_opt as demon
import numpy as np
from demon_opt.dimod import DemonSampler

holes = [[0, 0], [30, 40], [0, 40], [30, 0], [15, 60]]
tour = demon.solve_tour(holes, time=0.02, seed=1)
assert isinstance(tour, demon.Tour) and isinstance(tour.report, demon.Report) and demon.__version__
assert sorted(tour.order) == [0, 1, 2, 3, 4] and tour.report.stop == "deadline" and tour.report.seconds > 0
assert demon.Tour(tour.order, 1.0, demon.Report("trials", 1, 2, 3, 0.1, 4.0, 5.0)).report.end_level == 5
assert demon.solve_tour(holes, metric="chebyshev", speed=[2, 2], target=75).report.stop == "target"
assert demon.solve_tour(holes, rounded=True, start=0, end=3).length == 130
assert demon.solve_tour(holes, fixed_edges=[(0, 1)]).length == 180
assert demon.solve_tour(holes, warm_start=[0, 3, 1, 4, 2], trials=0).length == 160
assert round(demon.solve_tour([[0, 0], [0, 90], [90, 0]], metric="geo").length) == 30023

steering: demon.Options = {"rule": "randomized-bounded", "start_level": 30, "end_level": 1, "schedule": "linear"}
steering |= {"chain_trials": 50, "chain_acceptances": 20, "max_rejections": 500, "trials": 2000}
steering |= {"noise": "uniform", "noise_deviation": 0.1}
assert demon.solve_tour(holes, moves="distance", radius=100, **steering).length == 160

table = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
assert demon.solve_tour(matrix=table, start=2, open=True).order.tolist() == [2, 0, 1]
assert demon.solve_tour(cost=lambda a, b: table[a][b], cities=3).length == 3
try:
    demon.solve_tour(holes, start=9)
    raise SystemExit("a start that does not exist was taken")
except demon.DemonError as error:
    assert isinstance(error, ValueError) and error.status == 6

ring = demon.Model("cut", pairs=[(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)], weights=1.0, variables=5, offset=0.5)
spins = demon.solve_spins(ring, solutions=2)
assert isinstance(spins, demon.Spins) and spins.energy == -3.5 and spins.energies.tolist() == [-3.5, -3.5]
qubo = demon.Model.from_matrix("binary", [[-2, 1], [0, -3]])
assert demon.solve_spins(qubo, clamps=[0, demon.FREE], warm_start=[0, 0], rule="greedy").assignment.tolist() == [0, 1]
samples = demon.sample_spins(qubo, 4, level=0.01, sweeps=2, burn_in=10, method="gibbs", seed=1)
assert isinstance(samples, demon.Samples) and samples.assignments.tolist() == [[1, 1]] * 4

with ThreadPoolExecutor() as executor:
    reads = DemonSampler().sample_ising({"a": 1}, {"ab": -1}, num_reads=3, seed=1, executor=executor)
assert reads.first.energy == -2 and len(reads) == 3

machine = demon.Machine(visible=4, hidden=2)
machine.train([[1, 1, 0, 0], [0, 0, 1, 1]], epochs=20_000, rate=1, batch=16, sweeps=2, seed=1)
assert machine.complete([1, demon.FREE, 0, demon.FREE]).tolist() == [1, 1, 0, 0]
assert pickle.loads(pickle.dumps(machine)).to_bytes() == machine.to_bytes()

# The model file of version 1 holds these weights, with the biases on the diagonal.
stored = demon.Machine.load(Path(__file__).with_name("version1.model"))
assert (stored.visible, stored.units) == (2, 3)
assert np.array_equal(stored.weights(), [[20, 0, 1.25], [0, -20, -0.5], [1.25, -0.5, 0.75]])


class Walk:
    at = next = best = 0

    def energy(self) -> int:
        return abs(self.at - 42)

    def propose(self, rng: demon.Rng, demon: int) -> int:
        self.next = self.at + 2 * rng.below(2) - 1
        return abs(self.next - 42) - self.energy()

    def commit(self) -> None:
        self.at = self.next

    def keep_best(self) -> None:
        self.best = self.at


walk = Walk()
assert demon.solve_custom(walk, target=0).energy == 0 and walk.best == 42
