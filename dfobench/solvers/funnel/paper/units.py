"""Whether the paper's absolute test of criticality means anything in a problem's units. Ours: all of it."""

import numpy as np

from dfobench.solvers.funnel.local_model import constraint_residual
from dfobench.solvers.funnel.paper.iteration import PaperIteration
from dfobench.solvers.funnel.scaling import F_ROUNDING, objective_unit

# The test is in doubt if, in units that suit the problem, it is missed by this factor.
DOUBT_FACTOR = 1000.0


def units_suit(iteration: PaperIteration, eps: float) -> bool:
    """False if the iterate passes only because f or a constraint is tiny, or rounding hides the slope of f."""
    samples = iteration.samples
    archive = iteration.archive
    f = samples.values_at_x[0]
    distances = np.abs(archive.points - samples.x).max(axis=1)
    f_unit = objective_unit(distances, archive.values[:, 0] - f)
    hidden_slope = F_ROUNDING * abs(f) / eps
    slope_is_small = iteration.pi_f + hidden_slope <= DOUBT_FACTOR * eps * f_unit

    violations = np.abs(constraint_residual(samples.values_at_x[1:], archive.mi))
    gradient_lengths = np.linalg.norm(samples.gradients[1:], axis=1)
    constraints_are_near = violations <= DOUBT_FACTOR * eps * gradient_lengths
    return bool(slope_is_small and constraints_are_near.all())
