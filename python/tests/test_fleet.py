"""Vehicle routes from arrays, frames and files. PyVRP checks the plans for the public files."""

import os
import subprocess
import sys
from math import inf
from pathlib import Path

import demon_opt as demon
import numpy as np
import pandas as pd
import pytest
import pyvrp

POINTS = [[0, 0], [30, 0], [30, 40], [0, 40]]
NEEDS = {"deliveries": [0, 2, 3, 4], "windows": [[0, 500], [150, 160], [0, 100], [0, 45]], "service": [0, 5, 5, 5]}


def rectangle():
    """The windows allow only one way round."""
    times = {"opens": ["8:00", "10:30", None, None], "closes": [None, "10:40", "9:40", "8:45"]}
    service = pd.to_timedelta([0, 5, 5, 5], unit="min")
    return pd.DataFrame(POINTS, columns=["x", "y"]).assign(load=NEEDS["deliveries"], service=service, **times)


def test_arrays_give_the_plan_with_its_times_and_loads():
    distances = np.linalg.norm(np.array(POINTS)[:, None] - POINTS, axis=2)
    for places in ({"distances": distances}, {"times": distances}, {"distances": distances, "times": distances}):
        assert demon.solve_routes(**places, **NEEDS, capacity=9).routes == [[3, 2, 1]]
    found = demon.solve_routes(POINTS, **NEEDS, capacity=9)
    (route,) = found.itineraries
    assert (found.length, found.feasible, found.report.method) == (140, True, "ruin-and-recreate")
    assert (route.start, route.arrivals, route.starts[2], route.loads) == (5, [45, 80, 125], 150, [[5], [2], [0]])


def test_types_of_vehicle_pairs_and_reasons():
    types = [demon.Vehicle(capacity=9, fixed_cost=500), demon.Vehicle(count=2, capacity=7, open_end=True)]
    assert demon.solve_routes(POINTS, **NEEDS, vehicles=types).cost == 100
    found = demon.solve_routes(POINTS, **NEEDS, capacity=3, vehicles=1, prizes=[0, 1, inf, inf])
    assert (found.routes, found.unserved, found.declined, found.cost) == ([[2]], {3: "too-heavy"}, [1], 101)
    assert not found.feasible and found.report.warnings == ("infeasible",)
    paired = demon.solve_routes(POINTS, pickups=[0, 0, 0, 4], capacity=4, shipments=[(3, 2)], precedence=[(2, 1)])
    assert paired.routes == [[3, 2, 1]]


def test_a_frame_is_read_by_its_titles_and_named_by_its_labels():
    frame = rectangle()
    assert demon.solve_routes(frame, capacity=9, speed=60).routes == [[3, 2, 1]]
    assert demon.solve_routes(frame[::-1].reset_index(drop=True), capacity=9, speed=60, depot=3).routes == [[0, 1, 2]]
    for named in (frame.set_axis(list("DABC")), frame.assign(id=list("DABC"))):
        found = demon.solve_routes(
            named[::-1] if "id" not in named else named, vehicles=demon.Vehicle(capacity=9), depot="D", speed=60
        )
        assert (found.routes, found.itineraries[0].arrivals) == ([["C", "B", "A"]], [525, 560, 605])
        fewer = named.iloc[[0, 1, 3]]
        assert demon.solve_routes(fewer, capacity=9, speed=60, warm_start=found, trials=0).routes == [["C", "A"]]
    minutes = pd.DataFrame([[0, 9, 1], [1, 0, 9], [9, 1, 0]], list("BDA"), list("BDA"))
    assert demon.solve_routes(pd.DataFrame({"id": list("DAB")}), times=minutes).routes == [["B", "A"]]


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"deliveries": [0, 1, 1, 1]}, "capacity"),
        ({"deliveries": [0, 1, 1], "capacity": 5}, "for each of the 4 places"),
        ({"deliveries": [1, 1, 1, 1], "capacity": 5}, "is a depot"),
        ({"windows": [[0, 9], [5, 4], [0, 9], [0, 9]]}, "row 1 of `?windows`? closes"),
        ({"service": [0, 1, np.nan, 1]}, "row 2"),
        ({"windows": NEEDS["windows"], "metric": "geo"}, "speed"),
        ({"precedence": [(1, 2), (2, 1)]}, "cycle"),
    ],
)
def test_bad_problems_are_refused_in_words(given, complaint):
    with pytest.raises(ValueError, match=complaint):
        demon.solve_routes(POINTS, **given)


@pytest.mark.parametrize(
    ("name", "ours", "theirs", "scale"),
    [
        *((name, "nearest", "round", 1) for name in ("X-n101-k25", "X-n733-k159")),
        *((name, "tenths", "dimacs", 10) for name in ("C1_10_1", "R2_10_1", "RC1_10_1", "prizes-R1_10_2")),
        ("X214-HVRP", "none", "exact", 1000),
        ("PR11A", "none", "exact", 1000),
    ],
)
def test_pyvrp_finds_the_plans_feasible_and_as_long(tmp_path, name, ours, theirs, scale):
    if "DEMON_DATA" not in os.environ:
        pytest.skip("DEMON_DATA is not set")
    path, saved = Path(os.environ["DEMON_DATA"]) / "vrp" / f"{name}.vrp", tmp_path / "plan.sol"
    command = [sys.executable, "-c", "import demon_opt_command as command; raise SystemExit(command.main())"]
    subprocess.run([*command, "vrp", path, "--round", ours, "--trials", "20000", "--output", saved], check=True)
    found, data = demon.solve_routes(path, round=ours, trials=20_000), pyvrp.read(path, theirs)
    checked = pyvrp.read_solution(saved, data)
    assert found.feasible and checked.is_feasible()
    assert checked.distance() / scale == pytest.approx(found.length, rel=1e-12 if scale < 1000 else 1e-5)
    cost = pyvrp.CostEvaluator([0], 0, 0).cost(checked) / scale
    assert cost == pytest.approx(found.cost, rel=1e-5)
