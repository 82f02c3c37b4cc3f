"""The command's reading of each quadratic format, against dimod's energies."""

import json
import os
import subprocess

import dimod
import numpy as np
import pytest
from dimod.serialization import coo

COMMAND = os.environ.get("DEMON_COMMAND", "demon")
SIZE = 10
UPPER = [(i, j) for i in range(SIZE) for j in range(i, SIZE)]
Q = dict(zip(UPPER, np.random.default_rng(0).integers(-99, 99, len(UPPER)) / 4, strict=True))


def listing(entries, first):
    return "".join(f"{i + first} {j + first} {weight}\n" for (i, j), weight in entries.items())


def cases():
    once, header = dimod.BQM.from_qubo(Q), f"{SIZE} {len(Q)}\n"
    twice = dimod.BQM.from_qubo(Q | {(j, i): weight for (i, j), weight in Q.items()})
    gapped = once.spin.relabel_variables({i: 3 * i + 100 for i in range(SIZE)}, inplace=False)
    gapped.offset = 0
    edges = {pair: weight for pair, weight in Q.items() if pair[0] != pair[1]}
    cut = dimod.BQM({}, {pair: -weight / 2 for pair, weight in edges.items()}, sum(edges.values()) / 2, "SPIN")
    yield "qubo", f"p qubo 0 {SIZE} {SIZE} {len(Q) - SIZE}\n" + listing(Q, 0), once, min
    yield "qubo", coo.dumps(once), once, min
    yield "qubo", coo.dumps(gapped, vartype_header=True), gapped, min
    yield "qubo", header + listing(Q, 1), twice, min
    yield "qubo", "1\n" + header + listing(Q, 1), twice, max
    yield "maxcut", f"{SIZE} {len(edges)}\n" + listing(edges, 1), cut.binary, max


@pytest.mark.parametrize(("command", "file", "bqm", "best"), list(cases()))
def test_format(command, file, bqm, best):
    found = json.loads(subprocess.check_output([COMMAND, command, "-", "--json"], input=file, text=True))
    energy = bqm.energy(dict(zip(sorted(bqm.variables), found["assignment"], strict=True)))
    assert found.get("cut", found.get("energy")) == energy == best(dimod.ExactSolver().sample(bqm).record.energy)
