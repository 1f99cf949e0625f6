"""How far a point is from the first-order conditions, by the models (section 3.2)."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.multipliers import estimate_multipliers


def optimality(model: LocalModel, f: float, scale: Array, weights: Array, eps: float) -> float:
    """The residual of (2.20), or what f may yet change as the active constraints are met, if that is more.

    Each component is relative to that of the gradient if this exceeds 1, in the scaled variables and in the
    problem's own alike. A constraint or bound is active within eps, in the problem's own units.
    """
    sizes = np.maximum(np.minimum(1.0, scale), np.abs(model.gradient))
    near = eps / np.maximum(1.0, scale)
    active = model.c >= -eps * weights, -model.lower <= near, model.upper <= near
    multipliers, residual = estimate_multipliers(
        model.gradient / sizes, model.jacobian / sizes, model.mi, *active
    )
    pull = model.gradient + multipliers @ model.jacobian
    to_bounds = np.where(pull > 0, -model.lower, model.upper)
    gap = np.abs(multipliers * model.c).sum() + np.abs(pull) @ np.where(to_bounds <= near, to_bounds, 0.0)
    return max(float(np.abs(residual).max()), 2 * float(gap) / max(1.0, abs(f)))


def certifying_radius(model: LocalModel, multipliers: Array, eps: float) -> float:
    """A radius in which a linear set gives the gradient to eps, were the curvature wholly misjudged."""
    curvature = np.abs(np.diag(model.hessian)) + np.abs(multipliers) @ np.abs(
        np.einsum("kii->ki", model.curvatures)
    )
    relative = (curvature / np.maximum(1.0, np.abs(model.gradient))).max()
    return max(eps / max(100.0, float(relative)), min(1e-8, eps / 100))
