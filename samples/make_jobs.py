"""Prints a sample job.

With `drill` it is board.drl, the holes of board.csv. With `drawing` it is meadow.svg, for two pens. With `sheet` it is
sheet.svg, parts for a laser cutter.
"""

import math
import random
import sys
from collections.abc import Iterator

from make_board import holes

# The diameter of each tool in millimetres, and the kinds of part that it drills.
TOOLS = {0.4: "V", 0.8: "URC", 1.0: "J"}


def drill() -> Iterator[str]:
    yield from ("M48", "; An imaginary circuit board", "METRIC")
    yield from (f"T{number}C{diameter:.3f}" for number, diameter in enumerate(TOOLS, 1))
    yield from ("%", "G90", "G05")
    for number, kinds in enumerate(TOOLS.values(), 1):
        yield f"T{number}"
        yield from (f"X{x:.2f}Y{y:.2f}" for name, x, y in holes(random.Random(1)) if name[0] in kinds)
    yield "M30"


def petals(count: int, size: float) -> str:
    """The data of a path with one loop for each petal round the origin."""

    def at(turn: float, radius: float) -> str:
        return f"{radius * math.cos(turn * math.tau / count):.2f},{radius * math.sin(turn * math.tau / count):.2f}"

    def petal(turn: int) -> str:
        foot, tip = at(turn, size / 4), at(turn, size)
        return f"M{foot} Q{at(turn - 0.5, 0.8 * size)} {tip} Q{at(turn + 0.5, 0.8 * size)} {foot}Z"

    return " ".join(map(petal, range(count)))


def drawing() -> Iterator[str]:
    rng = random.Random(2)
    flowers = [(20 + 28 * x + rng.uniform(-7, 7), 18 + 32 * y + rng.uniform(-5, 5)) for x in range(7) for y in range(4)]
    rng.shuffle(flowers)
    yield '<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="148mm" viewBox="0 0 210 148">'
    yield '  <g id="stems" fill="none" stroke="green" stroke-width="0.3">'
    for x, y in flowers:
        yield f'    <path d="M{x:.1f},{y + 9:.1f} q{rng.uniform(-3, 3):.1f},6 0,12 m0,-3 q4,-1 6,-6 m-6,6 q-4,0 -5,-4"/>'
    yield "  </g>"
    yield '  <g id="blossoms" fill="none" stroke="purple" stroke-width="0.3">'
    for x, y in flowers:
        yield f'    <g transform="translate({x:.1f} {y:.1f}) rotate({rng.randrange(60)})">'
        yield f'      <circle r="2"/><path d="{petals(rng.randint(5, 7), 9)}"/>'
        yield "    </g>"
    yield "  </g>"
    yield "</svg>"


def sheet() -> Iterator[str]:
    """Plates with their outlines first, as they are usually drawn. Some have a washer in their window."""
    rng = random.Random(3)
    corners = [(6 + 50 * x, 6 + 46 * y) for x in range(4) for y in range(3)]
    rng.shuffle(corners)
    yield '<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="148mm" viewBox="0 0 210 148">'
    yield '  <g fill="none" stroke="black" stroke-width="0.1">'
    for x, y in corners:
        yield f'    <rect x="{x}" y="{y}" width="46" height="42" rx="5"/>'
        for across, down in ((6, 6), (40, 6), (6, 36), (40, 36)):
            yield f'    <circle cx="{x + across}" cy="{y + down}" r="2"/>'
        for radius in rng.choice([[13, 10, 4], [13], [6]]):
            yield f'    <circle cx="{x + 23}" cy="{y + 21}" r="{radius}"/>'
    yield "  </g>"
    yield "</svg>"


if __name__ == "__main__":
    print("\n".join({"drill": drill, "drawing": drawing, "sheet": sheet}[sys.argv[1]]()))
