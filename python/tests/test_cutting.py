"""The command's drawings: what lies inside what by Shapely, and the picture by librsvg."""

import itertools
import random
import re
from pathlib import Path

import matplotlib.figure
import numpy as np
import pytest
import shapely
from test_jobs import rendering, reorder

CASES = Path(__file__).parents[2] / "tests/cases/jobs"
PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100" fill="none" stroke="black">{}</svg>'


def star(rng):
    """The corners of a polygon that is often concave, of any size."""
    size, count = 60 * rng.random() ** 3 + 0.5, rng.randrange(4, 9)
    turns = np.exp(2j * np.pi * (np.arange(count) + rng.random()) / count)
    corners = complex(rng.uniform(20, 80), rng.uniform(20, 80)) + turns * [size * rng.uniform(0.5, 1) for _ in turns]
    return [(round(corner.real, 3), round(corner.imag, 3)) for corner in corners]


def data(corners, is_closed=True):
    return "M" + " L".join(f"{x},{y}" for x, y in corners) + " Z" * is_closed


def lines(path):
    """Each subpath in the file's order, as the set of its corners."""
    subpaths = re.findall(r"M([^M\"]+)", path.read_text())
    return [frozenset(re.findall(r"(-?[\d.]+),(-?[\d.]+)", re.sub(r"\.0\b", "", subpath))) for subpath in subpaths]


@pytest.mark.parametrize("flags", [[], ["--inner-first"], ["--gather-pens"]])
@pytest.mark.parametrize("seed", range(8))
def test_what_lies_inside_comes_first(seed, flags, tmp_path):
    rng = random.Random(seed)
    shapes = [(star(rng), True) if rng.random() < 0.7 else (star(rng)[:3], False) for _ in range(90)]
    paths = [
        f'<path stroke="{rng.choice(["red", "black"][: 1 + seed % 2])}" d="{" ".join(data(*shape) for shape in shapes[at : at + 3])}"/>'
        for at in range(0, 90, 3)
    ]
    layers = [f'<g id="layer{at}">{"".join(paths[at : at + 10])}</g>' for at in range(0, 30, 10)]
    (path := tmp_path / "sheet.svg").write_text(PAGE.format("".join(layers if seed % 4 > 1 else paths)))
    output, _ = reorder("strokes", path, tmp_path, *flags)

    after = lines(output)
    places = [after.index(line) for line in lines(path)]
    pairs = [
        (inner, outer)
        for inner, outer in itertools.permutations(range(90), 2)
        if shapes[outer][1] and (inner < outer or "--inner-first" in flags)
        if shapely.Polygon(shapes[outer][0]).contains(shapely.LineString(shapes[inner][0] + shapes[inner][0][:1]))
    ]
    assert len(after) == 90 and len(pairs) > 20 and all(places[inner] < places[outer] for inner, outer in pairs)


def changed_share(path, output):
    """The share of pixels that differ by more than the smoothing of edges explains."""
    change = abs(rendering(path) - rendering(output)).max(axis=2) > 24
    return (change[1:, 1:] & change[:-1, 1:] & change[1:, :-1] & change[:-1, :-1]).mean()


DEFINITIONS = """<defs><clipPath id="page"><rect width="80" height="90"/></clipPath>
<clipPath id="half" clipPathUnits="objectBoundingBox"><rect width="0.5" height="1"/></clipPath>
<linearGradient id="fade"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
<marker id="tip" overflow="visible"><circle r="2" fill="green"/></marker><path id="leaf" d="M0 0q9 0 9 9q-9 0-9-9"/></defs>"""
STYLES = [
    *["", 'stroke="red"', 'stroke="white" stroke-width="3"', 'stroke-opacity="0.5"', 'opacity="0.5"'],
    *['fill="black"', 'fill="yellow"', 'fill="red" stroke="none" fill-rule="evenodd"', 'fill="url(#fade)"'],
    *['clip-path="url(#page)"', 'clip-path="url(#half)"', 'stroke-dasharray="3 2"', 'marker-end="url(#tip)"'],
]


@pytest.mark.parametrize("seed", range(24))
def test_the_picture_stays_the_same(seed, tmp_path):
    rng = random.Random(seed)
    styles = rng.sample(STYLES, 4)

    def content(depth):
        style, chance = rng.choice(styles), rng.random()
        if chance < 0.1 and depth < 2:
            return f"<g {style}>{''.join(content(depth + 1) for _ in range(3))}</g>"
        if chance < 0.25:
            return f'<use href="#leaf" x="{rng.randrange(90)}" y="{rng.randrange(90)}" {style}/>'
        subpaths = (data(star(rng)[: rng.choice([2, 3, 9])], rng.random() < 0.5) for _ in range(rng.choice([1, 1, 3])))
        return f'<path {style} d="{" ".join(subpaths)}"/>'

    body = "".join(content(0) for _ in range(40))
    (path := tmp_path / "drawing.svg").write_text(PAGE.format(f'{DEFINITIONS}<g stroke-linejoin="round">{body}</g>'))
    output, found = reorder("strokes", path, tmp_path, "--any-order")
    assert changed_share(path, output) == 0 and found["length"] < found["input_length"]
    assert reorder("strokes", output, tmp_path)[1]["input_length"] == pytest.approx(found["length"])


@pytest.mark.parametrize("path", sorted(CASES.glob("*.svg")), ids=lambda path: path.name)
def test_each_case_keeps_its_picture(path, tmp_path):
    assert changed_share(path, reorder("strokes", path, tmp_path, "--start", "100,100")[0]) == 0


def test_the_comparison_sees_a_change(tmp_path):
    path = CASES / "pens-overlap.svg"
    assert changed_share(path, reorder("strokes", path, tmp_path, "--gather-pens")[0]) > 0.01


@pytest.mark.parametrize("kind", ["contour", "scatter", "text"])
def test_a_plot_keeps_its_picture_and_gains(kind, tmp_path):
    rng, figure = np.random.default_rng(0), matplotlib.figure.Figure()
    axes = figure.subplots()
    if kind == "contour":
        axes.contour(rng.normal(size=(20, 20)), colors="black", levels=4)
    elif kind == "scatter":
        axes.scatter(*rng.random((2, 300)), c=rng.random(300))
    else:
        for x, y in rng.random((40, 2)):
            axes.text(x, y, "demon")
    figure.savefig(path := tmp_path / "plot.svg")
    output, found = reorder("strokes", path, tmp_path)
    assert changed_share(path, output) == 0 and found["length"] < 0.7 * found["input_length"]
