"""Walls: constraints that say only yes or no, and the edge of the region where evaluations fail."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History
from dfobench.solvers.auto.programs import shortest
from dfobench.solvers.funnel.quadratic_program import Mask

NEWTON_STEPS = 12
SHARE_KEPT = 0.8


def yes_no_constraints(history: History) -> Mask:
    """Which of (g, h) have shown only the values 0 and 1, or only two values at many points."""
    c = history.values[~np.isnan(history.values[:, -1]), 1:]
    least, greatest = c.min(axis=0, initial=np.inf), c.max(axis=0, initial=-np.inf)
    has_two_values = ((c == least) | (c == greatest)).all(axis=0)
    is_flag = np.isin(least, (0, 1)) & np.isin(greatest, (0, 1))
    is_linear = np.concatenate([history.box.linear_g, history.box.linear_h])
    found: Mask = has_two_values & ~is_linear & (is_flag | (len(c) > 3 * history.box.n + 6))
    return found


def wall_planes(steps: Array, values: Array, yes_no: Mask) -> Array:
    """A row (b, a) with |a| = 1 for each wall that these points show; b + a's <= 0 is its good side.

    Shapes: steps (k, n), sorted by length; values (k, 1 + m); the result (walls, 1 + n).
    """
    failed = np.isnan(values[:, -1])
    sides = [(steps, failed)]
    sides += [(steps[~failed], c > 0) for c in values[~failed, 1:].T[yes_no]]
    planes = []
    for points, is_beyond in sides:
        if is_beyond.any() and not is_beyond.all():
            plane = separating_plane(points, is_beyond)
            if plane is not None and plane[1:].any():
                planes.append(plane / np.linalg.norm(plane[1:]))
    return np.array(planes).reshape(-1, 1 + steps.shape[1])


def separating_plane(steps: Array, is_beyond: Mask) -> Array | None:
    """(b, a) such that b + a's is positive at the steps beyond a wall, and negative at the others.

    The steps (k, n) are sorted by length. A curved wall is flat only nearby, so the farthest are dropped until a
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
