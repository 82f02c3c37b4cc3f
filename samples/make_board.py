"""Prints board.csv: the holes of an imaginary circuit board, in millimetres, sorted by part."""

import random
from collections.abc import Iterator

PITCH = 2.54


def footprint(rng: random.Random) -> tuple[str, list[tuple[float, float]]]:
    """A kind of part, and its holes in units of the pitch."""
    kind = rng.choice("UUJRRCCVV")
    if kind == "U":
        return kind, [(pin, row) for row in (0, 3) for pin in range(7)]
    if kind == "J":
        return kind, [(pin, row) for pin in range(rng.randint(3, 8)) for row in (0, 1)]
    if kind == "V":
        return kind, [(rng.uniform(0, 3), rng.uniform(0, 3)) for _ in range(3)]
    return kind, [(0, 0), (4 if kind == "R" else 2, 0)]


def holes(rng: random.Random) -> Iterator[tuple[str, float, float]]:
    """One part on each site of a grid, in no useful order."""
    sites = [(10 * x, 9 * y + dy) for x in range(8) for y in range(6) for dy in (0, 5)]
    rng.shuffle(sites)
    for number, (left, bottom) in enumerate(sites, 1):
        kind, pins = footprint(rng)
        for pin, (x, y) in enumerate(pins, 1):
            yield f"{kind}{number}-{pin}", (left + x + 2) * PITCH, (bottom + y + 2) * PITCH


if __name__ == "__main__":
    print("id,x,y")
    for name, x, y in holes(random.Random(1)):
        print(f"{name},{x:.2f},{y:.2f}")
