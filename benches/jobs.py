"""Whole jobs, read back by gerbonara and vpype."""

import itertools
import math
import subprocess
import tempfile
import warnings
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import Any

import numpy as np
import vpype
import vpype_cli
from gerbonara import ExcellonFile
from gerbonara.utils import MM
from harness import COMMAND, DATA, SEEDS, demon, table

Point = tuple[float, float]

# The travel within tools that the data's README gives.
REORDERED = {
    "altium-holes.txt": 6357.82,
    "diptrace.drl": 948.99,
    "eagle.xln": 178.61,
    "fritzing.txt": 2339.09,
    "kicad.drl": 1639.04,
    "xpedition-holes.ncd": 1268.36,
}


def holes_by_tool(path: Path) -> list[list[Point]]:
    with warnings.catch_warnings(action="ignore"):
        holes = list(ExcellonFile.open(path).drills())
    tools = itertools.groupby(holes, key=lambda hole: id(hole.tool))
    return [[(MM(hole.x, hole.unit), MM(hole.y, hole.unit)) for hole in same] for _, same in tools]


def length(points: list[Point]) -> float:
    return sum(itertools.starmap(math.dist, itertools.pairwise(points)))


def travel(routes: list[list[Point]]) -> float:
    return length(list(itertools.chain.from_iterable(routes)))


def ordered_alone(holes: list[Point], seed: int, folder: Path) -> list[Point]:
    (rows := folder / "tool.csv").write_text("x,y\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in holes))
    return [holes[row - 1] for row in demon("tsp", rows, "--open", "--time", 1, "--seed", seed)["tour"]]


def joined(routes: list[list[Point]]) -> float:
    """The travel along `routes`, each in the direction that makes it least."""
    ends = {routes[0][-1]: 0.0, routes[0][0]: 0.0}
    for route in routes[1:]:
        ways = [(route[0], route[-1]), (route[-1], route[0])]
        ends = {last: min(sum_ + math.dist(at, first) for at, sum_ in ends.items()) for first, last in ways}
    return min(ends.values()) + sum(map(length, routes))


def drill() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = Path(scratch), Path(scratch) / "ordered.drl"
        for name, published in REORDERED.items():
            tools, runs = holes_by_tool(DATA / "drill" / name), []
            for seed in SEEDS:
                demon("drill", DATA / "drill" / name, "--time", 1, "--seed", seed, "--output", output)
                ours, alone = holes_by_tool(output), [ordered_alone(holes, seed, folder) for holes in tools]
                runs.append((travel(ours), joined(alone), sum(map(length, ours))))
            total, rival, within = map(fmean, zip(*runs, strict=True))
            travels = (f"{value:,.1f}" for value in (travel(tools), total, rival))
            rows.append(
                [name, sum(map(len, tools)), *travels, f"{total / rival:.3f}", f"{within:,.1f}", f"{published:,.1f}"]
            )
    return table("File | Holes | As given | demon | Each tool alone | Ratio | Within tools | Published", rows)


def read(path: Path) -> Any:
    return vpype.read_multilayer_svg(str(path), quantization=0.1, crop=False)


def sorted_by(pipeline: str, path: Path, seed: int = 0) -> tuple[float, float]:
    """The travel after a pipeline of vpype's, and the seconds that it takes without reading."""
    document = read(path)
    began = perf_counter()
    return vpype_cli.execute(pipeline, document, f"--seed {seed}").pen_up_length(), perf_counter() - began


def strokes() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "ordered.svg"
        for path in sorted((DATA / "svg").glob("*.svg")):
            travels: list[list[float]] = [[], []]
            for seed, is_default in itertools.product(SEEDS, (False, True)):
                flags = [] if is_default else ["--any-order"]
                demon("strokes", path, *flags, "--time", 2, "--seed", seed, "--output", output)
                travels[is_default].append(read(output).pen_up_length())
            plain, _ = sorted_by("linesort", path)
            best, seconds = map(
                fmean,
                zip(*(sorted_by("reloop linesort --two-opt", path, seed) for seed in SEEDS), strict=True),
            )
            free, ours = map(fmean, travels)
            rows.append(
                [
                    path.name,
                    f"{free:,.0f}",
                    f"{ours:,.0f}",
                    f"{plain:,.0f}",
                    f"{ours / plain:.2f}",
                    f"{best:,.0f} in {seconds:.1f} s",
                    f"{ours / best:.2f}",
                ]
            )
    return table("File | `--any-order` | demon | `linesort` | Ratio | `reloop linesort --two-opt` | Ratio", rows)


def many_strokes() -> list[str]:
    count, rng, rows = 100_000, np.random.default_rng(0), []
    starts = rng.uniform(0, 1000, (count, 2))
    line, ring = (
        '<line x1="{:.3f}" y1="{:.3f}" x2="{:.3f}" y2="{:.3f}"/>',
        '<circle cx="{:.3f}" cy="{:.3f}" r="{:.3f}"/>',
    )
    drawings = {
        "Lines across the page": (line, rng.uniform(0, 1000, (count, 2)), []),
        "Short lines": (line, starts + rng.normal(0, 4, (count, 2)), []),
        "The same with `--no-flip`": (line, starts + rng.normal(0, 4, (count, 2)), ["--no-flip"]),
        "Small circles": (ring, rng.uniform(0.5, 2, (count, 1)), []),
    }
    with tempfile.TemporaryDirectory() as scratch:
        path, output = Path(scratch) / "drawing.svg", Path(scratch) / "ordered.svg"
        for name, (element, rest, flags) in drawings.items():
            body = "\n".join(element.format(*row) for row in np.hstack([starts, rest]))
            path.write_text(
                f'<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000"><g fill="none" stroke="black">{body}</g></svg>'
            )
            runs = []
            for seed in SEEDS:
                command = ["/usr/bin/time", "-f", "%e %M", str(COMMAND), "strokes", str(path), "--time", "4.5"]
                done = subprocess.run(
                    [*command, "--seed", str(seed), *flags, "--output", str(output)],
                    capture_output=True,
                    text=True,
                    check=True,
                )
                seconds, kibibytes = map(float, done.stderr.split()[-2:])
                runs.append((float(done.stdout.split(" and ")[1].split()[0]), seconds, kibibytes * 1.024e-3))
            ours, seconds, megabytes = map(fmean, zip(*runs, strict=True))
            plain, its_seconds = sorted_by(" ".join(["linesort", *flags]), path)
            rows.append(
                [
                    name,
                    f"{ours:,.0f}",
                    f"{seconds:.1f}",
                    f"{megabytes:.0f}",
                    f"{plain:,.0f} in {its_seconds:.0f} s",
                    f"{ours / plain:.2f}",
                ]
            )
    return table("100,000 strokes | demon | Seconds | MB | `linesort` | Ratio", rows)
