"""The merit function by which a local search compares points."""

from math import isnan, sqrt

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import constraint_residual
from dfobench.solvers.funnel.quadratic_program import Mask

# The penalty stays between these multiples of the least one that would do.
LEAST_FACTOR = 1.5
GREATEST_FACTOR = 5.0


class Merit:
    """f + penalty |w c|, where c holds the violations and the weights w turn them into distances.

    An unknown f counts as 0, so that the violation alone then decides.
    """

    def __init__(self, mi: int, weights: Array) -> None:
        self._mi = mi
        self.weights = weights
        self.penalty = 0.0

    def __call__(self, values: Array) -> float:
        return _objective(values) + self.penalty * self.infeasibility(values)

    def infeasibility(self, values: Array) -> float:
        residual = constraint_residual(self.weights * values[1:], self._mi)
        return sqrt(residual @ residual)

    def fall(self, values: Array, expected: Array, multipliers: Array, slope: float) -> float:
        """Set the penalty to suit a step that is to change the values so, and return the fall that it promises.

        `slope` is the length of f's gradient, and the multipliers are those of the weighted constraints.
        """
        f_fall = _objective(values) - _objective(expected)
        infeasibility = self.infeasibility(values)
        infeasibility_fall = infeasibility - self.infeasibility(expected)
        needed = sqrt(multipliers @ multipliers)
        if infeasibility_fall > 1e-3 * infeasibility:
            needed = max(needed, -f_fall / infeasibility_fall)
        # Where f is level, the violation must still outweigh its rounding.
        floor = 1e-6 * slope + 1e-7 * abs(_objective(values)) + 1e-100
        self.penalty = max(
            LEAST_FACTOR * needed, min(self.penalty, GREATEST_FACTOR * needed + slope / 10), floor
        )
        return f_fall + self.penalty * infeasibility_fall

    def error(self, errors: Array, binding: Mask) -> float:
        """The size of its error, from those (1 + m,) of f and of the `binding` constraints."""
        return float(np.hypot(errors[0], self.penalty * np.linalg.norm((self.weights * errors[1:])[binding])))


def _objective(values: Array) -> float:
    return 0.0 if isnan(values[0]) else float(values[0])
