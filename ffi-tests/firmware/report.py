"""Measures the library on an emulated Cortex-M0, and checks the figures in docs/embedded.md against it.

With --write it puts the new figures there. Without, it fails if any has grown.
"""

import math
import os
import random
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGET = "thumbv6m-none-eabi"
BUILDS = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
IMAGES = BUILDS / "firmware-images" / TARGET
LIBRARIES = [BUILDS / "lib" / build / "libdemon.a" for build in (TARGET, f"{TARGET}-small")]
DOCUMENT = ROOT / "docs" / "embedded.md"
INSTRUCTIONS_A_TICK = 62.5 / 64
# Exact for one compiler. Another version of it moves each figure a little.
TOLERANCE = 1.03
PCB442_SEEDS = 40
SEEDS = 5
AIMED_SEEDS = 15
STOP_TARGET = 2
# The least cost in samples/appliances.lp, as HiGHS proves it.
APPLIANCES = 165_878

FLOATING_POINT = re.compile(r"__aeabi_(c?[df][a-z2]|u?[il]2[df])|[sd]f[23]$|libm")
NEVER = re.compile(r"panic|unwind|3fmt|alloc|_sbrk")
PLAIN_FUNCTIONS = ("plain_two_opt", "next", "size", "least", "most", "distance")
RULES = [
    "bounded",
    "annealed_bound",
    "annealed",
    "randomized_bounded",
    "randomized_annealed",
    "creutz",
    "threshold",
    "deluge",
    "record",
    "greedy",
    "table_annealing",
    "annealing",
    "metropolis",
]

Point = tuple[int, int]


