"""Walls: constraints that say only yes or no, and the edge of the region where evaluations fail."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History
from dfobench.solvers.auto.programs import shortest
from dfobench.solvers.funnel.quadratic_program import Mask

NEWTON_STEPS = 12
SHARE_KEPT = 0.8
# How much a wall is expected to bend within the radius, beside its slope.
BEND = 0.3


def yes_no_constraints(history: History) -> Mask:
    """Which of (g, h) have shown only the values 0 and 1, or only two values at many points."""
    c = history.values[~np.isnan(history.values[:, -1]), 1:]
    least, greatest = c.min(axis=0, initial=np.inf), c.max(axis=0, initial=-np.inf)
    has_two_values = ((c == least) | (c == greatest)).all(axis=0)
    is_flag = np.isin(least, (0, 1)) & np.isin(greatest, (0, 1))
    is_linear = np.concatenate([history.box.linear_g, history.box.linear_h])
    found: Mask = has_two_values & ~is_linear & (is_flag | (len(c) > 3 * history.box.n + 6))
    return found


def wall_surfaces(steps: Array, values: Array, yes_no: Mask) -> Array:
    """A row (b, a, q) with |a| = 1 for each wall that these points show; b + a's + q s's <= 0 is its good side.

    That is a sphere, or a plane if q = 0. A plane alone would make the steps along a curved wall ever shorter.
    Shapes: steps (k, n), sorted by length; values (k, 1 + m); the result (walls, n + 2).
    """
    lifted = np.column_stack([steps, BEND * (steps * steps).sum(axis=1)])
    failed = np.isnan(values[:, -1])
    sides = [(lifted, failed)]
    sides += [(lifted[~failed], c > 0) for c in values[~failed, 1:].T[yes_no]]
    surfaces = []
    for points, is_beyond in sides:
        if is_beyond.any() and not is_beyond.all():
            surface = separating_plane(points, is_beyond)
            if surface is not None and surface[1:-1].any():
                surface[-1] *= BEND
                surfaces.append(surface / np.linalg.norm(surface[1:-1]))
    return np.array(surfaces).reshape(-1, 1 + lifted.shape[1])


def separating_plane(steps: Array, is_beyond: Mask) -> Array | None:
    """(b, a) such that b + a's is positive at the steps beyond a wall, and negative at the others.

    The steps (k, n) are sorted by length. A wall is simple only nearby, so the farthest are dropped until a
    plane exists. None if no step beyond the wall is then left.
    """
    signs = np.where(is_beyond, 1.0, -1.0)
    rows = signs[:, None] * np.column_stack([np.ones(len(steps)), steps])
    rows /= np.linalg.norm(rows, axis=1)[:, None]
    count = len(rows)
    while is_beyond[:count].any():
        plane = shortest(-rows[:count], np.full(count, -1e-3))
        if (rows[:count] @ plane).min() > 0:
            return _analytic_centre(rows[:count], plane)
        count = min(count - 1, int(SHARE_KEPT * count))
    return None


def _analytic_centre(rows: Array, plane: Array) -> Array:
    """The middle of all the planes that fit: it maximizes sum(log(rows w)) - |w|^2 / 2, by Newton's method.

    The plane of the widest margin would not do, since the two nearest points alone would set its direction.
    """
    plane = plane * np.sqrt(len(rows)) / np.linalg.norm(plane)
    for _ in range(NEWTON_STEPS):
        scaled = rows / (rows @ plane)[:, None]
        ascent = scaled.sum(axis=0) - plane
        curvature = scaled.T @ scaled
        curvature += np.diag(1 + 1e-12 * curvature.diagonal())
        move = np.linalg.solve(curvature, ascent)
        plane = plane + move / max(1.0, -2 * (scaled @ move).min())  # at most half way to any point
        if ascent @ move < 0.1:
            break
    return plane
