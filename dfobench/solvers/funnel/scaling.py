"""Units for the variables and the constraints, so that one radius and one funnel suit them all."""

import numpy as np

from dfobench.core.problem import Array

# Units change only when they are wrong by this factor, since a change moves the funnel too.
DRIFT = 2.0


def variable_scale(x: Array, lower: Array, upper: Array) -> Array:
    """A variable's own size, but at least 1 and at most half its range."""
    return np.minimum(np.maximum(1.0, np.abs(x)), (upper - lower) / 2)


def constraint_weights(jacobian: Array) -> Array:
    """With these, a constraint's value is about the distance to its boundary."""
    lengths = np.linalg.norm(jacobian, axis=1)
    return 1 / np.where(lengths > 1e-8, lengths, 1.0)


def has_drifted(units: Array, wanted: Array) -> bool:
    return bool((np.maximum(units / wanted, wanted / units) > DRIFT).any())
