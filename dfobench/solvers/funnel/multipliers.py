"""Least-squares estimates of the Lagrange multipliers, (2.20)."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.quadratic_program import Mask, nonnegative_fit


def estimate_multipliers(
    gradient: Array, jacobian: Array, mi: int, active: Mask, at_lower: Mask, at_upper: Mask
) -> tuple[Array, Array]:
    """The multipliers of the constraints, and the gradient of the Lagrangian that is left.

    Those of the `active` inequalities and bounds are at least 0, and those of the other ones are 0.
    """
    rows = np.concatenate([np.flatnonzero(active[:mi]), np.arange(mi, len(jacobian))])
    eye = np.eye(len(gradient))
    normals = np.vstack([jacobian[rows], -jacobian[mi:], -eye[at_lower], eye[at_upper]])
    lengths = np.linalg.norm(normals, axis=1)
    lengths[lengths < 1e-14] = np.inf
    # The ridge keeps multipliers finite where the normals are dependent.
    columns = np.vstack([(normals / lengths[:, None]).T, 1e-7 * np.eye(len(normals))])
    weights = nonnegative_fit(columns, np.append(-gradient, np.zeros(len(normals)))) / lengths
    multipliers = np.zeros(len(jacobian))
    multipliers[rows] = weights[: len(rows)]
    multipliers[mi:] -= weights[len(rows) : len(rows) + len(jacobian) - mi]
    return multipliers, gradient + weights @ normals
