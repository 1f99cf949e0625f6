"""The tangent step (section 2.3): downhill, keeping what the normal step has gained."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import slacks
from dfobench.solvers.funnel.quadratic_program import minimize_quadratic, null_space


def tangent_step(
    gradient: Array, hessian: Array, c: Array, jacobian: Array, mi: int, lower: Array, upper: Array
) -> Array:
    """(2.17), where c is the linearized constraints after the normal step.

    In the null space of (J, -I) an inequality's slack moves by J t, so its bound is one on t.
    """
    size = max(upper.max(), -lower.min())
    lengths = np.linalg.norm(jacobian, axis=1)
    lengths[lengths < 1e-10] = np.inf
    directions = jacobian / lengths[:, None]
    space = null_space(directions[mi:])
    if not space.size or not size:
        return np.zeros(len(gradient))
    normals = np.vstack([directions[:mi] @ space, space, -space])
    room = np.concatenate([-slacks(c, mi)[:mi] / lengths[:mi], upper, -lower]) / size
    reduced = minimize_quadratic(gradient @ space, size * space.T @ hessian @ space, normals, room)
    return np.clip(size * space @ reduced, lower, upper)


def f_criticality(gradient: Array, c: Array, jacobian: Array, mi: int, lower: Array, upper: Array) -> float:
    """pi^f of (2.18), by the linear programme (2.19)."""
    flat = np.zeros((len(gradient), len(gradient)))
    box = np.maximum(lower, -1.0), np.minimum(upper, 1.0)
    return -float(gradient @ tangent_step(gradient, flat, c, jacobian, mi, *box))
