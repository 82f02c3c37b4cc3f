"""Models with real variables, through `milp`, PuLP, dimod and MPS files, beside HiGHS."""

import json
import os
import subprocess
from pathlib import Path

import demon_opt as demon
import dimod
import highspy
import numpy as np
import pulp
import pyscipopt
import pytest
from demon_opt.dimod import DemonCQMSampler
from demon_opt.pulp import DemonSolver
from scipy import optimize, sparse


def random_problem(seed, variables=10, rows=7):
    """Arguments of `milp`. Most are feasible, at a planted point, and a last row keeps all bounded."""
    rng = np.random.default_rng(seed)
    integrality = rng.random(variables) < rng.choice([0, 0.5, 0.5, 1])
    scale = rng.choice([1, 1, 1000])
    planted = np.where(integrality, rng.integers(0, 5, variables), 5 * scale * rng.random(variables))
    matrix = rng.integers(-90, 91, (rows, variables)) / rng.choice([1, 10]) * (rng.random((rows, variables)) < 0.6)
    sums = matrix @ planted + rng.choice([0, 0, 0, 0, 0, 0, 40], rows)
    kinds = rng.choice(["<", "<", ">", ">", "=", "range"], rows)
    lower = np.where(kinds == "<", -np.inf, sums - 9 * (kinds != "="))
    upper = np.where(kinds == ">", np.inf, sums + 9 * (kinds != "="))
    total = optimize.LinearConstraint(np.ones(variables), ub=2 * planted.sum() + 5)
    return {
        "c": rng.integers(-50, 51, variables) / 4,
        "integrality": integrality.astype(int),
        "bounds": optimize.Bounds(
            rng.choice([0, 0, -3], variables), planted.round() + rng.choice([1, np.inf], variables)
        ),
        "constraints": [optimize.LinearConstraint(matrix, lower, upper), total],
    }


def assert_feasible(problem, x):
    assert (problem["bounds"].lb <= x).all() and (x <= problem["bounds"].ub).all()
    assert (x % 1 == 0)[problem["integrality"] == 1].all()
    for constraint in problem["constraints"]:
        assert min(residual.min() for residual in constraint.residual(x)) >= -1e-6


