"""The points that would teach the models most: those at which their predictions are least certain."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.programs import least_violation
from dfobench.solvers.auto.step import moved
from dfobench.solvers.funnel.quadratic_program import Mask

# A point beyond a hard constraint is moved this share of its distance inside.
INSET = 0.2


def mending_points(view: LocalView, free: Mask, most: int, tolerance: float) -> list[Array]:
    """Up to `most` new points on the axes, a radius from the centre, where the variance is above the tolerance.

    A variance of about 1 is that of linear interpolation at well-placed points within the radius.
    Idle jobs get further points.
    """
    axes = np.eye(len(free))[free]
    candidates = _points(view, view.radius * np.vstack([axes, -axes]), view.radius)
    chosen = _least_certain(view, [], candidates, most, tolerance)
    idle_jobs = view.history.filling_jobs(len(chosen)) - len(chosen)
    if idle_jobs:
        chosen += companions(view, free, view.centre.x, view.radius, idle_jobs, chosen)
    return chosen


def companions(
    view: LocalView, free: Mask, x: Array, distance: float, count: int, planned: list[Array]
) -> list[Array]:
    """`count` new points at this distance from x, in any direction, to be evaluated beside those `planned`."""
    axes = np.eye(len(free))[free]
    slanted = view.history.box.rng.standard_normal((2 * len(axes) + count, len(free))) * free
    slanted /= np.linalg.norm(slanted, axis=1)[:, None]
    steps = view.step_to(x) + distance * np.vstack([axes, -axes, slanted])
    return _least_certain(view, planned, _points(view, steps, distance), count, -np.inf)


def _points(view: LocalView, steps: Array, distance: float) -> Array:
    if view.is_hard.any() and view.centre.has_f:
        steps = np.array([_inside(view, step, distance) for step in steps])
    return view.history.allowed(view.centre.x + steps * view.scale)


def _inside(view: LocalView, step: Array, distance: float) -> Array:
    """The step, moved to where the models expect no hard constraint to be broken."""
    step = np.clip(step, view.model.lower, view.model.upper)
    at_end = moved(view.model, step)
    c = at_end.c[view.is_hard]
    if c.max() <= 0:
        return step
    lower, upper = at_end.step_limits(distance)
    return step + least_violation(c + INSET * distance, at_end.jacobian[view.is_hard], len(c), lower, upper)


def _least_certain(
    view: LocalView, planned: list[Array], candidates: Array, most: int, tolerance: float
) -> list[Array]:
    """Choose greedily, each time as if the points before were known: a Cholesky factorization with pivoting."""
    points = np.vstack([*planned, candidates])
    covariances = view.surrogate.uncertainty(view.step_to(points) / view.radius)
    for row in range(len(planned)):
        covariances = _given(covariances, row)

    chosen: dict[bytes, Array] = {}
    is_open = np.arange(len(points)) >= len(planned)
    # The first of equals is taken, so that rounding does not decide.
    preference = 1 - 1e-6 * np.arange(len(points))
    while len(chosen) < most:
        variances = np.where(is_open, covariances.diagonal() * preference, -np.inf)
        row = int(variances.argmax())
        if not variances[row] > tolerance:
            break
        is_open[row] = False
        if not view.history.has(points[row]):
            chosen[points[row].tobytes()] = points[row]
            covariances = _given(covariances, row)
    return list(chosen.values())


def _given(covariances: Array, row: int) -> Array:
    column = covariances[row]
    remaining: Array = covariances - column[:, None] * (column / max(column[row], 1e-12))
    return remaining
