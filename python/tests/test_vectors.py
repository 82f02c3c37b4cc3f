"""ffi-tests/vectors.def, made as vectors.c makes it."""

import re
from functools import partial
from pathlib import Path

import demon_opt as demon
import numpy as np
import pytest

TEXT = (Path(__file__).parents[2] / "ffi-tests" / "vectors.def").read_text()
# The package does not offer lattices, or continuous problems on integers.
ROWS = re.findall(r"^VECTOR\((?!lattice|continuous)(.*)\)$", TEXT, re.MULTILINE)
SCHEDULES = {"geometric_by": "geometric:0.97", "polynomial": "polynomial:0.5", "adaptive": "adaptive:2"}


class Partition:
    def __init__(self, numbers):
        self.numbers = numbers

    def energy(self):
        return abs(sum(self.numbers))

    def propose(self, rng, demon):
        self.pending = rng.below(len(self.numbers))
        return abs(sum(self.numbers) - 2 * self.numbers[self.pending]) - self.energy()

    def commit(self):
        self.numbers[self.pending] *= -1

    def keep_best(self):
        self.best = [number < 0 for number in self.numbers]


def in_space(problem, size, draw, options):
    if problem == "box":
        box = demon.Box([-2, -1], [3, 4])
        found = demon.minimize(lambda x, _: abs(1 - x[0]) + abs(x[1] - x[0] * x[0]), box, **options)
        return int(found.value), found.x.view(np.uint32)
    numbers = [draw(1000) for _ in range(100)]

    def scattered(x, _):
        cost = sum(numbers[(7 * entry + at * at) % 100] for at, entry in enumerate(x)) / 7
        return (cost, sum(x) - size) if problem == "choices" else cost

    spaces = {
        "order": demon.Permutation(size),
        "subset": demon.Subset(50, size),
        "choices": demon.Choices([9, 2, 7, 5, 9, 3, 8, 6]),
    }
    found = demon.minimize(scattered, spaces[problem], **options)
    return found.report.accepted, found.x


def with_fleet(is_rich, size, draw, options):
    points, loads, windows, prizes = [], [], [], []
    for place in range(size):
        points.append([draw(1000), draw(1000)])
        loads.append(0 if place < 3 else 1 + draw(90) / 7)
        windows.append([0, 9999] if place < 3 else [opens := draw(600), opens + 500])
        prizes.append(300 + draw(900))
    vans = [demon.Vehicle(count=3, capacity=20), demon.Vehicle(count=1, capacity=35, fixed_cost=90)]
    rich = {"windows": windows, "prizes": prizes, "speed": 1.7, "shipments": [[2, 1]]} if is_rich else {}
    found = demon.solve_routes(points, round="nearest", deliveries=loads, vehicles=vans, **rich, **options)
    served = [stop + 100 * number for number, route in enumerate(found.routes) for stop in route]
    return found.report.energy, [*served, 0, *sorted([*found.unserved, *found.declined]), found.report.accepted]


def run(problem, size, draw, options):
    def table(rows, columns, bound=1000):
        return np.array([draw(bound) for _ in range(rows * columns)]).reshape(rows, columns)

    if problem in ("order", "subset", "choices", "box"):
        return in_space(problem, size, draw, options)
    if problem.endswith("fleet"):
        return with_fleet(problem == "rich_fleet", size, draw, options)
    if problem == "custom":
        partition = Partition([1 + draw(100000) for _ in range(size)])
        return demon.solve_custom(partition, **options).energy, partition.best
    if problem == "machine":
        machine = demon.Machine(size, 3)
        report = machine.train(table(10, size, 2), epochs=options["trials"] // 10, seed=options["seed"])
        return report.energy, machine.to_bytes()
    if problem == "knapsack":
        clashes, values, weights = np.array([(draw(100) / 7, draw(1000) / -13, draw(1000) / 13) for _ in range(size)]).T
        pairs = [(item, (item + 1) % size) for item in range(size)]
        model = demon.ConstrainedModel(size, linear=values, pairs=pairs, weights=clashes)
        model.add_constraint(range(size), weights, at_least=0, at_most=200)
        found = demon.solve_constrained(model, **options)
        return found.report.energy, [*found.assignment, found.report.accepted]
    if problem == "job":
        *lines, start = np.split(table(3 * size + 1, 2), range(3, 3 * size + 1, 3))
        kinds = [demon.Stroke, partial(demon.Stroke, reversible=False), demon.Loop]
        items = [kinds[at % 3](line, group=int(2 * at >= size)) for at, line in enumerate(lines)]
        found = demon.solve_job(items, start=start[0], rounded=True, **options)
        return found.report.energy, 3 * found.order + found.entries
    if problem == "qap":
        found = demon.solve_qap(both := table(size, size, 2), both, **options)
        return found.report.energy, found.assignment
    if problem == "spins" or problem.endswith("_sampler"):
        terms = np.array([(at % size, draw(size), draw(11) - 5) for at in range(30)])
        model = demon.Model("spin", terms[:, :2], terms[:, 2])
        if problem == "spins":
            found = demon.solve_spins(model, **options)
            return found.energy, found.assignment
        settings = {"sweeps": options["trials"], "seed": options["seed"], "method": problem.removesuffix("_sampler")}
        samples = demon.sample_spins(model, 1, level=4, burn_in=0, **settings)
        return samples.energies[0], samples.assignments[0]
    if problem == "asymmetric":
        tour = demon.solve_tour(matrix=table(size, size), **options)
    elif problem in ("real", "globe"):
        tour = demon.solve_tour(table(size, 2) / 13, metric="geo" if problem == "globe" else "euclidean", **options)
    else:
        route = {"start": 5, "end": 2} if problem == "open" else {"moves": problem}
        tour = demon.solve_tour(table(size, 2), rounded=True, **route, **options)
    return tour.report.energy, tour.order


@pytest.mark.parametrize("row", ROWS)
def test_vector(row):
    problem, size, rule, schedule, seed, trials, energy, checksum = row.split(", ")
    state = int(seed)

    def draw(bound):
        nonlocal state
        state = (state * 1664525 + 1013904223) % 2**32
        return (state >> 8) % bound

    schedule = (SCHEDULES | {"none": None, "table": [300, 100, 30, 0]}).get(schedule, schedule)
    options = {"seed": int(seed), "trials": int(trials), "rule": None if rule == "none" else rule, "schedule": schedule}
    found, solution = run(problem, int(size), draw, options)
    # The core lists a tour of plain moves from any city, and the package from city 0.
    turns = range(int(size) if problem in ("uniform", "distance", "three_opt") else 1)
    folded = [
        sum(int(value) * 31**place for place, value in enumerate(reversed(turned))) % 2**32
        for turned in ([*solution[turn:], *solution[:turn]] for turn in turns)
    ]
    assert found == int(energy) and int(checksum) in folded