@pytest.mark.parametrize("seed", range(100))
def test_a_small_model_reaches_the_optimum_of_highs(seed):
    problem = random_problem(seed)
    exact = optimize.milp(**problem, options={"mip_rel_gap": 0})
    found = demon.milp(**problem, options={"seed": seed})
    assert found.success == exact.success
    if found.success:
        assert_feasible(problem, found.x)
        assert found.fun == pytest.approx(problem["c"] @ found.x) == pytest.approx(exact.fun, abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_a_larger_model_never_goes_below_its_relaxation(seed):
    problem = random_problem(seed, variables=120, rows=30)
    found = demon.milp(**problem, options={"trials": 20_000})
    if found.success:
        assert_feasible(problem, found.x)
        assert found.fun >= optimize.milp(**problem | {"integrality": 0}).fun - 1e-4
    else:
        assert found.x is None and problem["integrality"].any()


def test_milp_takes_the_forms_that_scipy_takes_and_gives_its_statuses():
    matrix = [[-1, 1], [3, 2], [2, 3]]
    row = ([[1, 1]], 2.5, 9)
    for arguments in [
        {"c": [0, -1], "integrality": 1, "constraints": (matrix, -np.inf, [1, 12, 12])},
        {"c": [0, -1], "constraints": optimize.LinearConstraint(sparse.csc_array(matrix), ub=[1, 12, 12])},
        {"c": [1, 2], "integrality": [1, 0], "bounds": (0, 2), "constraints": [row, row, row]},
        {"c": [1, 2], "integrality": [2, 3], "bounds": ([4, 1], [8, 5]), "constraints": [row]},
        {"c": [1, 2], "bounds": (0, 1), "constraints": row},
        {"c": [1], "integrality": 1, "bounds": (0.2, 0.8)},
        {"c": [-1, 0], "constraints": ([[1, -1]], -1, 1)},
    ]:
        exact, found = optimize.milp(**arguments), demon.milp(**arguments, options={"presolve": True})
        assert (found.status, found.success, found.fun) == (exact.status, exact.success, pytest.approx(exact.fun))
    with pytest.warns(RuntimeWarning, match="time_limt"):
        demon.milp([1], options={"time_limt": 1})


def in_pulp(problem, sense):
    lp = pulp.LpProblem("model", sense)
    limits = zip(problem["bounds"].lb, problem["bounds"].ub, problem["integrality"], strict=True)
    xs = [
        lp.add_variable(f"x{at}", lower, upper if upper < np.inf else None, "Integer" if is_integer else "Continuous")
        for at, (lower, upper, is_integer) in enumerate(limits)
    ]
    lp += pulp.lpDot(sense * problem["c"], xs)
    for constraint in problem["constraints"]:
        for row, lower, upper in zip(constraint.A, constraint.lb, constraint.ub, strict=True):
            total = pulp.lpDot(row, xs)
            if lower == upper:
                lp += total == lower
            if -np.inf < lower < upper:
                lp += total >= lower
            if lower < upper < np.inf:
                lp += total <= upper
    return lp, xs


@pytest.mark.parametrize("seed", range(12))
def test_pulp_gets_the_optimum_directly_and_from_files(seed, tmp_path):
    problem, sense = random_problem(seed), [pulp.LpMinimize, pulp.LpMaximize][seed % 2]
    exact, (lp, xs) = optimize.milp(**problem, options={"mip_rel_gap": 0}), in_pulp(problem, sense)
    assert (lp.solve(DemonSolver(msg=False, seed=seed)) == pulp.LpStatusOptimal) == exact.success
    if not exact.success:
        return
    best = pytest.approx(sense * exact.fun, abs=1e-4)
    assert (lp.objective.value(), lp.sol_status) == (best, pulp.LpSolutionIntegerFeasible)
    assert_feasible(problem, np.array([x.value() for x in xs]))
    lp.solve(DemonSolver(msg=False, warmStart=True, trials=0).copy())
    assert lp.objective.value() == best

    for name, write in {"free.mps": lp.writeMPS, "text.lp": lp.writeLP}.items():
        write(str(tmp_path / name))
        assert solved(tmp_path / name)["energy"] == best
    highs = opened(tmp_path / "text.lp")
    highs.writeModel(str(tmp_path / "highs.mps"))
    assert solved(tmp_path / "highs.mps")["energy"] == best


def solved(*arguments):
    return json.loads(subprocess.check_output([os.environ.get("DEMON_COMMAND", "demon"), "lp", *arguments, "--json"]))


def opened(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    return highs


def test_scip_takes_a_solution_as_a_start_and_highs_does_under_a_heading(tmp_path):
    model, start = str(Path(__file__).parents[2] / "samples/formats/plants.mps"), tmp_path / "start.sol"
    found, scip, highs = solved(model, "--output", start), pyscipopt.Model(), opened(model)
    scip.readProblem(model)
    solution = scip.readSolFile(str(start))
    assert scip.checkSol(solution) and scip.getSolObjVal(solution) == found["energy"]

    start.write_text("=obj= 0\n" + start.read_text())
    assert highs.readSolution(str(start), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == found["assignment"]


def test_pulp_hears_of_what_has_no_solution_and_of_what_is_not_supported():
    for upper, lower, status in [(1, 2, "Infeasible"), (None, 2, "Unbounded"), (3, 2, "Optimal")]:
        lp = pulp.LpProblem("model", pulp.LpMaximize)
        x = lp.add_variable("x", 0, upper)
        lp += x + 1
        lp += x >= lower
        assert pulp.LpStatus[lp.solve(DemonSolver(timeLimit=5))] == status
    assert lp.objective.value() == 4
    lp.sos1["set"] = {x: 1}
    with pytest.raises(pulp.PulpSolverError, match="ordered sets"):
        lp.solve(DemonSolver())


def test_dimod_and_the_plain_model_take_real_variables():
    cqm, flow, is_open = dimod.CQM(), dimod.Real("flow"), dimod.Binary("open")
    cqm.set_objective(3 * is_open - 2 * flow)
    cqm.add_constraint(flow - 2.75 * is_open <= 0)
    assert DemonCQMSampler().sample_cqm(cqm).first.sample == {"open": 1, "flow": 2.75}

    model = demon.ConstrainedModel(2, linear=[3, -2], bounds=[[0, 1], [0, np.inf]], integrality=[1, 0])
    with pytest.raises(demon.DemonError, match="unbounded: the variable 1"):
        demon.solve_constrained(model)
    model.add_constraint([1, 0], [1, -2.75], at_most=0)
    assert demon.solve_constrained(model, warm_start=[1, 0.5]).assignment.tolist() == [1, 2.75]
