"""A problem as a solver meets it: counted, limited and recorded."""

import threading
from collections.abc import Callable
from dataclasses import replace
from math import inf, isfinite
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from dfobench.core.errors import describe
from dfobench.core.problem import Array, EvaluationFailed, Problem
from dfobench.core.recorder import Recorder

# A solver that is refused this often is catching the exception and will not stop by itself.
MOST_REFUSALS = 200
# On fewer points than this, NumPy is slower than a loop.
LEAST_BATCH = 10
_NONE = np.empty(0)


class BudgetSpent(Exception):
    """Raised by a call of the blackbox when no evaluation is left."""


class Evaluation(NamedTuple):
    """f, the inequalities g <= 0 and the equalities h = 0. All are +inf if the evaluation failed."""

    f: float
    g: Array
    h: Array


class Blackbox:
    """`box(x)` costs one evaluation and returns (f, g, h).

    A solver reads `n`, `mi`, `me`, `x0`, `lower`, `upper`, `budget`, `evaluations` and `rng`. Fixed
    variables are left out of all of them. `unrelaxable`, `linear_g` and `linear_h` are masks over g and h.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        seed: int = 0,
        *,
        recorder: Recorder | None = None,
        on_overrun: Callable[[], None] | None = None,
    ) -> None:
        self._problem = replace(problem, f_best=None, x_best=None, note="", statement="")
        self._recorder = recorder or Recorder(problem.n)
        self._budget = budget
        self._refusals = 0
        self._on_overrun = on_overrun
        self._lock = threading.Lock()
        self._free = np.flatnonzero(problem.lower < problem.upper)
        self._shape = self._free.shape
        self._has_fixed = len(self._free) < problem.n
        self._bounds = [
            (i, low, high)
            for i, (low, high) in enumerate(zip(problem.lower.tolist(), problem.upper.tolist(), strict=True))
            if low > -inf or high < inf
        ]
        self.n = len(self._free)
        self.mi = problem.mi
        self.me = problem.me
        self.unrelaxable = np.isin(np.arange(self.mi), problem.unrelaxable)
        self.linear_g = np.isin(np.arange(self.mi), problem.linear_g)
        self.linear_h = np.isin(np.arange(self.me), problem.linear_h)
        self.rng = np.random.default_rng(seed)

    # These are copies, so that a solver that works in place cannot move the start or a bound.
    @property
    def x0(self) -> Array:
        return self._problem.x0[self._free]

    @property
    def lower(self) -> Array:
        return self._problem.lower[self._free]

    @property
    def upper(self) -> Array:
        return self._problem.upper[self._free]

    @property
    def budget(self) -> int:
        return self._budget

    @property
    def evaluations(self) -> int:
        return self._recorder.count

    @property
    def search_box(self) -> tuple[Array, Array] | None:
        """Finite limits for a global search: the problem's search box, or else its bounds if they are finite."""
        low, high = self._problem.search_box or (self._problem.lower, self._problem.upper)
        return (low[self._free], high[self._free]) if np.isfinite(high - low).all() else None

    def linear_constraints(self) -> tuple[Array, Array, Array, Array]:
        """(A, b, E, e): the linear ones of g are A x - b, and of h, E x - e. As data, they cost nothing."""
        start, rows = self.x0, int(self.linear_g.sum())
        if not rows and not self.linear_h.any():
            return np.empty((0, self.n)), np.empty(0), np.empty((0, self.n)), np.empty(0)
        up, down, scale = self.upper - start, start - self.lower, np.maximum(1.0, np.abs(start))
        steps = np.where(up >= down, np.minimum(up, scale), -np.minimum(down, scale))
        at_start = self.linear_values(start)
        matrix = np.array([self.linear_values(start + move) - at_start for move in np.diag(steps)]).T / steps
        sides = matrix @ start - at_start
        return matrix[:rows], sides[:rows], matrix[rows:], sides[rows:]

    def linear_values(self, x: Array) -> Array:
        if self._problem.linear_values:
            return np.array(self._problem.linear_values(self.full_point(x)), float)
        _, g, h = self._problem.function(self.full_point(x))
        return np.concatenate([np.array(g, float)[self.linear_g], np.array(h, float)[self.linear_h]])

    def __call__(self, x: ArrayLike) -> Evaluation:
        recorder = self._recorder
        with self._lock:
            if recorder.count >= self._budget:
                self._refuse()
            point = self.full_point(x)
            coordinates = point.tolist()
            recorder.charge(1)
            try:
                if not isfinite(sum(coordinates, 0.0)) and not all(map(isfinite, coordinates)):
                    raise EvaluationFailed("the solver asked for a point that is not finite")
                f, g, h = self._problem.evaluate(point)
            except Exception as error:
                cause = str(error) if isinstance(error, EvaluationFailed) else describe(error)
                recorder.fail(recorder.count, coordinates, cause)
                return Evaluation(inf, np.full(self.mi, inf), np.full(self.me, inf))
            # Problem.violation again, on plain floats: on vectors this short NumPy costs more than f.
            violation = 0.0
            for value in g:
                if value > violation:
                    violation = value
            for value in h:
                if abs(value) > violation:
                    violation = abs(value)
            for i, low, high in self._bounds:
                if not low <= coordinates[i] <= high:
                    violation = max(violation, low - coordinates[i], coordinates[i] - high)
            recorder.add(recorder.count, f, violation, coordinates)
            values = f, np.array(g, float) if self.mi else _NONE, np.array(h, float) if self.me else _NONE
            return tuple.__new__(Evaluation, values)  # a third of the time of Evaluation(*values)

    def batch(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """`box(x)` for each row in turn, counted and recorded alike. Returns f, g and h with a row for each."""
        points = np.asarray(points, float)
        if points.ndim != 2 or points.shape[1] != self.n:
            raise ValueError(f"a batch must have shape (k, {self.n}), not {points.shape}")
        values = self._at_once(points) if self._problem.batch and len(points) >= LEAST_BATCH else None
        if values is None:
            rows = [[f, *g, *h] for f, g, h in map(self, points)]
            values = np.array(rows, float).reshape(-1, 1 + self.mi + self.me).T
        return values[0], values[1 : 1 + self.mi].T, values[1 + self.mi :].T

    def _at_once(self, points: Array) -> Array | None:
        """None, at no charge, if a point fails or is past the budget: single calls then deal with it."""
        problem, recorder = self._problem, self._recorder
        if self._has_fixed:
            points, free = np.tile(problem.x0, (len(points), 1)), points
            points[:, self._free] = free
        with self._lock:
            if problem.batch is None or recorder.count + len(points) > self._budget:
                return None
            try:
                values = problem.batch(points)
            except Exception:
                return None
            if not (np.isfinite(values).all() and np.isfinite(points).all()):
                return None
            excess = [values[1 : 1 + self.mi], np.abs(values[1 + self.mi :])]
            outside = np.maximum(problem.lower - points, points - problem.upper)
            excess += [outside.T] if outside.max() > 0 else []
            recorder.charge(len(points))
            recorder.add_many(
                recorder.count - len(points) + 1,
                values[0],
                np.concatenate(excess).max(axis=0, initial=0.0),
                points,
            )
            return values

    def log_iterate(self, x: ArrayLike) -> None:
        """Note x as the present iterate, for plots. The harness values it, free and unseen by the solver."""
        self._recorder.iterates.append((self.evaluations, *self._problem.value(self.full_point(x))))

    def full_point(self, x: ArrayLike) -> Array:
        """A new array in the problem's own variables, the fixed ones put back."""
        point = np.array(x, float)
        if point.shape != self._shape:
            raise ValueError(f"a point must have shape ({self.n},), not {point.shape}")
        if self._has_fixed:
            full = self._problem.x0.copy()
            full[self._free] = point
            return full
        return point

    def _refuse(self) -> NoReturn:
        self._refusals += 1
        if self._on_overrun and self._refusals >= MOST_REFUSALS:
            self._on_overrun()
        raise BudgetSpent(f"the budget of {self._budget} evaluations is spent")
