"""The package as its users meet it: arrays, errors, callbacks, threads and Ctrl-C."""

import itertools
import pickle
import re
import runpy
import signal
import sys
import threading
from pathlib import Path

import demon_opt as demon
import numpy as np
import pytest

POINTS = np.random.default_rng(0).random((300, 2))


class Endless:
    at = step = 0

    def __init__(self, **overrides):
        self.__dict__.update(overrides)

    def energy(self):
        return self.at

    def propose(self, rng, demon):
        self.step = rng.below(3) - 1
        return self.step

    def commit(self):
        self.at += self.step

    def keep_best(self):
        pass


@pytest.mark.parametrize(
    "page", ["python.md", "own.md", "fleets.md", "constraints.md", "../ffi-tests/released/0.2.0/manual/snippets.md"]
)
def test_the_snippets_in_the_manual_run(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    snippets = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert len(snippets) >= 2
    Path("manual.py").write_text("\n".join(snippets), encoding="utf-8")
    runpy.run_path("manual.py")


def test_any_layout_of_an_array_gives_the_same_tour():
    tours = [demon.solve_tour(points, trials=200) for points in (POINTS, np.asfortranarray(POINTS), POINTS.tolist())]
    legs = POINTS[tours[0].order] - POINTS[np.roll(tours[0].order, 1)]
    assert all(tour.length == pytest.approx(np.linalg.norm(legs, axis=1).sum()) for tour in tours)
    one_way = np.array([[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1, 9, 9, 0]])
    assert demon.solve_tour(matrix=one_way.T).order.tolist() == [0, 3, 2, 1]
    assert demon.solve_tour(cost=lambda a, b: one_way[a, b], cities=4).length == 4
    assert demon.solve_tour(np.empty((0, 2))).length == 0


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"points": [[0, np.nan]]}, "NaN"),
        ({"points": [1, 2, 3]}, "columns"),
        ({"matrix": np.ones((2, 3))}, "square"),
        ({"points": POINTS, "warm_start": [0] * 300}, "warm start"),
        ({"points": POINTS, "start": 2**32}, "start must be"),
        ({"points": POINTS, "fixed_edges": [[0, -1]]}, "must hold integers"),
        ({"points": POINTS, "rule": "best"}, "unknown rule"),
        ({"points": POINTS, "rule": "greedy", "start_level": 1}, "no effect"),
        ({"points": POINTS, "trails": 5}, "unknown options"),
        ({"matrix": [[0, np.nan], [1, 0]]}, "NaN"),
        ({"cost": lambda a, b: np.nan, "cities": 5}, "NaN"),
        ({"cost": lambda a, b: 2**31, "cities": 20_001}, "a cost must be"),
    ],
)
def test_bad_input_names_its_cause(arguments, complaint):
    with pytest.raises((ValueError, TypeError), match=complaint):
        demon.solve_tour(**arguments)


def test_a_qubo_matrix_matches_brute_force_under_clamps():
    matrix = np.random.default_rng(1).normal(size=(10, 10))
    states = np.array([state for state in itertools.product([0, 1], repeat=10) if state[0] == 1])
    energies = np.sort(np.einsum("si,ij,sj->s", states, matrix, states)) + 2
    found = demon.solve_spins(
        demon.Model.from_matrix("binary", matrix, offset=2), clamps=[1] + [demon.FREE] * 9, solutions=3
    )
    assert found.energies == pytest.approx(energies[:3])


def test_a_machine_survives_a_file_and_a_pickle(tmp_path):
    machine = demon.Machine(2, 1, "full")
    machine.set_weight(0, 2, -1.5)
    machine.save(tmp_path / "model")
    assert pickle.loads(pickle.dumps(demon.Machine.load(tmp_path / "model"))).weights()[2].tolist() == [-1.5, 0, 0]
    with pytest.raises(demon.DemonError, match="intact"):
        demon.Machine.from_bytes(machine.to_bytes()[:-1])


@pytest.mark.parametrize("name", ["propose", "commit", "keep_best", "rollback"])
def test_an_exception_in_a_callback_reaches_the_caller(name):
    with pytest.raises(ZeroDivisionError):
        demon.solve_custom(Endless(**{name: lambda *_: 1 / 0}))


@pytest.mark.parametrize(
    "search",
    [
        lambda: demon.solve_tour(POINTS, trials=10**15),
        lambda: demon.solve_tour(cost=lambda a, b: a * b % 97, cities=50, trials=10**15),
        lambda: demon.solve_custom(Endless(), trials=10**15),
        lambda: demon.solve_spins(demon.Model.from_matrix("spin", POINTS @ POINTS.T), trials=10**18),
    ],
)
def test_ctrl_c_interrupts(search):
    # A process that a shell starts in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        search()


def test_the_gil_is_released():
    # With no forced switches, this thread runs during the search only if the search lets go of the GIL.
    interval, worker = sys.getswitchinterval(), threading.Thread(target=lambda: demon.solve_tour(POINTS, time=0.5))
    sys.setswitchinterval(1000)
    try:
        worker.start()
        for _ in range(5):
            worker.join(0.001)
        assert worker.is_alive()
    finally:
        sys.setswitchinterval(interval)
        worker.join()
