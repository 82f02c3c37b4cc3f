"""Reruns benchmarks, and puts their tables into docs/benchmarks.md.

    DEMON_DATA=DIR python3 benches/run.py [NAME...]

With no name it runs them all, which takes about an hour. docs/benchmarks.md says what to install.
"""

import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import harness  # isort: skip (first, since it limits the peers to one thread)
import boxes
import constrained
import continuous
import cutting
import fleets
import growth
import integer_models
import jobs
import limits
import machines
import own
import paper
import reading
import spins
import tours
import wasm
import wide


def peers(name: str) -> list[str]:
    command = ["cargo", "run", "--quiet", "--release", "-p", "demon-peers", "--features", "gsl", name]
    return subprocess.check_output(command, cwd=harness.ROOT, text=True).splitlines()


BENCHMARKS: dict[str, Callable[[], list[str]]] = {
    "tours": tours.beside_fast_tsp,
    "other-maps": tours.other_maps,
    "optimum": tours.to_the_optimum,
    "tables": tours.cost_tables,
    "large-tours": tours.large,
    "million": tours.million,
    "threads": tours.threads,
    "asymmetric": tours.asymmetric,
    "drill": jobs.drill,
    "strokes": jobs.strokes,
    "sheets": cutting.sheets,
    "plots": cutting.plots,
    "many-nested": cutting.many_nested,
    "many-strokes": jobs.many_strokes,
    "vrp-loads": fleets.loads,
    "vrp-minute": fleets.minute,
    "vrp-windows": fleets.windows,
    "vrp-variants": fleets.variants,
    "vrp-small": fleets.small,
    "vrp-large": fleets.large,
    "vrp-rules": fleets.rules,
    "maxcut-speed": spins.speed,
    "maxcut-quality": spins.quality,
    "best-known": spins.best_known,
    "hard-spins": spins.beside_tabu,
    "independent-sets": spins.independent_sets,
    "constrained": constrained.stated,
    "pure-models": integer_models.pure,
    "mixed-models": integer_models.mixed,
    "everyday-models": integer_models.everyday,
    "model-set-up": integer_models.set_up,
    "qap": constrained.assignments,
    "penalties": constrained.hidden,
    "wide-ranges": wide.ranges,
    "time-limits": limits.lateness,
    "first-answers": limits.first_answers,
    "peer-readers": limits.beside_readers,
    "reading": reading.files,
    "growth": growth.formats,
    "wasm": wasm.beside_native,
    "paper": paper.study,
    "own-problems": own.six_problems,
    "trial-time": own.trial_time,
    "bbob": boxes.bbob,
    "controller": boxes.controller,
    "continuous": continuous.beside_scipy,
    "digits": machines.digits,
    **{name: partial(peers, name) for name in ("annealers", "lattice", "samplers", "scaling")},
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
        sys.exit(f"no benchmark is called {', '.join(unknown)}: choose from {', '.join(BENCHMARKS)}")
    subprocess.run(["cargo", "build", "--quiet", "--release", "-p", "demon-cli"], cwd=harness.ROOT, check=True)
    for name in sys.argv[1:] or BENCHMARKS:
        print(table := "\n".join(BENCHMARKS[name]()), end="\n\n", flush=True)
        document = harness.ROOT / "docs" / "benchmarks.md"
        before, _, after = re.split(f"<!-- /?{name} -->", document.read_text())
        document.write_text(f"{before}<!-- {name} -->\n{table}\n<!-- /{name} -->{after}")
