"""Demon algorithms for tours, Ising/QUBO/Max-Cut and constrained models, Boltzmann machines and your own problems.

The dimod samplers are in `demon_opt.dimod`, a PuLP solver is in `demon_opt.pulp`, and a scikit-learn transformer is in
`demon_opt.sklearn`.
"""

from ._boltzmann import Machine
from ._constrained import ConstrainedModel, Placement, Solution, solve_constrained, solve_qap
from ._custom import Problem, solve_custom
from ._fleet import Itinerary, Routes, Vehicle, solve_routes
from ._job import Hole, Job, Loop, Stroke, solve_job
from ._milp import milp
from ._models import Model
from ._native import VERSION, DemonError, Rng
from ._options import Options, Progress
from ._paths import include_path, library_path
from ._quadratic import FREE, Samples, Spins, sample_spins, solve_spins
from ._read import read
from ._readers import ReadingWarning
from ._route import Route
from ._search import Report
from ._spaces import AskTell, Box, Choices, Minimum, Permutation, Space, Subset, Trial, minimize
from ._tour import Tour, solve_tour

__version__ = VERSION
# Pickle looks for it there, and a vendored copy has another name.
DemonError.__module__ = __name__
__all__ = [
    "FREE",
    "AskTell",
    "Box",
    "Choices",
    "ConstrainedModel",
    "DemonError",
    "Hole",
    "Itinerary",
    "Job",
    "Loop",
    "Machine",
    "Minimum",
    "Model",
    "Options",
    "Permutation",
    "Placement",
    "Problem",
    "Progress",
    "ReadingWarning",
    "Report",
    "Rng",
    "Route",
    "Routes",
    "Samples",
    "Solution",
    "Space",
    "Spins",
    "Stroke",
    "Subset",
    "Tour",
    "Trial",
    "Vehicle",
    "include_path",
    "library_path",
    "milp",
    "minimize",
    "read",
    "sample_spins",
    "solve_constrained",
    "solve_custom",
    "solve_job",
    "solve_qap",
    "solve_routes",
    "solve_spins",
    "solve_tour",
]
