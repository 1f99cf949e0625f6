"""X of the paper (section 3.1): every point evaluated, with its values."""

import numpy as np

from dfobench.core.blackbox import Blackbox, Evaluation
from dfobench.core.problem import Array
from dfobench.solvers.common.best import BestPoint
from dfobench.solvers.funnel.local_model import constraint_residual

# A larger value would overflow in the models, and is treated as a failure.
LARGEST_VALUE = 1e100
FIRST_ROWS = 64


class Archive:
    """Evaluates the problem and remembers the answers, so that no point is paid for twice.

    `best` holds the best point. A violation of at most `tol` counts as feasible.
    """

    def __init__(self, box: Blackbox, tol: float) -> None:
        self.mi = box.mi
        self.jobs = box.jobs
        self.lower = box.lower
        self.upper = box.upper
        self.tol = tol
        self.best = BestPoint(tol)
        # Each iteration reads all the rows (x, f, c), so they are kept in one array, with room to grow.
        self._rows = np.empty((FIRST_ROWS, box.n + 1 + box.mi + box.me))
        self._count = 0
        self._box = box
        self._values: dict[bytes, Array | None] = {}
        # Paid for ahead of time. Each joins the archive when it is asked for, as it would with one job.
        self._ahead: dict[bytes, Evaluation] = {}

    @property
    def points(self) -> Array:
        """(k, n): the points whose evaluation succeeded."""
        return self._rows[: self._count, : self._box.n]

    @property
    def values(self) -> Array:
        """(k, 1 + m): their (f, c)."""
        return self._rows[: self._count, self._box.n :]

    def values_at(self, x: Array) -> Array | None:
        """The vector (f, c) at x, or None where the evaluation fails. Only a new x costs an evaluation."""
        key = x.tobytes()
        if key not in self._values:
            self.add(x, self._ahead.pop(key) if key in self._ahead else self._box(x))
        return self._values[key]

    def has(self, x: Array) -> bool:
        return x.tobytes() in self._values

    def evaluate_ahead(self, points: list[Array]) -> None:
        """Pay for these new points in one batch, as far as the budget goes."""
        unpaid = {x.tobytes(): x for x in points if x.tobytes() not in self._ahead}
        keys = list(unpaid)[: self._box.budget - self._box.evaluations]
        if keys:
            f, g, h = self._box.batch([unpaid[key] for key in keys])
            self._ahead |= {key: Evaluation(float(f[i]), g[i], h[i]) for i, key in enumerate(keys)}

    def add(self, x: Array, evaluation: Evaluation) -> None:
        """Remember an evaluation that has been paid for."""
        values = np.concatenate([[evaluation.f], evaluation.g, evaluation.h])
        if np.abs(values).max() < LARGEST_VALUE:
            self._values[x.tobytes()] = values
            if self._count == len(self._rows):
                self._rows = np.concatenate([self._rows, np.empty_like(self._rows)])
            self._rows[self._count] = np.concatenate([x, values])
            self._count += 1
            self.best.consider(x, evaluation.f, self.violation(values))
        else:
            self._values[x.tobytes()] = None

    def violation(self, values: Array) -> float:
        """The largest violation of any constraint, in the problem's own units."""
        residual = constraint_residual(values[1:], self.mi)
        return float(np.abs(residual).max(initial=0.0))
