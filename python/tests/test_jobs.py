"""Whole jobs: the package beside brute force, and the command's files as gerbonara, vpype and librsvg read them."""

import io
import itertools
import json
import math
import os
import random
import re
import subprocess
from pathlib import Path

import demon_opt as demon
import numpy as np
import pytest
import vpype
from gerbonara import ExcellonFile
from gerbonara.utils import MM
from PIL import Image

SAMPLES = Path(__file__).parents[2] / "samples"
DRILL_FILES = "altium-holes.txt altium-slots.txt diptrace.drl eagle.xln fritzing.txt kicad.drl xpedition-holes.ncd xpedition-slots.ncd"
pytestmark = pytest.mark.filterwarnings("ignore::SyntaxWarning")


def ways(item):
    if isinstance(item, demon.Hole):
        return [(item.point, item.point)]
    if isinstance(item, demon.Loop):
        return [(point, point) for point in item.points]
    return [(item.points[0], item.points[-1]), (item.points[-1], item.points[0])][: 1 + item.reversible]


def travel(ends):
    return sum(math.dist(before[1], after[0]) for before, after in itertools.pairwise(ends))


@pytest.mark.parametrize("seed", range(10))
def test_a_small_job_is_solved(seed):
    rng = np.random.default_rng(seed)
    *lines, (start, end, _) = rng.random((6, 3, 2))
    groups = rng.integers(0, 2, 5)
    items = [demon.Hole(lines[0][0], group=groups[0]), demon.Stroke(lines[1], reversible=False, group=groups[1])]
    items += [kind(lines[at], group=groups[at]) for at, kind in enumerate([demon.Stroke, demon.Loop, demon.Loop], 2)]
    job = demon.solve_job(items, start=start, end=end, threads=1 + seed % 2)

    def whole(ends):
        return travel([(start, start), *ends, (end, end)])

    orders = [order for order in itertools.permutations(range(5)) if all(np.diff(groups[list(order)]) >= 0)]
    least = min(whole(ends) for order in orders for ends in itertools.product(*(ways(items[at]) for at in order)))
    assert tuple(job.order) in orders
    assert [job.length, whole([(path[0], path[-1]) for path in job.paths])] == pytest.approx([least] * 2)
    assert job.input_length == pytest.approx(whole([ways(items[at])[0] for at in np.argsort(groups, kind="stable")]))


def test_a_job_may_be_empty_and_a_faulty_one_is_refused():
    assert demon.solve_job([]).length == 0 and demon.solve_job([], start=[0, 0], end=[3, 4]).length == 5
    for items, complaint in [
        ([[0, 0]], "must be a Hole"),
        ([demon.Stroke([])], "item 0 must have points"),
        ([demon.Hole([0, 0]), demon.Hole([0, 0, 0])], "same number of coordinates"),
        ([demon.Hole([0, math.nan])], "NaN"),
        ([demon.Hole([0, 0], group=-1)], "group must be"),
    ]:
        with pytest.raises((TypeError, ValueError), match=complaint):
            demon.solve_job(items)


def shared(name):
    if "DEMON_DATA" not in os.environ:
        pytest.skip("DEMON_DATA is not set")
    return Path(os.environ["DEMON_DATA"]) / name


def reorder(command, path, folder, *flags):
    output = folder / f"ordered{path.suffix}"
    line = [
        os.environ.get("DEMON_COMMAND", "demon"),
        command,
        path,
        "--trials",
        "2000",
        "--output",
        output,
        "--json",
        *flags,
    ]
    return output, json.loads(subprocess.check_output(line))


def drilled(path):
    """The tool and the ends of each hole and cut."""
    work = []
    for shape in ExcellonFile.open(path).objects:
        numbers = [
            getattr(shape, name) for name in (("x", "y") * 2 if hasattr(shape, "x") else ("x1", "y1", "x2", "y2"))
        ]
        x1, y1, x2, y2 = (round(MM(number, shape.unit), 7) for number in numbers)
        work.append(((shape.tool.diameter, str(shape.tool.plated)), (x1, y1), (x2, y2)))
    return work


def check_drill(path, folder):
    output, found = reorder("drill", path, folder)
    before, after = drilled(path), drilled(output)
    assert sorted(before) == sorted(after) and [work[0] for work in before] == [work[0] for work in after]
    travels = [travel([work[1:] for work in works]) for works in (before, after)]
    assert travels == pytest.approx([found["input_length"], found["length"]]) and travels[1] < travels[0]


@pytest.mark.parametrize("name", DRILL_FILES.split())
def test_a_drill_file_keeps_its_holes_slots_and_tools(name, tmp_path):
    check_drill(shared(f"drill/{name}"), tmp_path)


@pytest.mark.parametrize("seed", range(24))
def test_every_way_of_writing_a_drill_file_reads_back(seed, tmp_path):
    rng = random.Random(seed)
    header, spell = [
        ("INCH,LZ", lambda value: "-" * (value < 0) + (f"{abs(value):06}".rstrip("0") or "0")),
        ("METRIC,TZ,000.000", str),
        ("METRIC", lambda value: f"{value / 1000:.3f}"),
    ][seed % 3]
    is_incremental, at = seed % 2 == 1, [0, 0]

    def move():
        axes = rng.choice([[0], [1], [0, 1]])
        steps = [rng.randrange(-9000, 9000) for _ in axes]
        for axis, step in zip(axes, steps, strict=True):
            at[axis] += step
        return "".join(
            "XY"[axis] + spell(step if is_incremental else at[axis]) for axis, step in zip(axes, steps, strict=True)
        )

    lines = ["M48", header, "ICI,ON" if is_incremental else "ICI,OFF", "T1C0.1", "%"]
    for tool in ("T1", "T2C0.2\nT2", "T1"):
        lines.append(tool)
        for _ in range(20):
            if rng.random() < 0.2:
                lines += [f"G00{move()}", "M15", f"G01{move()}", move(), "M16", "G05"]
            else:
                lines += [move(), *[f"R2X{spell(700)}"] * (repeats := rng.random() < 0.2)]
                at[0] += 1400 * repeats
    (path := tmp_path / "board.drl").write_text("\n".join([*lines, "M30", ""]))
    check_drill(path, tmp_path)


