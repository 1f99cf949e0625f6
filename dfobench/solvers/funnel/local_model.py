"""The problem as the steps see it: its slacks, its infeasibility v, and its models at the iterate."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array


def slacks(c: Array, mi: int) -> Array:
    """The s (m,) nearest to c (m,) within the bounds of (1.2): s <= 0 for an inequality, else s = 0.

    Departure: the paper's slacks are variables that move with the step. They enter linearly, so their best
    values are known, and we use those at every point. They are not limited by the trust region.
    """
    s = np.minimum(c, 0.0)
    s[mi:] = 0.0
    return s


def constraint_residual(c: Array, mi: int) -> Array:
    """The paper's c(x, s) = c(x) - s, of shape (m,), at the best slacks."""
    return c - slacks(c, mi)


def infeasibility(c: Array, mi: int) -> float:
    """v = |c - s|^2 / 2, (2.5)."""
    residual = constraint_residual(c, mi)
    return float(residual @ residual) / 2


class LocalModel(NamedTuple):
    """The quadratic models of f and c at the iterate, as functions of a step d in one subspace."""

    gradient: Array  # g, (n,)
    hessian: Array  # H, (n, n)
    c: Array  # the constraints' true values, (m,)
    jacobian: Array  # J, (m, n)
    constraint_hessians: Array  # the C_i of (2.10), (m, n, n)
    mi: int
    lower: Array  # the bounds on x, as lower <= d <= upper, (n,)
    upper: Array
    f_unit: float = 1.0  # what stands for 1 in a test on f

    @property
    def residual_norm(self) -> float:
        """|c(x, s)| at the iterate."""
        norm: float = np.sqrt(2 * infeasibility(self.c, self.mi))
        return norm

    def lagrangian_hessian(self, multipliers: Array) -> Array:
        """B = H + sum of mu_i C_i, (2.10)."""
        # np.tensordot takes five times as long.
        flat = self.constraint_hessians.reshape(-1, self.hessian.size)
        hessian: Array = self.hessian + (multipliers @ flat).reshape(self.hessian.shape)
        return hessian

    def linearized(self, step: Array) -> Array:
        """c + J d, the linear prediction of the constraints after the step d."""
        return self.c + self.jacobian @ step

    def step_limits(self, radius: float, origin: Array | float = 0.0) -> tuple[Array, Array]:
        """The box of moves t for which origin + t is within the bounds and the radius. It holds t = 0."""
        lower = np.maximum(self.lower, -radius) - origin
        upper = np.minimum(self.upper, radius) - origin
        return np.minimum(lower, 0.0), np.maximum(upper, 0.0)
