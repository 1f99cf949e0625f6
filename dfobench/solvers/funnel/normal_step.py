"""The normal step (section 2.2): towards feasibility, by bounded least squares."""

import numpy as np
from scipy.optimize import lsq_linear

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import slacks

# A slight charge on the step picks the shortest of the many solutions, which is what (2.6) asks for.
REGULARIZATION = 1e-5


def normal_step(c: Array, jacobian: Array, mi: int, lower: Array, upper: Array) -> Array:
    """(2.7): the n in the box that, with the best slacks s, makes |c + J n - s| least."""
    n, size = len(lower), float(np.abs(c - slacks(c, mi)).max(initial=0.0))
    movable = upper - lower > 1e-14 * size
    step = np.zeros(n)
    if not size or not jacobian[:, movable].any():
        return step
    # An inequality that no step in the box can break needs neither a row nor a slack.
    # One that no step can meet has its slack at 0 throughout, like an equality.
    ends = jacobian * lower, jacobian * upper
    fixed = (np.arange(len(c)) >= mi) | (c + np.minimum(*ends).sum(axis=1) >= 0)
    with_slack = ~fixed & (c + np.maximum(*ends).sum(axis=1) > 0)
    rows = np.concatenate([np.flatnonzero(with_slack), np.flatnonzero(fixed)])
    count, mi = int(movable.sum()), int(with_slack.sum())
    matrix = np.zeros((len(rows) + count, count + mi))
    matrix[:-count, :count] = jacobian[rows][:, movable]
    matrix[:mi, count:] = -np.eye(mi)
    matrix[-count:, :count] = REGULARIZATION * min(1.0, np.abs(jacobian).max()) * np.eye(count)
    bounds = (
        np.append(lower[movable] / size, np.full(mi, -np.inf)),
        np.append(upper[movable] / size, np.zeros(mi)),
    )
    target = np.append(-c[rows] / size, np.zeros(count))
    step[movable] = size * lsq_linear(matrix, target, bounds, method="bvls", tol=1e-14).x[:count]
    return np.clip(np.nan_to_num(step), lower, upper)


def v_criticality(c: Array, jacobian: Array, mi: int, lower: Array, upper: Array) -> float:
    """pi^v. The linear programme (2.22) has only bounds, and so is solved by signs."""
    slope = (c - slacks(c, mi)) @ jacobian
    return -float(np.minimum(slope * np.maximum(lower, -1.0), slope * np.minimum(upper, 1.0)).sum())
