"""The problem as the steps see it: models at the iterate, in the scaled variables of one subspace."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array


def slacks(c: Array, mi: int) -> Array:
    """The s nearest to c within its bounds: s <= 0 for the first `mi` constraints, s = 0 for the rest."""
    s = np.minimum(c, 0.0)
    s[mi:] = 0.0
    return s


def infeasibility(c: Array, mi: int) -> float:
    """v = |c - s|^2 / 2, (2.5)."""
    residual = c - slacks(c, mi)
    return float(residual @ residual) / 2


class LocalModel(NamedTuple):
    """`lower` and `upper` bound the step. The first `mi` constraints are c <= 0, the rest c = 0."""

    gradient: Array
    hessian: Array
    c: Array
    jacobian: Array
    curvatures: Array
    mi: int
    lower: Array
    upper: Array

    def lagrangian_hessian(self, multipliers: Array) -> Array:
        """B of (2.10)."""
        return self.hessian + np.tensordot(multipliers, self.curvatures, 1)

    def linear(self, step: Array) -> Array:
        return self.c + self.jacobian @ step

    def box(self, radius: float, origin: Array | float = 0.0) -> tuple[Array, Array]:
        """The limits of a move from `origin` that keeps within the bounds and the trust region."""
        low, high = np.maximum(self.lower, -radius) - origin, np.minimum(self.upper, radius) - origin
        return np.minimum(low, 0.0), np.maximum(high, 0.0)
