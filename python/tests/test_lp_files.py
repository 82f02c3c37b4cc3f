"""Random models as several programs write them, read by the command and by HiGHS."""

import json
import os
import subprocess
from dataclasses import dataclass
from random import Random

import dimod
import highspy
import numpy as np
import pulp
import pyomo.environ as pyomo
import pytest
from scipy.sparse import csc_array

NAMES = ["x", "y1", "van_2", "q(1,2)", "a;", "cost$", "Bin3", "z.4", "w#", "stock", "maxi"]
PLAIN_NAMES = [name for name in NAMES if name.isidentifier()]


@dataclass
class Model:
    maximize: bool
    constant: float
    costs: dict
    bounds: dict
    """None for a binary variable. An upper bound of None is left to the first row."""
    rows: list


def random_model(rng, names):
    names = rng.sample(names, 5)
    bounds = {name: rng.choice([None, (0, 4), (-2, 3), (1, 2), (0, None)]) for name in names}
    rows = [({name: rng.randint(1, 3) for name in names}, "<=", 14)]
    for _ in range(3):
        terms = {name: rng.choice([-3, -1, 1, 2, 0.5, 1.25]) for name in rng.sample(names, rng.randint(1, 4))}
        rows.append((terms, rng.choice(["<=", "<=", ">=", ">=", "="]), rng.randint(-1, 3)))
    costs = {name: rng.choice([-5, -1, 1, 2.5, 1e-2, 300]) for name in names}
    return Model(rng.random() < 0.5, rng.choice([0, 7.5]), costs, bounds, rows)


def total(terms, variables):
    return sum(weight * variables[name] for name, weight in terms.items())


def compared(lhs, sense, rhs):
    return lhs <= rhs if sense == "<=" else lhs >= rhs if sense == ">=" else lhs == rhs


