"""The two small programs of a step, each solved by one nonnegative least-squares fit."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.quadratic_program import minimize_quadratic, nonnegative_fit, null_space

# The price of a step's length beside that of the violation left. It picks the shortest of many solutions.
STEP_PRICE = 1e-5
# The least curvature, relative to the slope. It makes a linear program strictly convex.
LEAST_CURVATURE = 1e-6
ZERO_NORMAL = 1e-10


def shortest(normals: Array, room: Array) -> Array:
    """The shortest y with normals y <= room, by Lawson and Hanson (1974), chapter 23; 0 if there is none.

    Shapes: normals (k, n), room (k,). It is accurate where y has a length of about 1 or less.
    """
    columns = np.vstack([normals.T, room])
    columns /= np.sqrt((columns * columns).sum(axis=0)) + 1e-300
    target = np.zeros(len(columns))
    target[-1] = -1.0
    residual = columns @ nonnegative_fit(columns, target) - target
    if not residual[-1] > 0:
        return np.zeros(len(columns) - 1)
    y: Array = -residual[:-1] / residual[-1]
    return y


def least_violation(c: Array, jacobian: Array, mi: int, lower: Array, upper: Array) -> Array:
    """The shortest step d in a box that best meets c + J d <= 0 in the first `mi` rows, and = 0 in the rest.

    Shapes: c (m,), jacobian (m, n); lower, upper and the result (n,). The box must be finite and hold 0.
    """
    n = len(lower)
    violation = max(c[:mi].max(initial=0.0), np.abs(c[mi:]).max(initial=0.0))
    size = max(upper.max(), -lower.min())
    if violation <= 1e-14 * size or size == 0:
        return np.zeros(n)
    rows = np.flatnonzero(c[:mi] + size * np.abs(jacobian[:mi]).sum(axis=1) > 0)
    sides = np.concatenate([c[rows], c[mi:], -c[mi:]])
    identity = np.eye(n)
    normals = np.vstack([jacobian[rows], jacobian[mi:], -jacobian[mi:], identity, -identity])
    room = np.concatenate([-sides, upper, -lower])

    # Most often the constraints can be met.
    unit = min(size, violation)
    step = unit * shortest(normals, room / unit)
    if (normals @ step - room).max() > 1e-6 * unit:
        slacks = np.eye(len(normals), len(sides))
        unit = violation / STEP_PRICE
        step = unit * shortest(np.hstack([normals, -STEP_PRICE * slacks]), room / unit)[:n]
    return np.minimum(np.maximum(step, lower), upper)


def least_objective(
    gradient: Array, hessian: Array, c: Array, jacobian: Array, mi: int, lower: Array, upper: Array
) -> Array:
    """A step t in a box that minimizes g't + t'Bt / 2, and breaks no linearized constraint more than c does."""
    lengths = np.sqrt((jacobian * jacobian).sum(axis=1))
    lengths[lengths < ZERO_NORMAL] = np.inf
    unit_normals = jacobian / lengths[:, None]
    movable = lower < upper
    space = np.eye(len(gradient))[:, movable]
    if mi < len(c):
        space = space @ null_space(unit_normals[mi:, movable])
    size = max(upper.max(), -lower.min())
    if not space.size:
        return np.zeros(len(gradient))

    # With t = size * space @ u the equalities hold for any u, and the box in u is of size 1.
    slope = gradient @ space
    curvature = size * space.T @ hessian @ space
    normals = np.vstack([unit_normals[:mi] @ space, space, -space])
    room = np.concatenate([np.maximum(-c[:mi], 0.0) / lengths[:mi], upper, -lower]) / size
    matters = np.abs(normals).max(axis=1) > ZERO_NORMAL
    normals, room = normals[matters], room[matters]

    curvatures, axes = np.linalg.eigh(curvature)
    least = LEAST_CURVATURE * np.abs(slope).max() + 1e-13 * np.abs(curvatures).max() + 1e-150
    root = axes / np.sqrt(np.maximum(curvatures, least))
    to_minimum = slope @ root
    unit = np.sqrt(to_minimum @ to_minimum) + 1e-150
    turned = normals @ root
    u = root @ (unit * shortest(turned, (room + turned @ to_minimum) / unit) - to_minimum)
    room_left = room - normals @ u
    if room_left.min() < -1e-6:
        u = minimize_quadratic(slope, curvature, normals, room)
    elif curvatures[0] < -0.01 * np.abs(slope).max():
        room_left[room_left < 1e-8] = 0.0
        u += minimize_quadratic(slope + curvature @ u, curvature, normals, room_left)
    return np.minimum(np.maximum(size * space @ u, lower), upper)
