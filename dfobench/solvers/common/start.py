"""A first point for methods that need the problem to be defined there."""

from itertools import count

import numpy as np

from dfobench.core.blackbox import Blackbox, Evaluation
from dfobench.core.problem import Array


def defined_start(box: Blackbox, scale: Array) -> tuple[Array, Evaluation]:
    """x0, or if that fails a random point that does not, from 0.01 to 100 scales away, nearer ones first."""
    x = box.x0
    for attempt in count():
        evaluation = box(x)
        if evaluation.f < np.inf:
            break
        radius = scale * 10.0 ** (attempt % 9 / 2 - 2)
        x = box.rng.uniform(np.maximum(box.lower, box.x0 - radius), np.minimum(box.upper, box.x0 + radius))
    return x, evaluation
