"""The subspace of the active bounds (sections 2.1 and 3.1)."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.quadratic_program import Mask

EPSILON_B = 1e-4


def held_bounds(path: list[Array], lower: Array, upper: Array) -> Mask:
    """The variables that every point of the path has on one and the same bound."""
    points = np.array(path)
    held: Mask = (points == lower).all(axis=0) | (points == upper).all(axis=0)
    return held


def points_on_face(
    points: Array, x: Array, scale: Array, free: Mask, radius: float, with_dummies: bool
) -> tuple[Array, Array]:
    """The points of the subspace through x that can serve in this radius, and their projections on it.

    With dummies these include A_k, the points that are only nearly in the subspace.
    """
    distances = np.abs(points - x) / scale
    within, off = distances[:, free].max(axis=1), distances[:, ~free].max(axis=1, initial=0.0)
    near = (within <= 1.01 * radius) & (within >= 1e-2 * radius) & (off <= with_dummies * EPSILON_B)
    return points[near], np.where(free, points[near], x)
