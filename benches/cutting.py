"""Drawings with parts inside each other, and plots from matplotlib. Shapely and librsvg judge what the command writes."""

import io
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import shapely
import vpype
import vpype_cli
from harness import COMMAND, SEEDS, demon, table
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

Line = NDArray[np.complex128]
PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000" fill="none" stroke="black">{}</svg>'


def ring(centre: complex, radius: float, corners: int, turn: float = 0.5) -> Line:
    return np.asarray(centre + radius * np.exp(2j * np.pi * (np.arange(corners) + turn) / corners), np.complex128)


def box(corner: complex, size: complex) -> Line:
    return np.array([corner + side for side in (0, size.real, size, 1j * size.imag)])


def within(rng: np.random.Generator, size: complex, low: float, high: float) -> complex:
    return complex(size.real * rng.uniform(low, high), size.imag * rng.uniform(low, high))


def part(rng: np.random.Generator, corner: complex, size: complex) -> Iterator[Line]:
    """A plate's holes, in cells of a 3 by 3 grid, and then its outline. One in five has a window with a part in it."""
    cell = size / 3
    cells = [corner + complex(cell.real * (at % 3), cell.imag * (at // 3)) for at in rng.permutation(9)]
    if abs(size) > 30 and rng.random() < 0.2:
        window = cells.pop()
        yield from part(rng, window + 0.2 * cell, 0.6 * cell)
        yield box(window + 0.1 * cell, 0.8 * cell)
    for place in cells[: rng.integers(1, 7)]:
        yield ring(place + within(rng, cell, 0.3, 0.7), rng.uniform(0.1, 0.25) * min(cell.real, cell.imag), 12)
    yield box(corner, size)


def polygons(lines: list[Line]) -> str:
    points = (" ".join(f"{point.real:.3f},{point.imag:.3f}" for point in line) for line in lines)
    return "".join(f'<polygon points="{each}"/>' for each in points)


def broken_rules(path: Path) -> int:
    """How many lines come after a polygon that contains them."""
    shapes = re.findall(r'<(polygon|polyline) points="([^"]*)"', path.read_text())
    corners = [np.array(re.split("[ ,]", points), float).reshape(-1, 2) for _, points in shapes]
    closed = np.flatnonzero([name == "polygon" for name, _ in shapes])
    tree = shapely.STRtree([shapely.LineString(line) for line in corners])
    outer, inner = tree.query([shapely.Polygon(corners[at]) for at in closed], predicate="contains_properly")
    return int((inner > closed[outer]).sum())


def sheet(count: int, seed: int, folder: Path) -> list[float]:
    rng, side = np.random.default_rng(seed), int(np.ceil(np.sqrt(count)))
    corners = [60 * complex(*divmod(cell, side)) for cell in rng.permutation(side * side)[:count]]
    sizes = [within(rng, 60 + 60j, 0.6, 0.97) for _ in corners]
    centres = [corner + size / 2 for corner, size in zip(corners, sizes, strict=True)]
    parts = [polygons(list(part(rng, corner, size))) for corner, size in zip(corners, sizes, strict=True)]
    path, output, rows = folder / "sheet.svg", folder / "ordered.svg", folder / "centres.csv"
    budget = "--time", 2, "--seed", seed

    rows.write_text("x,y\n" + "".join(f"{centre.real},{centre.imag}\n" for centre in centres))
    tour = demon("tsp", rows, "--open", "--time", 0.5)["tour"]
    path.write_text(PAGE.format("".join(f"<g>{parts[row - 1]}</g>" for row in tour)))
    whole = demon("strokes", path, "--layers", "top", *budget)["length"]

    path.write_text(PAGE.format("".join(parts)))
    free = demon("strokes", path, "--any-order", *budget)["length"]
    ours = demon("strokes", path, "--output", output, *budget)["length"]
    return [broken_rules(output), ours / whole, free / whole]


def sheets() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for count in (60, 120, 200):
            broken, ours, free = zip(*(sheet(count, seed, Path(scratch)) for seed in SEEDS), strict=True)
            rows.append([count, sum(broken), f"{fmean(ours):.3f}", f"{max(ours):.3f}", f"{fmean(free):.3f}"])
    return table("Parts | Rules broken | demon | Worst sheet | With `--any-order`", rows)


def nest(rng: np.random.Generator, centre: complex, radius: float, depth: int) -> Iterator[str]:
    """Nine short lines for each of some rings within each other, and then those from the inside out."""
    for start in centre + 0.9 * radius * np.sqrt(rng.random(9 * depth)) * np.exp(2j * np.pi * rng.random(9 * depth)):
        end = start + 0.3 * np.exp(2j * np.pi * rng.random())
        yield f'<polyline points="{start.real:.4f},{start.imag:.4f} {end.real:.4f},{end.imag:.4f}"/>'
    for size in radius * np.arange(1, depth + 1) / depth:
        yield polygons([ring(centre, size, 12)])


def many_nested() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path, output = Path(scratch) / "drawing.svg", Path(scratch) / "ordered.svg"
        for side, depth in ((50, 4), (10, 100)):
            rng, pitch = np.random.default_rng(0), 1000 / side
            centres = [pitch * (complex(*divmod(cell, side)) + 0.5 + 0.5j) for cell in rng.permutation(side * side)]
            path.write_text(
                PAGE.format("\n".join(line for centre in centres for line in nest(rng, centre, 0.48 * pitch, depth)))
            )
            runs = []
            for seed in SEEDS:
                command = [
                    "/usr/bin/time",
                    "-f",
                    "%e %M",
                    str(COMMAND),
                    "strokes",
                    str(path),
                    "--time",
                    "2",
                    "--seed",
                    str(seed),
                ]
                done = subprocess.run([*command, "--output", str(output)], capture_output=True, text=True, check=True)
                before, after = (float(done.stdout.split(word)[1].split()[0]) for word in (" travel ", " and "))
                seconds, kibibytes = map(float, done.stderr.split()[-2:])
                runs.append((after / before, seconds, kibibytes * 1.024e-3))
            share, seconds, megabytes = map(fmean, zip(*runs, strict=True))
            name = f"{side * side:,} nests, {depth} deep"
            rows.append([name, broken_rules(output), f"{share:.3f}", f"{seconds:.1f}", f"{megabytes:.0f}"])
    return table("100,000 strokes | Rules broken | Share of the input's travel | Seconds | MB", rows)


def hills(rng: np.random.Generator) -> NDArray[np.float64]:
    x, y = np.meshgrid(*[np.linspace(0, 20, 150)] * 2)
    return np.asarray(sum(np.sin(a * x + b * y + phase) for a, b, phase in rng.normal(size=(12, 3))), np.float64)


PLOTS: dict[str, Callable[[Any, np.random.Generator], object]] = {
    "Contours, black": lambda axes, rng: axes.contour(hills(rng), colors="black", linestyles="solid"),
    "Contours, a colour for each level": lambda axes, rng: axes.contour(hills(rng)),
    "Scatter": lambda axes, rng: axes.scatter(*rng.random((2, 2000)), s=9),
    "Scatter, with a colour map": lambda axes, rng: axes.scatter(*rng.random((2, 2000)), s=9, c=rng.random(2000)),
    "Text": lambda axes, rng: [axes.text(x, y, f"label {x:.2f}") for x, y in 0.85 * rng.random((100, 2))],
}


def rendering(path: Path) -> NDArray[np.int64]:
    picture = subprocess.check_output(["rsvg-convert", "--width", "1200", "--background-color", "white", path])
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), np.int64)


def linesort(path: Path, is_by_colour: bool) -> float:
    """Its travel, with the moves from each layer to the next."""
    read = vpype.read_svg_by_attributes(str(path), ["stroke"] * is_by_colour, quantization=0.1, crop=False)
    return travel(vpype_cli.execute("linesort", read))


def travel(document: Any) -> float:
    ends = np.array([line[[0, -1]] for layer in document.layers.values() for line in layer])
    return float(abs(ends[1:, 0] - ends[:-1, 1]).sum())


def plots() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path, output = Path(scratch) / "plot.svg", Path(scratch) / "ordered.svg"
        for name, draw in PLOTS.items():
            runs = []
            for seed in SEEDS:
                figure = Figure()
                draw(figure.subplots(), np.random.default_rng(seed))
                figure.savefig(path)
                # An empty level or a blank leaves a path without data, which vpype cannot read.
                path.write_text(re.sub(r"<path(?![^>]* d=)", '<path d=""', path.read_text()))
                demon("strokes", path, "--time", 2, "--seed", seed, "--output", output)
                given, ours = (travel(vpype.read_multilayer_svg(str(file), 0.1, crop=False)) for file in (path, output))
                changed = (abs(rendering(path) - rendering(output)).max(axis=2) > 100).sum()
                runs.append((given, ours, linesort(path, True), linesort(path, False), changed))
            given, ours, by_colour, blind, changed = map(fmean, zip(*runs, strict=True))
            travels = (f"{value:,.0f}" for value in (given, ours, by_colour, blind))
            rows.append([name, *travels, f"{changed:.0f}"])
    return table("Plot | As given | demon | `linesort` by colour | `linesort` of all as one | Pixels changed", rows)
