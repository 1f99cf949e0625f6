"""The four kinds of quadratic model, through their Lagrange polynomials (section 3).

Points are displacements from the iterate, at which every model is exact; so the basis has no constant.
"""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr

from dfobench.core.problem import Array

Kind = Literal["subbasis", "frobenius", "l2", "regression"]
# Singular values below this share of the largest are taken as zero.
RANK_TOLERANCE = 1e-10


@cache
def _pairs(n: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The quadratic terms in order: x_i^2 / 2, then x_i x_{i+1}, then x_i x_{i+2} and so on."""
    rows, columns = np.triu_indices(n)
    order = np.lexsort((rows, columns - rows))
    return rows[order], columns[order]


def basis(points: Array) -> Array:
    """A row for each point: its linear terms, then its quadratic ones."""
    n = points.shape[1]
    rows, columns = _pairs(n)
    terms = np.hstack([points, points[:, rows] * points[:, columns]])
    terms[:, n : 2 * n] /= 2
    return terms


def derivatives(coefficients: Array, n: int) -> tuple[Array, Array]:
    """The gradients and Hessians of the polynomials that are the columns of `coefficients`."""
    rows, columns = _pairs(n)
    hessians = np.zeros((coefficients.shape[1], n, n))
    hessians[:, rows, columns] = hessians[:, columns, rows] = coefficients[n:].T
    return coefficients[:n].T.copy(), hessians


def lagrange_polynomials(points: Array, kind: Kind) -> Array:
    """A column of coefficients for each point. The model of any function is this times its differences."""
    n = points.shape[1]
    distances = np.linalg.norm(points, axis=1)
    radius = distances.max()
    # The weights make the rows alike in size; in a regression they also favour the near points.
    weights = (radius / distances) ** 2
    terms = basis(points / radius) * weights[:, None]
    u, singular, vt = np.linalg.svd(terms[:, :n])
    rank = int((singular > 1e-14 * singular[0]).sum())
    solve_linear = (vt[:rank].T / singular[:rank]) @ u[:, :rank].T
    # What the linear terms cannot fit is left to the quadratic ones.
    quadratic_terms, leftover = terms[:, n:], u[:, rank:].T
    system = leftover @ quadratic_terms
    inverse = _subbasis_inverse(system) if kind == "subbasis" else _pseudo_inverse(system)
    quadratic = inverse @ leftover
    coupling = solve_linear @ quadratic_terms
    linear = solve_linear - coupling @ quadratic
    if kind in ("l2", "regression"):
        # Trade gradient for the curvature that the points leave free, to the least norm of both.
        freedom = radius * (coupling - coupling @ inverse @ system)
        linear = np.linalg.solve(np.eye(n) + freedom @ freedom.T, linear)
        quadratic = quadratic + radius * freedom.T @ linear
    return np.vstack([linear / radius, quadratic / radius**2]) * weights


def _pseudo_inverse(system: Array) -> Array:
    if not len(system):
        return system.T
    u, singular, vt = np.linalg.svd(system, full_matrices=False)
    kept = singular > RANK_TOLERANCE * max(1.0, singular[0])
    inverse: Array = (vt[kept].T / singular[kept]) @ u[:, kept].T
    return inverse


def _subbasis_inverse(system: Array) -> Array:
    """With the first terms alone, unless the points do not determine them: then with the best ones."""
    count = min(system.shape)
    chosen = np.arange(count)
    if count:
        pivots = np.abs(np.diag(qr(system[:, :count], mode="r")[0]))
        if pivots.min() < 1e-2 * np.linalg.svd(system, compute_uv=False)[-1] or not pivots.all():
            chosen = qr(system, mode="r", pivoting=True)[1][:count]
    inverse = np.zeros(system.T.shape)
    inverse[chosen] = _pseudo_inverse(system[:, chosen])
    return inverse
