"""A local solution of a small quadratic programme, convex or not, by an active-set method."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from dfobench.core.problem import Array

Mask = NDArray[np.bool_]


def null_space(rows: Array) -> Array:
    """Orthonormal columns. The rows should be alike in length."""
    if not rows.size:
        return np.eye(rows.shape[1])
    _, singular, vt = np.linalg.svd(rows)
    space: Array = vt[(singular > 1e-9 * singular[0]).sum() :].T
    return space


def nonnegative_fit(columns: Array, target: Array) -> Array:
    if not columns.size:
        return np.zeros(columns.shape[1])
    try:
        weights: Array = nnls(columns, target, maxiter=30 * columns.shape[1])[0]
    except RuntimeError:
        return np.zeros(columns.shape[1])
    return weights


def minimize_quadratic(gradient: Array, hessian: Array, normals: Array, room: Array) -> Array:
    """min g't + t'Bt/2 subject to normals t <= room, from t = 0. That set must be bounded, and of size near 1.

    Each round takes a projected gradient step, and then minimizes over the face that it has reached.
    """
    t = np.zeros(len(gradient))
    size = max(np.abs(gradient).max(initial=0.0), np.abs(hessian).max(initial=0.0))
    lengths = np.linalg.norm(normals, axis=1)
    if not size:
        return t
    kept = lengths > 1e-10
    normals, room = normals[kept] / lengths[kept, None], np.maximum(room[kept] / lengths[kept], 0.0)
    gradient, hessian, value = gradient / size, hessian / size, 0.0

    def advance(direction: Array) -> bool:
        """To the least value along the direction. True if a constraint is in the way, and is now held."""
        rates = normals @ direction
        closing = np.flatnonzero(~held & (rates > 1e-12 * np.abs(direction).max()))
        limits = np.maximum(room[closing] - normals[closing] @ t, 0.0) / rates[closing]
        curvature = direction @ hessian @ direction
        length = (
            max(0.0, -float((gradient + hessian @ t) @ direction / curvature)) if curvature > 0 else np.inf
        )
        if len(limits) and limits.min() <= length:
            t[:] += limits.min() * direction
            held[closing[limits.argmin()]] = True
            return True
        t[:] += length * direction if length < np.inf else 0.0
        return False

    for turn in range(3 * len(t) + 10):
        slope = gradient + hessian @ t
        active = np.flatnonzero(room - normals @ t <= 1e-12)
        multipliers = nonnegative_fit(normals[active].T, -slope)
        descent = -slope - multipliers @ normals[active]
        held = np.zeros(len(room), bool)
        held[active[multipliers > 0]] = True
        if np.abs(descent).max() > 1e-11 * np.abs(slope).max() + 1e-15:
            advance(descent)
        elif turn:
            break
        for _ in range(len(t)):
            direction = _face_direction(gradient + hessian @ t, hessian, normals[held])
            if not direction.any() or not advance(direction):
                break
        before, value = value, float(gradient @ t + t @ hessian @ t / 2)
        if before - value <= 1e-9 * abs(value):
            break
    return t


def _face_direction(slope: Array, hessian: Array, held: Array) -> Array:
    """Newton's direction on the face, or one of negative curvature, or of descent where it is flat."""
    face = null_space(held)
    if not face.size:
        return np.zeros(len(slope))
    curvatures, axes = np.linalg.eigh(face.T @ hessian @ face)
    axes = face @ axes
    slopes = slope @ axes
    direction: Array = axes @ (-slopes / np.maximum(curvatures, 1e-14))
    if curvatures[0] < -1e-12:
        direction = axes[:, 0] * (-1.0 if slopes[0] > 0 else 1.0)
    return direction


def minimize_in_box(gradient: Array, hessian: Array, lower: Array, upper: Array) -> Array:
    size, eye = max(upper.max(), -lower.min()), np.eye(len(gradient))
    room = np.concatenate([upper, -lower]) / size
    return np.clip(
        size * minimize_quadratic(gradient, size * hessian, np.vstack([eye, -eye]), room), lower, upper
    )
