"""Quadratic models of several functions at one point, by kernel regression on the points around it.

Each function is taken as its Taylor series with random coefficients. Those of degree 0 and 1 are free, those of
degree 2 and 3 give the kernel (s't)^2 + r^2 (s't)^3, and the rest is an error of variance r^4 |s|^8 at each
point. Far points thus count for less, and any set of points will do, however few or ill placed. With few points
the model is the interpolant of least Frobenius norm.
"""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from dfobench.core.problem import Array

# The inverse variance of a free coefficient. It keeps the system regular while a slope is unknown.
FREE_PRECISION = 1e-9
# The variance of the noise over that of the curvature: for exact values, and the choices for noisy ones.
EXACT_NUGGET = 1e-10
NOISY_NUGGETS = (1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1, 10.0)
SAMPLING_NUGGET = 1e-2
# Each row of the system is divided by |s|^2 plus this, which also makes the noise greater far away.
EXACT_FLOOR = 1e-3
NOISY_FLOOR = 1.0


class Surrogate:
    """Models of k functions at s = 0, from their `values` (p, k) at the `steps` (p, n).

    `ratio` is r: the length of a unit step over the distance at which a cubic term matches a quadratic one.
    `noise` (k,) has the standard deviations of noisy values. Each function is then smoothed as much as makes its
    values likeliest.
    """

    levels: Array  # (k,)
    gradients: Array  # (k, n)
    hessians: Array  # (k, n, n)

    def __init__(self, steps: Array, values: Array, ratio: float, noise: Array | None = None) -> None:
        p, n = steps.shape
        self._steps = steps
        self._cubic_share = ratio**2
        squares = (steps * steps).sum(axis=1)
        self._weights = 1 / (squares + (EXACT_FLOOR if noise is None else NOISY_FLOOR))

        # | kernel + errors   linear basis |
        # | linear basis'     -precision   |
        system = np.zeros((p + 1 + n, p + 1 + n))
        system[:, :p] = self._covariances(steps) * self._weights
        system[:p, p:] = system[p:, :p].T
        remainders = (self._cubic_share * squares**2 * self._weights) ** 2
        system += np.diag(np.append(remainders, np.full(1 + n, -FREE_PRECISION)))
        targets = np.zeros((len(system), values.shape[1]))
        targets[:p] = values * self._weights[:, None]

        if noise is None:
            self._factors = self._factorized(system, EXACT_NUGGET)
            solution, _ = dgetrs(*self._factors, targets)
        else:
            solution = self._likeliest(system, targets, noise)
        self.levels = solution[p]
        self.gradients = solution[p + 1 :].T
        loads = solution[:p].T * self._weights
        self.hessians = 2 * (steps.T * loads[:, None, :]) @ steps

    def uncertainty(self, steps: Array) -> Array:
        """The covariances (q, q) of the errors of prediction at the steps (q, n), for a curvature of size 1."""
        covariances = self._covariances(steps)
        solved, _ = dgetrs(*self._factors, covariances)
        remaining: Array = self._kernel(steps @ steps.T) - covariances.T @ solved
        return remaining

    def _kernel(self, products: Array) -> Array:
        return products * products * (1 + self._cubic_share * products)

    def _covariances(self, steps: Array) -> Array:
        """The columns (p + 1 + n, q) that these steps would have in the system."""
        kernel = self._kernel(self._steps @ steps.T) * self._weights[:, None]
        return np.concatenate([kernel, np.ones((1, len(steps))), steps.T])

    def _factorized(self, system: Array, nugget: float) -> tuple[Array, Array]:
        rows = np.arange(len(self._steps))
        shifted = system.copy()
        shifted[rows, rows] += nugget
        lu, pivots, _ = dgetrf(shifted.T, overwrite_a=True)  # it is symmetric, and LAPACK reads by columns
        return lu, pivots

    def _likeliest(self, system: Array, targets: Array, noise: Array) -> Array:
        """Each function's solution at the nugget of greatest restricted likelihood."""
        p, n = self._steps.shape
        solution = np.zeros_like(targets)
        least_deviance = np.full(len(noise), np.inf)
        for nugget in NOISY_NUGGETS:
            lu, pivots = self._factorized(system, nugget)
            if nugget == SAMPLING_NUGGET:
                self._factors = lu, pivots
            solved, _ = dgetrs(lu, pivots, targets)
            misfit = np.abs((solved * targets).sum(axis=0)) * nugget / noise**2
            log_determinant = np.log(np.abs(lu.diagonal())).sum()
            deviance = misfit + log_determinant - max(0, p - 1 - n) * np.log(nugget)
            is_likelier = deviance < least_deviance
            solution[:, is_likelier] = solved[:, is_likelier]
            least_deviance[is_likelier] = deviance[is_likelier]
        return solution
