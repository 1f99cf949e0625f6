"""The geometry of an interpolation set: which point a trial point replaces, and how poised the set is."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.models import basis, derivatives
from dfobench.solvers.funnel.quadratic_program import Mask, minimize_in_box

LAMBDA, ZETA = 1.5, 1.0
NOT_ZERO = 1e-6


def adds_information(points: Array, lagrange: Array, trial: Array) -> bool:
    """Whether the set would still be poised with the trial point added: if some quadratic is misjudged there."""
    at_trial = basis(trial[None])[0]
    missed = (at_trial - (at_trial @ lagrange) @ basis(points))[len(trial) :]
    return bool(np.linalg.norm(missed) > 1e-4 * (trial @ trial))


def point_to_replace(
    points: Array, lagrange_values: Array, dummies: Mask, trial: Array, radius: float, success: bool
) -> int | None:
    """Steps 2 to 6 of Algorithm 3.3. Points are displacements, and the first is the iterate."""
    size = np.abs(lagrange_values)
    score = ((points - trial) ** 2).sum(axis=1) * size
    usable, far = size > NOT_ZERO, np.abs(points).max(axis=1) > ZETA * radius
    usable[0] = success
    preferences = [dummies, usable] if success else [dummies, far, size > LAMBDA]  # (3.36), (3.39), (3.41)
    for preferred in preferences:
        if (candidates := preferred & usable).any():
            return int(np.where(candidates, score, -1.0).argmax())
    return None


def largest_value(polynomial: Array, towards: Array, lower: Array, upper: Array) -> tuple[Array, float]:
    """A point of the box where the polynomial is large in size, and that size. `towards` is its own point."""
    (gradient,), (hessian,) = derivatives(polynomial[:, None], len(lower))
    along = towards * max(upper.max(), -lower.min()) / np.abs(towards).max()
    candidates = np.array(
        [minimize_in_box(sign * gradient, sign * hessian, lower, upper) for sign in (1, -1)]
        + [np.clip(sign * along, lower, upper) for sign in (1, -1)]
    )
    sizes = np.abs(basis(candidates) @ polynomial)
    return candidates[sizes.argmax()], float(sizes.max())


def poisedness(lagrange: Array, lower: Array, upper: Array) -> Array:
    """For each Lagrange polynomial, a bound on its size over the box (Definition 3.1). Exact if it is linear."""
    n = len(lower)
    linear = lagrange[:n].T[:, :, None] * np.stack([lower, upper], axis=1)
    by_linear = np.maximum(linear.max(axis=2).sum(axis=1), -linear.min(axis=2).sum(axis=1))
    bound: Array = by_linear + basis(np.maximum(upper, -lower)[None])[0, n:] @ np.abs(lagrange[n:])
    return bound


def spanning_points(points: Array, least_share: float = 0.1) -> tuple[list[int], list[int]]:
    """Rows that are well apart in direction, the nearest first, and the axes that complete them to a basis."""
    lengths = np.linalg.norm(points, axis=1)
    outside, rows = np.eye(points.shape[1]), []  # projects on what the rows do not yet span
    for row in np.argsort(lengths).tolist():
        new = outside @ points[row]
        if np.linalg.norm(new) > least_share * lengths[row]:
            rows.append(row)
            outside -= np.outer(new, new) / (new @ new)
    axes = []
    for _ in range(points.shape[1] - len(rows)):
        axes.append(int(np.diag(outside).argmax()))
        new = outside[axes[-1]].copy()
        outside -= np.outer(new, new) / (new @ new)
    return rows, sorted(axes)