def rendering(path):
    picture = subprocess.check_output(["rsvg-convert", "--width", "600", "--background-color", "white", path])
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), int)


def check_drawing(path, folder, *flags):
    output, found = reorder("strokes", path, folder, *flags)
    documents = [vpype.read_multilayer_svg(str(file), quantization=0.2, crop=False) for file in (path, output)]
    before, after = ({number: layer.length() for number, layer in document.layers.items()} for document in documents)
    # vpype misjudges an ellipse under a skew, and not the path that replaces it.
    assert after == pytest.approx(before, rel=5e-3 if "skew" in path.read_text() else 1e-4)

    scale = {"mm": 25.4 / 96, "px": 1}[found["unit"]]
    lines = ([line for layer in document.layers.values() for line in layer] for document in documents)
    travels = [scale * sum(abs(b[0] - a[-1]) for a, b in itertools.pairwise(each)) for each in lines]
    assert travels[1] == pytest.approx(found["length"], rel=1e-4) and found["length"] < found["input_length"]

    # Only the smoothing of edges may differ.
    assert (abs(rendering(path) - rendering(output)) > 100).mean() < 1e-4
    assert sorted(re.findall(r' id="\w+"', path.read_text())) == sorted(re.findall(r' id="\w+"', output.read_text()))


@pytest.mark.parametrize("name", ["300_beziers.svg", "500_circles.svg", "7k_lines.svg", "meadow.svg"])
def test_a_drawing_keeps_its_length_and_its_looks(name, tmp_path):
    check_drawing(SAMPLES / name if name == "meadow.svg" else shared(f"svg/{name}"), tmp_path)


SHAPES = [
    'line x1="#" y1="#" x2="#" y2="#"',
    'polyline points="#,# #,# #,#"',
    'polygon points="#,# #,# #,#"',
    'rect x="#" y="#" width="~" height="~"',
    'rect x="#" y="#" width="2~" height="2~" rx="3" ry="2"',
    'circle cx="#" cy="#" r="~"',
    'ellipse cx="#" cy="#" rx="~" ry="~"',
    'path d="M# # C# # # # # # s~ ~ ~ -~ Q# # # # t~ -~ m~ ~ h~ v~ z m-~ ~ l~ ~"',
    'path d="M# # a~ ~ # 0 1 ~ ~ A2~ 2~ # 1 0 # # M# # q~ ~ -~ ~ L# # Z"',
]
TRANSFORMS = ["translate(~ -~)", "rotate(~ 50 50)", "scale(0.9 1.1)", "matrix(-1 0 0 1 100 0)", "skewX(~)"]


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_shape_reads_back(seed, tmp_path):
    rng, numbers = random.Random(seed), itertools.count()

    def content(depth):
        more = f'id="e{next(numbers)}"' + f' transform="{rng.choice(TRANSFORMS)}"' * (rng.random() < 0.4)
        if depth < 3 and rng.random() < 0.3:
            return f"<g {more}>{''.join(content(depth + 1) for _ in range(3))}</g>"
        return f"<{rng.choice(SHAPES)} {more}/>"

    layers = "".join(f'<g stroke="{pen}">{"".join(content(0) for _ in range(8))}</g>' for pen in ("red", "blue"))
    body = re.sub("[#~]", lambda sign: f"{rng.uniform(*(20, 80) if sign[0] == '#' else (2, 9)):.2f}", layers)
    page = 'xmlns="http://www.w3.org/2000/svg" width="20cm" height="15cm" viewBox="-5 -5 110 110"'
    (path := tmp_path / "drawing.svg").write_text(
        f'<svg {page} fill="none" stroke-width="0.4" stroke-linejoin="round">{body}</svg>'
    )
    check_drawing(path, tmp_path, *[[], ["--no-flip"], ["--no-reloop"]][seed % 3])


@pytest.mark.parametrize("seed", range(5))
def test_precedence_gives_the_best_lawful_order(seed):
    rng = np.random.default_rng(seed)
    points, groups, ranks = rng.random((7, 2)), rng.integers(2, size=7), rng.permutation(7)
    rules = [sorted(rng.choice(7, 2, replace=False), key=lambda at: (groups[at], ranks[at])) for _ in range(5)]

    def is_lawful(order):
        return all(order.index(a) < order.index(b) for a, b in rules) and all(np.diff(groups[order]) >= 0)

    orders = filter(is_lawful, map(list, itertools.permutations(range(7))))
    best = min(np.linalg.norm(np.diff(points[order], axis=0), axis=1).sum() for order in orders)
    holes = [demon.Hole(point, group=group) for point, group in zip(points, groups, strict=True)]
    job = demon.solve_job(holes, precedence=rules)
    assert is_lawful(list(job.order)) and job.length == pytest.approx(best)


def test_faulty_precedence_is_named():
    holes = [demon.Hole((at, 0), group=at // 3) for at in range(4)]
    for rules, complaint in [
        ([(0, 1), (1, 2), (2, 1)], "cycle: 1 before 2 before 1"),
        ([(3, 0)], "item 3 before item 0, which is in an earlier group"),
        ([(0, 4)], "only 4 items"),
    ]:
        with pytest.raises(ValueError, match=complaint):
            demon.solve_job(holes, precedence=rules)
