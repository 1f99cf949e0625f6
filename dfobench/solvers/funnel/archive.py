"""X of the paper: every point evaluated, with its values (f, g, h) as one vector."""

import numpy as np

from dfobench.core.blackbox import Blackbox, Evaluation
from dfobench.core.problem import Array
from dfobench.solvers.common.best import BestPoint
from dfobench.solvers.funnel.local_model import slacks

# A larger value would overflow in the models, and is treated as a failure.
LARGEST_VALUE = 1e100


class Archive:
    def __init__(self, box: Blackbox, tol: float) -> None:
        self.mi, self.lower, self.upper = box.mi, box.lower, box.upper
        self.best = BestPoint(tol)
        self.points: list[Array] = []
        self._box, self.tol = box, tol
        self._values: dict[bytes, Array | None] = {}

    def __call__(self, x: Array) -> Array | None:
        """The values at x, or None where the evaluation fails. No point is paid for twice."""
        if x.tobytes() not in self._values:
            self.add(x, self._box(x))
        return self._values[x.tobytes()]

    def add(self, x: Array, evaluation: Evaluation) -> None:
        values = np.concatenate([[evaluation.f], evaluation.g, evaluation.h])
        usable = np.abs(values).max() < LARGEST_VALUE
        self._values[x.tobytes()] = values if usable else None
        if usable:
            self.points.append(x)
            self.best.consider(x, evaluation.f, self.violation(values))

    def violation(self, values: Array) -> float:
        return float(np.abs(values[1:] - slacks(values[1:], self.mi)).max(initial=0.0))
