"""The logarithmic error axis of the convergence figure and of the report's small plots."""

import numpy as np

from dfobench.core.problem import Array

# The axis runs from 1e-8 to 1e2.
LEAST_EXPONENT = -8
MOST_EXPONENT = 2


def relative_errors(f: Array, f_ref: float) -> Array:
    """(f - f_ref) / max(1, |f_ref|), raised to the foot of the axis where it is less."""
    errors = (f - f_ref) / max(1.0, abs(f_ref))
    return np.maximum(errors, 10.0**LEAST_EXPONENT)


def power_of_ten(exponent: int) -> str:
    """A tick's label."""
    return str(10**exponent) if 0 <= exponent < 4 else f"1e{exponent}"
