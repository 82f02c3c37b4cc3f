"""Integer models from MPS and LP files, beside HiGHS, CP-SAT with one worker, and Local-MIP."""

import gzip
import json
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random
from statistics import fmean
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import highspy
from harness import BEST, COMMAND, DATA, table

SEEDS = range(3)
# The least objective that a solver finds in a file, within some seconds and from a seed. None if nothing is feasible.
Solver = Callable[[Path, float, int], float | None]


def read(path: Path) -> Any:
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    return highs


def ours(path: Path, seconds: float, seed: int) -> float | None:
    """HiGHS measures the assignment, from the file as it reads it."""
    began = perf_counter()
    command = [str(COMMAND), "lp", str(path), "--time", str(seconds), "--seed", str(seed), "--json"]
    answer = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert perf_counter() - began < 1.05 * seconds, f"{path.name} took too long"
    if not answer["feasible"]:
        return None
    highs = read(path)
    for name, value in zip(answer["labels"], answer["assignment"], strict=True):
        highs.changeColBounds(highs.getColByName(name)[1], value, value)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, f"{path.name} is not feasible"
    return float(highs.getObjectiveValue())


def with_highs(path: Path, seconds: float, seed: int) -> float | None:
    highs = read(path)
    highs.setOptionValue("random_seed", seed)
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    highs.run()
    return float(highs.getObjectiveValue()) if highs.getSolution().value_valid else None


def with_cp_sat(path: Path, seconds: float, seed: int) -> float | None:
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    model.import_from_mps_file(str(path))
    solver.set_solver_specific_parameters(f"num_workers:1 random_seed:{seed} max_time_in_seconds:{seconds}")
    is_solved = solver.solve(model) in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE)
    return float(solver.objective_value) if is_solved else None


def with_local_mip(path: Path, seconds: float, seed: int) -> float | None:
    import localmip_py

    solver = localmip_py.LocalMIP(localmip_py.PreparedModel.from_file(str(path)))
    solver.set_time_limit(seconds)
    solver.set_random_seed(seed)
    solver.set_log_obj(False)
    solver.run()
    return float(solver.get_obj_value()) if solver.is_feasible() else None


SOLVERS: dict[str, Solver] = {"demon": ours, "HiGHS": with_highs, "CP-SAT": with_cp_sat, "Local-MIP": with_local_mip}


def runs(solver: str, path: Path, seconds: float) -> list[float | None]:
    """One value for each seed. A solver has a process of its own, since the peers print, and their libraries clash."""
    with TemporaryDirectory() as folder:
        plain, results = Path(folder, path.stem), Path(folder, "results.json")
        plain.write_bytes(gzip.decompress(path.read_bytes()))
        command = [sys.executable, __file__, solver, str(plain), str(seconds), str(results)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        values: list[float | None] = json.loads(results.read_text())
    return values


def primal_gap(value: float | None, best: float) -> float:
    """Berthold's measure, in per cent."""
    if value is None or value * best < 0:
        return 100.0
    difference = abs(value - best)
    return 0.0 if difference < 1e-6 else 100 * difference / max(abs(value), abs(best))


def compare(paths: Iterable[Path], seconds: float) -> list[str]:
    """Where no optimum is published, the gap is to the best of all these runs."""
    rows: list[list[object]] = []
    gaps: dict[str, list[float]] = {solver: [] for solver in SOLVERS}
    feasible = dict.fromkeys(SOLVERS, 0)
    for path in sorted(paths):
        values = {solver: runs(solver, path, seconds) for solver in SOLVERS}
        found = {solver: [value for value in own if value is not None] for solver, own in values.items()}
        best = BEST[path.name] if path.name in BEST else min(min(own) for own in found.values() if own)
        for solver, own in values.items():
            gaps[solver].append(fmean(primal_gap(value, best) for value in own))
            feasible[solver] += len(found[solver])
        cells = (f"{gaps[solver][-1]:.2f}" if found[solver] else "none" for solver in SOLVERS)
        rows.append([path.name.removesuffix(".mps.gz"), *cells])
    rows.append(["Mean", *(f"{fmean(own):.2f}" for own in gaps.values())])
    rows.append(["Feasible runs", *feasible.values()])
    return table(" | ".join(["Model", *SOLVERS]), rows)


def has_reals(path: Path) -> bool:
    return highspy.HighsVarType.kContinuous in read(path).getLp().integrality_


def pure() -> list[str]:
    return compare((path for path in DATA.glob("miplib/*") if not has_reals(path)), 2)


def mixed() -> list[str]:
    return compare(filter(has_reals, DATA.glob("miplib/*")), 2)


def everyday() -> list[str]:
    return compare(DATA.glob("everyday/*.mps.gz"), 1)


def assignment(side: int) -> str:
    rng = Random(side)
    cells = [(item, place) for item in range(side) for place in range(side)]
    rows = "".join(f" E item{at}\n E place{at}\n" for at in range(side))
    columns = "".join(f" x{i}_{k} cost {rng.randrange(1000)} item{i} 1\n x{i}_{k} place{k} 1\n" for i, k in cells)
    sides = "".join(f" item{at} 1 place{at} 1\n" for at in range(side))
    return f"ROWS\n N cost\n{rows}COLUMNS\n M 'MARKER' 'INTORG'\n{columns}RHS\n{sides}ENDATA\n"


def lot_sizing(periods: int) -> str:
    rng = Random(periods)
    rows = "".join(f" E flow{at}\n L cap{at}\n" for at in range(periods))
    columns = "".join(
        f" open{at} cost 300 cap{at} -200\n make{at} flow{at} 1 cap{at} 1\n"
        f" keep{at} cost 1.5 flow{at} -1\n keep{at} flow{at + 1} 1\n"
        for at in range(periods)
    )
    sides = "".join(f" flow{at} {rng.randrange(100)}\n" for at in range(periods))
    bounds = "".join(f" BV open{at}\n" for at in range(periods))
    return f"ROWS\n N cost\n N flow{periods}\n{rows}COLUMNS\n{columns}RHS\n{sides}BOUNDS\n{bounds}ENDATA\n"


def first_trial(file: str) -> tuple[float, float]:
    """The least seconds of three, and the megabytes, of a whole process that reads a model and makes one trial."""
    with TemporaryDirectory() as folder:
        path, measured = Path(folder, "model.mps"), Path(folder, "memory")
        path.write_text(file)
        seconds = []
        for _ in SEEDS:
            began = perf_counter()
            command = ["time", "-qf%M", "-o", str(measured), str(COMMAND), "lp", str(path), "--trials", "1"]
            subprocess.run(command, capture_output=True, check=False)
            seconds.append(perf_counter() - began)
        return min(seconds), int(measured.read_text()) / 1024


def set_up() -> list[str]:
    rows = []
    for name, write, sizes in [
        ("An assignment", assignment, (300, 949)),
        ("Lot sizing", lot_sizing, (30_000, 300_000)),
    ]:
        (seconds, memory), (more_seconds, more_memory) = (first_trial(write(size)) for size in sizes)
        ratios = [f"{more_seconds / seconds:.1f}", f"{more_memory / memory:.1f}"]
        rows.append([name, f"{seconds:.2f}", f"{memory:.0f}", *ratios])
    return table("90,000 variables | s | MB | Ten times as many: times the time | Times the memory", rows)


if __name__ == "__main__":
    name, file, limit, output = sys.argv[1:]
    Path(output).write_text(json.dumps([SOLVERS[name](Path(file), float(limit), seed) for seed in SEEDS]))