def by_pulp(model, path, rng):
    problem = pulp.LpProblem("model", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    variables = {
        name: problem.add_variable(name, *bounds, "Integer") if bounds else problem.add_variable(name, cat="Binary")
        for name, bounds in model.bounds.items()
    }
    problem += total(model.costs, variables)
    for terms, sense, rhs in model.rows:
        problem += compared(total(terms, variables), sense, rhs)
    problem.writeLP(str(path))


def by_dimod(model, path, rng):
    variables = {
        name: dimod.Integer(name, lower_bound=bounds[0], upper_bound=bounds[1]) if bounds else dimod.Binary(name)
        for name, bounds in model.bounds.items()
    }
    cqm = dimod.CQM()
    cqm.set_objective(total(model.costs, variables) + model.constant)
    for number, (terms, sense, rhs) in enumerate(model.rows):
        cqm.add_constraint(compared(total(terms, variables), sense, rhs), label=f"c{number}")
    path.write_text(dimod.lp.dumps(cqm))


def by_pyomo(model, path, rng):
    block = pyomo.ConcreteModel()
    for name, bounds in model.bounds.items():
        block.add_component(name, pyomo.Var(within=pyomo.Integers if bounds else pyomo.Binary, bounds=bounds))
    variables = {name: block.component(name) for name in model.bounds}
    sense = pyomo.maximize if model.maximize else pyomo.minimize
    block.goal = pyomo.Objective(expr=total(model.costs, variables) + model.constant, sense=sense)
    block.rows = pyomo.ConstraintList()
    for terms, sense, rhs in model.rows:
        block.rows.add(compared(total(terms, variables), sense, rhs))
    block.write(str(path), io_options={"symbolic_solver_labels": True})


def by_hand(model, path, rng):
    """Any mixture of what CPLEX, Gurobi and GLPK write, and of what people type."""

    def keyword(*spellings):
        word = rng.choice([str.lower, str.upper, str.title])(rng.choice(spellings))
        return rng.choice(["", "", " ", "\t"]) + word + comment()

    def comment():
        return rng.choice(["", "", "", " \\ x + y <= 1", "\n\\*** a banner", "\n\\* closed *\\", "\n\n"])

    def term(name, weight):
        size = "" if abs(weight) == 1 else rng.choice(["{} ", "{:e} ", "{:.3f}  ", "{}"]).format(abs(weight))
        return rng.choice([" ", " ", " ", "\n   "]) + ("-" if weight < 0 else "+") + rng.choice(["", " "]) + size + name

    def expression(terms):
        return "".join(term(*pair) for pair in terms.items())

    def bound(name, lower, upper):
        if upper is None:
            return rng.choice([f"{name} >= 0", f"0 <= {name} <= +inf", f"{name} <= 1e+30", f"{name} <= Infinity"])
        return rng.choice([f"{lower} <= {name} <= {upper}", f"{name} >= {lower}\n {name} <= {upper}"])

    lines = [keyword("maximize", "max", "maximum") if model.maximize else keyword("minimize", "min", "minimum")]
    lines.append(rng.choice([" obj:", ""]) + expression(model.costs) + f" + {model.constant}" * bool(model.constant))
    lines.append(keyword("subject to", "such that", "st", "s.t."))
    for number, (terms, sense, rhs) in enumerate(model.rows):
        label = rng.choice([f" c{number}:", f"row.{number} :", ""])
        lines.append(f"{label}{expression(terms)} {sense} {rhs}{comment()}")
    lines.append(keyword("bounds", "bound"))
    lines += [f" {bound(name, *bounds)}" for name, bounds in model.bounds.items() if bounds]
    lists = [(False, ("binary", "binaries", "bin")), (True, ("general", "generals", "gen", "integers"))]
    for is_general, spellings in rng.sample(lists, 2):
        names = [name for name, bounds in model.bounds.items() if bool(bounds) == is_general]
        lines += [keyword(*spellings), " " + rng.choice([" ", "\n "]).join(names)]
    path.write_text("\n".join([*lines, keyword("end"), ""]))


def opened(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError, path.read_text()
    return highs


def by_highs(model, path, rng):
    by_dimod(model, path, rng)
    opened(path).writeModel(str(path))


def ours(path, *flags):
    command = [os.environ.get("DEMON_COMMAND", "demon"), "lp", path, "--json", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 3), f"{done.stderr}\n{path.read_text()}"
    return json.loads(done.stdout)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("write", [by_pulp, by_dimod, by_pyomo, by_highs, by_hand])
def test_a_model_is_the_one_that_highs_reads(write, seed, tmp_path):
    rng, path = Random(seed), tmp_path / "model.lp"
    write(random_model(rng, NAMES if write is by_hand else PLAIN_NAMES), path, rng)
    highs, found = opened(path), ours(path, "--trials", "30000")
    model = highs.getLp()
    assert sorted(found["labels"]) == sorted(model.col_names_)

    highs.setOptionValue("mip_rel_gap", 0)
    highs.run()
    assert found["feasible"] == (highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
    if found["feasible"]:
        assert found["energy"] == pytest.approx(highs.getInfo().objective_function_value)

    # At other points too, the objective has the same value and as many rows are violated.
    stored = model.a_matrix_
    matrix = csc_array((stored.value_, stored.index_, stored.start_), (model.num_row_, model.num_col_))
    for _ in range(3):
        bounds = zip(model.col_lower_, model.col_upper_, strict=True)
        point = [rng.randint(int(lower), int(upper if upper < 9 else 0)) for lower, upper in bounds]
        start = tmp_path / "start.txt"
        start.write_text("".join(f"{name} {value}\n" for name, value in zip(model.col_names_, point, strict=True)))
        there, sums = ours(path, "--trials", "0", "--warm-start", start), matrix @ point
        assert there["energy"] == pytest.approx(np.dot(model.col_cost_, point) + model.offset_)
        assert len(there["violated"]) == np.sum((sums < model.row_lower_) | (sums > model.row_upper_))