def call(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def emulate(source: Path, extra: str, *, small: bool = False) -> str:
    settings = [
        f"SOURCE={source}",
        f"EXTRA=-I{IMAGES} -Wno-unused-const-variable {extra}",
        "QEMU_FLAGS=-icount shift=6",
        "SMALL=" + "1" * small,
    ]
    return call("make", "-s", "-o", LIBRARIES[small], "-C", "examples-c/firmware", "run-measured", *settings)


def library_flash() -> int:
    """The bytes that the last image took from libdemon, libgcc and libc."""
    kept = (IMAGES / "measured.map").read_text().split("Linker script and memory map")[1].split("/DISCARD/")[0]
    return sum(int(size, 16) for size in re.findall(r"0x\w+ +0x(\w+) \S+\.a\(", kept))


@dataclass
class Run:
    flash: int
    ram: int
    output: int
    stack: int
    init: int
    calls: int
    reading: int
    instructions: int
    longest: int
    stop: int
    order: list[int]


def check_symbols(macros: str, *, floats: bool | None) -> None:
    """Checks the last image. With `floats` at None, it may have floating-point routines or not."""
    symbols = call("arm-none-eabi-nm", "--format=just-symbols", IMAGES / "measured.elf").split()
    if unwanted := [symbol for symbol in symbols if NEVER.search(symbol)]:
        sys.exit(f"{macros} links {unwanted}")
    if b"options.rule\0" in (IMAGES / "measured.elf").read_bytes():
        sys.exit(f"{macros} links the text of _explain")
    if bool(found := [symbol for symbol in symbols if FLOATING_POINT.search(symbol)]) != floats and floats is not None:
        sys.exit(f"{macros} links these floating-point routines: {found}")


def measure(macros: str, work: int, *, floats: bool | None = False, small: bool = False) -> Run:
    defined = " ".join(f"-D{macro}" for macro in [*macros.split(), f"WORK={work}"])
    printed = emulate(HERE / "footprint.c", defined, small=small)
    values = {line.split()[0]: [int(word) for word in line.split()[1:]] for line in printed.splitlines()}
    check_symbols(macros, floats=floats)
    keys = ("init", "reading", "ticks", "longest")
    init, reading, total, longest = (round(values[key][0] * INSTRUCTIONS_A_TICK) for key in keys)
    ram, output, stack, calls, stop = (values[key][0] for key in ("ram", "output", "stack", "calls", "stop"))
    return Run(library_flash(), ram, output, stack, init, calls, reading, total, longest, stop, values.get("order", []))


def write_array(name: str, kind: str, values: list[object]) -> str:
    body = ", ".join(map(str, values)).replace("(", "{").replace(")", "}")
    return f"static const {kind} {name} = {{{body}}};\n"


def write_points(points: list[Point]) -> None:
    """Beside them are strokes from one to the next with two pens, and tables, loads and windows for 30 stops."""
    rng = random.Random(2)
    opening = [rng.randrange(6) * 30 for _ in range(30)]
    windows: list[object] = [(0, 300), *((time, time + rng.choice([45, 60, 90])) for time in opening)]
    legs = [math.dist(a, b) for a in points[:30] for b in points[:30]]
    (IMAGES / "points.h").write_text(
        write_array("points[][2]", "int32_t", list(points))
        + write_array("micrometres[][2]", "int32_t", [(100 * x, 100 * y) for x, y in points])
        + write_array("floats[][2]", "float", [(x / 10, y / 10) for x, y in points])
        + write_array("doubles[][2]", "double", [(x / 10, y / 10) for x, y in points])
        + write_array("outlying[][2]", "double", [(1e12, 0), *((x / 10, y / 10) for x, y in points[1:])])
        + write_array("degrees[][2]", "double", [(48 + x / 4000, 11 + y / 4000) for x, y in points])
        + write_array("table[]", "int32_t", [round(leg) for leg in legs])
        + write_array("real_table[]", "double", [leg / 10 for leg in legs])
        + write_array("strokes[]", "demon_item", [(2 * at, 2, 0, at // 30) for at in range(60)])
        + write_array("pairs[][2]", "uint32_t", [(at + 15, at) for at in range(1, 15)])
        + write_array("crates[]", "double", [0, *(rng.randrange(1, 10) for _ in opening)])
        + write_array("windows[][2]", "double", windows)
    )


def scattered(count: int, seed: int) -> list[Point]:
    rng = random.Random(seed)
    return [(rng.randrange(4000), rng.randrange(4000)) for _ in range(count)]


def write_torus(side: int) -> None:
    """A square spin glass, and real terms on the links between its first 32 spins."""
    steps = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    rows = [sorted((i + x) % side + (i // side + y) % side * side for x, y in steps) for i in range(side * side)]
    signs: list[object] = [random.Random(i * j + i + j).choice([-1, 1]) for i, row in enumerate(rows) for j in row]
    rng = random.Random(3)
    terms: list[object] = [(rng.uniform(-1, 1), i, j) for i, row in enumerate(rows) for j in row if i < j < 32]
    (IMAGES / "torus.h").write_text(
        write_array("starts[]", "uint32_t", list(range(0, len(signs) + 1, 4)))
        + write_array("neighbours[]", "uint32_t", [j for row in rows for j in row])
        + write_array("weights[]", "int32_t", signs)
        + write_array("terms[]", "demon_term", terms)
    )


def tour(moves: str, rule: str) -> str:
    size = {"tuned": "", "uniform": "UNIFORM_"}.get(moves, "RADIUS_")
    return f"MOVES=demon_moves_{moves} RULE=demon_rule_{rule} WORKSPACE=DEMON_TOUR_{size}WORKSPACE"


def held_as(array: str, costs: str) -> str:
    return tour("tuned", "annealed_bound") + f" POINTS={array} COSTS=demon_costs_{costs}"


def examples() -> list[str]:
    """Each of them prints its status, and none asks `_explain`."""
    lines = ["| A whole example | Flash | Instructions |", "|---|--:|--:|"]
    for name in ("drill", "probing", "replanning", "plotter", "vans", "appliances", "knapsack", "jobs", "encoder"):
        printed = emulate(ROOT / "examples-c" / "firmware" / f"{name}.c", f"-Wl,--wrap=main {HERE / 'whole.c'}")
        check_symbols(name, floats=None)
        lines.append(f"| {name}.c | {library_flash():,} | {round(int(printed.split()[-1]) * INSTRUCTIONS_A_TICK):,} |")
    return lines


def uses() -> list[str]:
    lines = ["| Use | Flash | Workspace | Output | Stack | `_init` | Longest unit of work |", "|---" + "|--:" * 6 + "|"]
    for name, macros in {
        "Your own problem": "CUSTOM",
        "An order of 30, with a cost function": "ORDER TRIALS=2000",
        "Ask and tell, 3 floats, 100 trials": "GAINS TRIALS=100",
        "2-opt, bounded demon, 64 cities": tour("uniform", "bounded"),
        "Distance moves, 64 cities": tour("distance", "annealed_bound"),
        "3-opt, 64 cities": tour("three_opt", "annealed_bound"),
        "Tuned search, 64 cities": tour("tuned", "annealed_bound") + " TRIALS=200",
        "Single flips, 256 spins of degree 4": "FLIPS",
        "Demon sampler, the same spins, by a bookmark and `_advance`": "SAMPLER MARKED TRIALS=20",
        "Continuous, 2 coordinates": "CONTINUOUS",
        "Training, 10 units": "TRAINER TRIALS=200",
        "Lattices, 8 x 8, by `_advance`": "LATTICE TRIALS=5",
    }.items():
        run = measure(macros, 1, floats=macros.startswith(("LATTICE", "ORDER", "GAINS")))
        figures = (run.flash, run.ram, run.output, run.stack, run.init, run.longest)
        lines.append(f"| {name} | {' | '.join(f'{figure:,}' for figure in figures)} |")
    return lines


def longest_calls(title: str, rows: dict[str, str], *, marked: bool) -> list[str]:
    """With a bookmark, reading includes the last report."""
    columns = [
        "Flash",
        "RAM with stack",
        "`_init`",
        *["Its calls"] * marked,
        "`_run`",
        "Reading",
        "Instructions in all",
    ]
    lines = [f"| {title} | {' | '.join(columns)} |", "|---" + "|--:" * len(columns) + "|"]
    write_torus(8)
    for name, macros in rows.items():
        figures = []
        for seed in range(SEEDS):
            write_points(scattered(150, seed))
            has_floats = re.search("VANS|floats|real_|degrees|TERMS|KNAPSACK|ASSIGNMENT", macros)
            may_have = re.search("REPLICAS|FLIPS|POINTS=table", macros)
            floats = None if may_have else has_floats is not None
            run = measure(f"{macros} SEED={seed}" + " MARKED REPORTED" * marked, 1, floats=floats)
            ram = run.ram + run.output + run.stack
            figures.append(
                (run.flash, ram, run.init, *[run.calls] * marked, run.longest, run.reading, run.instructions)
            )
        lines.append(f"| {name} | {' | '.join(f'{max(column):,}' for column in zip(*figures, strict=True))} |")
    return lines


def deadlines() -> list[str]:
    rows = {
        "150 holes, 200 trials": tour("tuned", "annealed_bound") + " TRIALS=200",
        "The same on an open route": tour("tuned", "annealed_bound").replace("TOUR", "ROUTE") + " OPEN TRIALS=200",
        "The holes in micrometres, 50 trials": held_as("micrometres", "points") + " TRIALS=50",
        "The holes in doubles, with the last report": held_as("doubles", "real_points") + " REPORTED TRIALS=5",
        "A table of 30 in integers, 50 trials": held_as("table", "matrix") + " CITIES=30 TRIALS=50",
        "60 strokes, 200 trials": "STROKES=60 TRIALS=200",
        "40 strokes with 14 rules, 200 trials": "STROKES=40 RULES=14 TRIALS=200",
        "The appliances, 2,000 trials": "APPLIANCES=0 TRIALS=2000",
        "30 stops with windows, 500 trials": "VANS=5 TRIALS=500",
        "The same from a warm start, 100 trials": "VANS=5 WARM TRIALS=100",
    }
    return longest_calls(f"The most of {SEEDS} problems", rows, marked=False)


def bookmarks() -> list[str]:
    rows = {
        "150 holes in floats, 50 trials": held_as("floats", "float_points") + " TRIALS=50",
        "150 holes in doubles, 50 trials": held_as("doubles", "real_points") + " TRIALS=50",
        "The same beside a far outlier, 5 trials": held_as("outlying", "real_points") + " TRIALS=5",
        "30 places on the globe, 5 trials": held_as("degrees", "great_circle") + " CITIES=30 SPARE=800 TRIALS=5",
        "A table of 30 in doubles, 50 trials": held_as("real_table", "real_matrix") + " CITIES=30 TRIALS=50",
        "24 stops with windows, 20 trials": "VANS=5 PLACES=25 TRIALS=20",
        "The same at points in doubles": "VANS=5 PLACES=25 POINTS=doubles COSTS=demon_costs_real_points TRIALS=20",
        "Single flips of 64 spins": "FLIPS",
        "64 replicas of 64 spins": "REPLICAS TRIALS=400000",
        "64 replicas of 32 spins, from terms in doubles": "TERMS TRIALS=200000",
        "A knapsack of 10 items in doubles, 500 trials": "KNAPSACK TRIALS=500",
        "A quadratic assignment of 5 items in doubles, 100 trials": "ASSIGNMENT TRIALS=100",
    }
    return longest_calls("The same, with a bookmark", rows, marked=True)


def aims() -> list[str]:
    lines = ["| Instructions to a target | Seeds | First call | Longest `_run` | Median in all | Most in all |"]
    lines.append("|---" + "|--:" * 5 + "|")
    for name, (macros, seeds) in {
        "5 holes added to 110: within 1% of a fresh plan": ("ADDED=5 MARKED TRIALS=200", AIMED_SEEDS),
        "The appliances: feasible": ("APPLIANCES=1e9 TRIALS=5000", AIMED_SEEDS),
        "The appliances: within 2% of the optimum": (f"APPLIANCES={APPLIANCES * 1.02} TRIALS=10000", SEEDS),
        "The appliances: within 1% of it": (f"APPLIANCES={APPLIANCES * 1.01} TRIALS=40000", SEEDS),
    }.items():
        runs = []
        for seed in range(seeds):
            write_points(scattered(115, seed))
            runs.append(measure(f"{macros} SEED={seed}", 1, floats=None))
        totals = sorted(run.init + run.instructions if run.stop == STOP_TARGET else math.inf for run in runs)
        figures = (
            seeds,
            max(run.init for run in runs),
            max(run.longest for run in runs),
            totals[seeds // 2],
            totals[-1],
        )
        lines.append(
            f"| {name} | {' | '.join('not reached' if math.isinf(figure) else f'{figure:,}' for figure in figures)} |"
        )
    return lines


def small_build() -> list[str]:
    lines = ["| With `--small` | Flash | Stack |", "|---|--:|--:|"]
    for name, macros in {
        "Small: your own problem": "CUSTOM",
        "Small: 2-opt": tour("uniform", "bounded"),
        "Small: single flips": "FLIPS",
        "Small: tuned search": tour("tuned", "annealed_bound") + " TRIALS=200",
    }.items():
        full, run = measure(macros, 1), measure(macros, 1, small=True)
        if run.order != full.order:
            sys.exit(f"the two builds find different tours with {macros}")
        lines.append(f"| {name} | {run.flash:,} | {run.stack:,} |")
    return lines


def defaults() -> list[str]:
    lines = ["| One `_solve` call, 16 cities or spins | Flash | Workspace | Stack |", "|---|--:|--:|--:|"]
    for name, use in {
        "Your own problem, default rule": "custom",
        "Integer points": "points",
        "A one-way table of integer costs": "table",
        "Real points, with an outlier": "real_points",
        "A one-way table of real costs": "real_table",
        "A job of 4 items, on integer points": "job",
        "The same with precedence": "ruled_job",
        "Vans with loads and windows, 15 stops": "fleet",
        "64 replicas, integer weights": "spins",
        "64 replicas, penalties of 1e9": "wide_spins",
        "A constrained model, 8 constraints": "constrained",
        "A quadratic assignment, 8 items": "qap",
    }.items():
        workspace, stack = map(int, emulate(HERE / "defaults.c", f"-DONLY={use} -lm").split()[1:3])
        check_symbols(use, floats=False if use in ("custom", "job", "ruled_job") else None)
        lines.append(f"| {name} | {library_flash():,} | {workspace:,} | {stack:,} |")
    return lines


def rules() -> list[str]:
    crate = ["-p", "demon-acceptance", "--profile", "firmware", "--crate-type", "staticlib"]
    call(ROOT / "capi" / "cargo-for.sh", TARGET, "rustc", "--quiet", "--target-dir", BUILDS / "staticlib", *crate)
    second = BUILDS / "staticlib" / TARGET / "firmware" / "libdemon_acceptance.a"
    empty, *ticks = map(int, emulate(HERE / "acceptance.c", f"-lm -lgcc {second}").split())
    alone = (f"{(spent - empty) * INSTRUCTIONS_A_TICK / 512:,.0f}" for spent in ticks)
    tests = dict(zip(["bounded", "table_annealing", "annealing"], alone, strict=True))
    lines = ["| Rule | Flash with 2-opt | Instructions a trial | In the acceptance test |", "|---|--:|--:|--:|"]
    for rule in RULES:
        run = measure(tour("uniform", rule), 1000, floats=rule in ("annealing", "metropolis"))
        lines.append(
            f"| {rule.replace('_', '-')} | {run.flash:,} | {run.instructions // 20000:,} | {tests.get(rule, '')} |"
        )
    return lines


def tour_length(points: list[Point], order: list[int]) -> int:
    if sorted(order) != list(range(len(points))):
        sys.exit(f"this is not a tour: {order}")
    return sum(int(math.dist(points[a], points[b]) + 0.5) for a, b in zip(order, order[1:] + order[:1], strict=True))


def rival() -> list[str]:
    """Ours beside the page of C, under the same bound."""
    trials, instructions = 50_000, 100_000_000
    write_points(points := scattered(200, 1))
    common = f"-DBOUND=400 -DTRIALS={trials} -DTICKS={round(instructions / INSTRUCTIONS_A_TICK)}"
    lines = ["| 2-opt, 200 holes, 5 seeds | Flash | Instructions a trial | Length after 100 million instructions |"]
    lines.append("|---|--:|--:|--:|")
    plain = f"-DPLAIN {ROOT}/benches/plain_two_opt.c"
    for name, extra, small in [("demon", "", False), ("demon, small", "", True), ("Plain C", plain, False)]:
        printed = [emulate(HERE / "rival.c", f"{common} -DSEED={seed} {extra}", small=small) for seed in range(5)]
        runs = [list(map(int, line.split())) for line in printed]
        speed = fmean(run[0] for run in runs) * INSTRUCTIONS_A_TICK / trials
        length = fmean(tour_length(points, run[1:]) for run in runs)
        sizes = [line.split() for line in call("arm-none-eabi-nm", "-S", IMAGES / "measured.elf").splitlines()]
        own = sum(int(line[1], 16) for line in sizes if line[-1].split(".")[0] in PLAIN_FUNCTIONS)
        lines.append(f"| {name} | {library_flash() + own:,} | {speed:,.0f} | {length:,.0f} |")
    return lines


def pcb442(data: Path) -> list[str]:
    rows = [line.split() for line in (data / "tsplib" / "pcb442.tsp").read_text().splitlines()]
    points = [(int(float(row[1])), int(float(row[2]))) for row in rows if row[0].isdigit()]
    write_points(points)
    runs = [measure(tour("tuned", "annealed_bound") + f" TRIALS=500 SEED={seed}", 1) for seed in range(PCB442_SEEDS)]
    gaps = []
    for run in runs:
        gaps.append(100 * (tour_length(points, run.order) / 50778 - 1))
    if fmean(gaps) > 1:
        sys.exit(f"the tours of pcb442 are {fmean(gaps):.2f}% above the optimum")
    gap = f"{fmean(gaps):.2f}% ({min(gaps):.2f} to {max(gaps):.2f})"
    ram, longest = max(run.ram + run.output + run.stack for run in runs), max(run.longest for run in runs)
    return [
        f"| pcb442, 500 trials, {PCB442_SEEDS} seeds | Above the optimum | RAM with stack | Instructions | Longest unit of work |",
        "|---|--:|--:|--:|--:|",
        f"| Tuned search | {gap} | {ram:,} | {round(fmean(run.instructions for run in runs)):,} | {longest:,} |",
    ]


def counts(text: str) -> dict[tuple[str, int], int]:
    """Each integer in the tables of `text`, by its row's name and its column."""
    rows = [[cell.strip() for cell in line.split("|")[1:]] for line in text.splitlines() if line.startswith("|")]
    cells = ((row[0], column, cell.replace(",", "")) for row in rows for column, cell in enumerate(row))
    return {(name, column): int(cell) for name, column, cell in cells if cell.isdigit()}


def main() -> None:
    call(ROOT / "capi" / "build.sh", TARGET)
    call(ROOT / "capi" / "build.sh", TARGET, "--small")
    IMAGES.mkdir(parents=True, exist_ok=True)
    write_points(scattered(64, 0))
    write_torus(16)
    tables = [uses(), examples(), small_build(), defaults(), rules(), rival(), deadlines(), bookmarks(), aims()]
    if data := os.environ.get("DEMON_DATA"):
        tables.append(pcb442(Path(data)))
    elif "--write" in sys.argv:
        sys.exit("--write needs DEMON_DATA")
    else:
        print("skipped pcb442: DEMON_DATA is not set")
    print(report := "\n\n".join("\n".join(table) for table in tables))
    before, recorded, after = DOCUMENT.read_text().split("<!-- report -->")
    if "--write" in sys.argv:
        DOCUMENT.write_text(f"{before}<!-- report -->\n{report}\n<!-- report -->{after}")
    elif grown := [key for key, count in counts(report).items() if count > TOLERANCE * counts(recorded)[key] + 16]:
        sys.exit(f"these have grown past docs/embedded.md (row, column): {grown}")


if __name__ == "__main__":
    main()
