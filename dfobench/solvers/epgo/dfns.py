"""DFNS: line searches along the coordinates and a dense sequence of directions (Fasano et al. 2014)."""

import warnings
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from dfobench.core.problem import Array

SUFFICIENT_DECREASE = 1e-6
# The dense directions come in once every coordinate's step is this small.
DENSE_THRESHOLD = 1e-3
FIRST_SOBOL_POINT = 10_000
STRETCH = 2.0


def dense_directions(n: int) -> Iterator[Array]:
    """Unit vectors from the Sobol sequence, dense on the sphere."""
    from scipy.stats import qmc

    sequence = qmc.Sobol(n, scramble=False).fast_forward(FIRST_SOBOL_POINT)
    while True:
        with warnings.catch_warnings(action="ignore"):  # that the count is no power of 2
            points = 2 * sequence.random(256) - 1
        yield from points / np.linalg.norm(points, axis=1, keepdims=True)


def completed_basis(direction: Array) -> Array:
    """Orthonormal rows, the first along `direction`: Gram-Schmidt on it and all unit vectors but its nearest."""
    others = np.delete(np.eye(len(direction)), np.abs(direction).argmax(), axis=1)
    q, r = np.linalg.qr(np.column_stack([direction, others]))
    basis: Array = (q * np.sign(np.diag(r))).T
    return basis


class LineSearches:
    """Minimizes `function` over a box, from x. `step` is that along the dense directions."""

    def __init__(
        self,
        function: Callable[[Array], float],
        x: Array,
        bounds: tuple[Array, Array],
        dense: Iterator[Array],
    ) -> None:
        self._function, self._dense = function, dense
        self._lower, self._upper = bounds
        self.x, self.value = x, function(x)
        self._steps = np.clip(np.abs(x), 1e-3, 1.0).tolist()
        self._axes = np.eye(len(x))
        self.step = float(np.mean(self._steps))
        self.trials = 0

    def run(self, step_tol: float, most_trials: int) -> None:
        for _ in range(most_trials):
            self.iterate()
            if self.step < step_tol or self.trials >= most_trials:
                return

    def iterate(self) -> None:
        for i, axis in enumerate(self._axes):
            moved = self.search(axis, self._steps[i], i)
            axis *= -1 if moved < 0 else 1
            self._steps[i] = abs(moved) or self._steps[i] / 2
        if len(self.x) == 1:
            self.step = self._steps[0]
        elif max(self._steps) <= DENSE_THRESHOLD:
            first, *others = completed_basis(next(self._dense))
            moved = self.search(first, self.step)
            for direction in others:
                self.search(direction, self.step)
            self.step = abs(moved) or self.step / 2

    def search(self, direction: Array, step: float, axis: int | None = None) -> float:
        """Try both ways, doubling while the step stays good. Returns the move, negative if backwards.

        Along an axis the step stops at the bound; along any other direction the point is projected.
        """
        for sign in (1.0, -1.0):
            room = inf
            if axis is not None:
                room = abs((self._upper if sign * direction[axis] > 0 else self._lower)[axis] - self.x[axis])
            length, trial_length, reached = 0.0, min(step, room), (self.x, self.value)
            while trial_length > length:
                trial = np.minimum(
                    np.maximum(self.x + sign * trial_length * direction, self._lower), self._upper
                )
                value = self._function(trial)
                self.trials += 1
                # Strict, or a decrease lost in rounding would pass for one, and a flat function never end.
                if not value < self.value - SUFFICIENT_DECREASE * trial_length * trial_length:
                    break
                length, trial_length, reached = trial_length, min(2 * trial_length, room), (trial, value)
            if length:
                self.x, self.value = reached
                return sign * length
        return 0.0


class StretchedSearches(LineSearches):
    """Ours: the dense bases pass through a matrix that each move stretches along itself.

    An exact penalty has sharp valleys along its constraints, in which few directions descend.
    """

    def follow_valley(self, step_tol: float, most_trials: int) -> None:
        matrix = np.diag(np.minimum(self._upper - self._lower, np.maximum(np.abs(self.x), 1.0)))
        step, n = 0.01, len(self.x)
        while step >= step_tol and self.trials < most_trials:
            basis = completed_basis(next(self._dense))
            moves = np.array([self.search(matrix @ direction, step) for direction in basis])
            if moves.any():
                way = moves @ basis / np.linalg.norm(moves)
                self.search(matrix @ way, float(np.linalg.norm(moves)))
                matrix = (matrix + (STRETCH - 1) * np.outer(matrix @ way, way)) / STRETCH ** (1 / n)
            step = min(1.0, step * 1.5) if np.count_nonzero(moves) > n / 4 else step * 0.7
