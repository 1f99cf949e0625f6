"""A problem as a solver meets it: counted, limited and recorded."""

import os
import threading
import weakref
from collections.abc import Callable
from dataclasses import replace
from math import inf, isfinite
from typing import NamedTuple, NoReturn

import numpy as np
from numpy import array
from numpy.typing import ArrayLike, NDArray

from dfobench.core.errors import describe
from dfobench.core.problem import Array, EvaluationFailed, LoadedProblem, Values
from dfobench.core.recorder import Recorder

# A solver that is refused this often is catching the exception and will not stop by itself.
MOST_REFUSALS = 200
ONE_PROCESS = (
    "the blackbox counts only the calls of the solver's own process, and cannot be used from another. "
    "Use box.batch(points) or threads in place of a pool of processes"
)
_NO_VALUES = np.empty(0)
# For each call: array(x, _FLOAT) takes 0.1 us less than np.array(x, float).
_FLOAT = np.dtype(np.float64)


class BudgetSpent(Exception):
    """Raised by a call of the blackbox when no evaluation is left, or `--stop-at` has ended the run.

    A solver need not catch it: the run then ends with the status ``budget``, and all its evaluations count.
    """


class Evaluation(NamedTuple):
    """f, the inequalities g <= 0 and the equalities h = 0. All are +inf if the evaluation failed."""

    f: float
    g: Array
    h: Array


class Blackbox:
    """A problem as a solver meets it: min f(x) subject to g(x) <= 0, h(x) = 0 and lower <= x <= upper.

    A solver is a function ``solve(box, **options)``. Each call ``f, g, h = box(x)`` costs one evaluation, and
    raises `BudgetSpent` once none is left. A failed evaluation gives +inf in every value. Variables that are
    fixed by their bounds are left out of all that the solver sees. Threads may share the box; processes may not.

    Parameters
    ----------
    problem, budget, seed, recorder, on_overrun, jobs, start_many
        The harness makes the box, from the loaded problem, the run's budget and seed, what keeps its
        evaluations, what stops a solver that goes on calling after `BudgetSpent`, and what evaluates several
        points at once.

    Attributes
    ----------
    n, mi, me : int
        The numbers of variables, inequalities and equalities.
    x0, lower, upper : ndarray, shape (n,)
        The start and the bounds, which may be infinite.
    integer : ndarray of bool, shape (n,)
        The variables that take only whole numbers, as their start and bounds do. The box rounds any fraction
        there to the nearest, and the run's message then says so.
    search_box : (ndarray, ndarray) or None
        Finite limits for a global search, if the problem has any.
    budget, evaluations : int
        The evaluations allowed, and those made so far.
    jobs : int
        How many points of a `batch` are evaluated at a time. It is above 1 only in `solve --jobs`.
    rng : numpy.random.Generator
        Seeded with the run's seed.
    unrelaxable, linear_g : ndarray of bool, shape (mi,)
        The inequalities that must hold for f to mean anything, and those that are linear.
    linear_h : ndarray of bool, shape (me,)
        The equalities that are linear.

    Examples
    --------
    >>> def solve(box):
    ...     while True:  # until the budget is spent
    ...         f, g, h = box(box.x0 + box.rng.standard_normal(box.n))
    """

    def __init__(
        self,
        problem: LoadedProblem,
        budget: int,
        seed: int = 0,
        *,
        recorder: Recorder | None = None,
        on_overrun: Callable[[], None] | None = None,
        jobs: int = 1,
        start_many: Callable[[list[Array]], None] | None = None,
    ) -> None:
        self._problem = replace(problem, f_best=None, x_best=None, note="", statement="")
        self._recorder = recorder or Recorder(problem.n)
        self._budget = budget
        self._refusals = 0
        self._on_overrun = on_overrun
        self._start_many = start_many
        # After a batch that had to be done again point by point, some are not tried at once; more each time.
        self._wasted_batches = 0
        self._batches_to_pass = 0
        self.jobs = jobs
        self._lock = threading.Lock()
        self._forked = False
        _boxes.add(self)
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
        self._integer = np.isin(self._free, problem.integer)
        self._has_integers = bool(self._integer.any())
        self._unrelaxable = np.isin(np.arange(self.mi), problem.unrelaxable)
        self._linear_g = np.isin(np.arange(self.mi), problem.linear_g)
        self._linear_h = np.isin(np.arange(self.me), problem.linear_h)
        self.rng = np.random.default_rng(seed)

    # These are copies, so that a solver that works in place cannot alter the problem.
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
    def integer(self) -> NDArray[np.bool_]:
        return self._integer.copy()

    @property
    def unrelaxable(self) -> NDArray[np.bool_]:
        return self._unrelaxable.copy()

    @property
    def linear_g(self) -> NDArray[np.bool_]:
        return self._linear_g.copy()

    @property
    def linear_h(self) -> NDArray[np.bool_]:
        return self._linear_h.copy()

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
        inequalities = int(self.linear_g.sum())
        if not inequalities and not self.linear_h.any():
            return np.empty((0, self.n)), np.empty(0), np.empty((0, self.n)), np.empty(0)
        # One long step along each axis, towards its farther bound, gives a column of coefficients.
        # For an integer variable the step is whole, since its start and its bounds are.
        start = self.x0
        room_above, room_below = self.upper - start, start - self.lower
        length = np.minimum(np.maximum(room_above, room_below), np.maximum(1.0, np.abs(start)))
        steps = np.where(room_above >= room_below, length, -length)
        at_start = self.linear_values(start)
        changes = np.array([self.linear_values(start + move) - at_start for move in np.diag(steps)])
        matrix = changes.T / steps
        sides = matrix @ start - at_start
        return matrix[:inequalities], sides[:inequalities], matrix[inequalities:], sides[inequalities:]

    def linear_values(self, x: Array) -> Array:
        """The linear ones of g, and then of h, at x."""
        if self._problem.linear_values:
            return np.array(self._problem.linear_values(self.full_point(x)), float)
        function = self._problem.free_function or self._problem.function
        _, g, h = function(self.full_point(x))
        return np.concatenate([np.array(g, float)[self._linear_g], np.array(h, float)[self._linear_h]])

    def __call__(self, x: ArrayLike) -> Evaluation:
        """(f, g, h) at x, of shape (n,), for one evaluation."""
        recorder = self._recorder
        with self._lock:
            if recorder.count >= self._budget or recorder.has_met_target or self._forked:
                self._refuse()
            point = array(x, _FLOAT)
            if point.shape != self._shape or self._has_fixed or self._has_integers:
                point = self.full_point(point)
            f, g, h = self._evaluate(point)
            inequalities = array(g, _FLOAT) if self.mi else _NO_VALUES
            equalities = array(h, _FLOAT) if self.me else _NO_VALUES
            # As Evaluation(f, inequalities, equalities), in a third of the time.
            return tuple.__new__(Evaluation, (f, inequalities, equalities))

    def _evaluate(self, point: Array) -> Values:
        """Count, evaluate and record a full point."""
        recorder = self._recorder
        coordinates = point.tolist()
        recorder.charge(1)
        try:
            # One sum screens all coordinates; it can overflow where none does, hence the second look.
            if not isfinite(sum(coordinates, 0.0)) and not all(map(isfinite, coordinates)):
                raise EvaluationFailed("the solver asked for a point that is not finite")
            f, g, h = values = self._problem.evaluate(point)
        except Exception as error:
            cause = str(error) if isinstance(error, EvaluationFailed) else describe(error)
            recorder.fail(recorder.count, coordinates, cause)
            return inf, [inf] * self.mi, [inf] * self.me
        # LoadedProblem.violation again, on plain floats: on vectors this short NumPy costs more than f.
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
        return values

    def batch(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """`box(x)` for each row in turn, counted and recorded alike. Returns f, g and h with a row for each."""
        points = np.array(points, float, order="C")
        if points.ndim != 2 or points.shape[1] != self.n:
            raise ValueError(f"a batch must have shape (k, {self.n}), not {points.shape}")
        values = None
        if self._problem.batch and len(points) >= self._problem.least_batch:
            values = self._evaluate_together(self._problem.batch, self._full_points(points))
        if values is None:
            if self.jobs > 1:
                self._begin([self.full_point(x) for x in points])
            values = np.array(self._evaluate_in_turn(points), float).reshape(-1, 1 + self.mi + self.me)
        return values[:, 0], values[:, 1 : 1 + self.mi], values[:, 1 + self.mi :]

    def _evaluate_in_turn(self, points: Array) -> list[float]:
        """f, g and h of each point, end to end. It saves making arrays for each, and so beats single calls."""
        recorder = self._recorder
        values = []
        if self._has_fixed or self._has_integers:
            points = self._full_points(points)
        with self._lock:
            for row in range(len(points)):  # a loop over the array itself takes a microsecond to end
                if recorder.count >= self._budget or recorder.has_met_target or self._forked:
                    self._refuse()
                f, g, h = self._evaluate(points[row])
                values.append(f)
                values.extend(g)
                values.extend(h)
        return values

    def _full_points(self, free_points: Array) -> Array:
        """`full_point` of each row."""
        points = free_points
        if self._has_fixed:
            points = np.empty((len(free_points), self._problem.n))
            points[:] = self._problem.x0
            points[:, self._free] = free_points
        return self._rounded(points) if self._has_integers else points

    def _begin(self, full_points: list[Array]) -> None:
        """Start on those that the budget allows. They are counted and recorded later, in the order asked."""
        with self._lock:
            if self._start_many and not (self._recorder.has_met_target or self._forked):
                affordable = full_points[: self._budget - self._recorder.count]
                self._start_many([x for x in affordable if np.isfinite(x).all()])

    def _evaluate_together(self, batch: Callable[[Array], Array], points: Array) -> Array | None:
        """A row of f, g and h for each full point, from one call of the problem.

        None, at no charge, if a point fails, is past the budget or ends the run: single calls then deal with it.
        """
        problem, recorder = self._problem, self._recorder
        with self._lock:
            if recorder.count + len(points) > self._budget or recorder.has_met_target or self._forked:
                return None
            if self._batches_to_pass:
                self._batches_to_pass -= 1
                return None
            values = _finite_values(batch, points)
            if values is None:
                self._batches_to_pass = 2**self._wasted_batches - 1
                self._wasted_batches += 1
                return None
            self._wasted_batches = 0
            f, g, h = values[0], values[1 : 1 + self.mi], values[1 + self.mi :]
            excesses = [g, np.abs(h)]
            past_bounds = np.maximum(problem.lower - points, points - problem.upper)
            if past_bounds.max() > 0:
                excesses.append(past_bounds.T)
            violations = np.concatenate(excesses).max(axis=0, initial=0.0)
            target = recorder.target
            if target and ((f <= target.f) & (violations <= target.violation)).any():
                return None
            first_index = recorder.count + 1
            recorder.charge(len(points))
            recorder.add_many(first_index, f, violations, points)
            return values.T

    def log_iterate(self, x: ArrayLike) -> None:
        """Note x as the present iterate, for plots. The harness values it, free and unseen by the solver."""
        f, violation = self._problem.value(self.full_point(x))
        self._recorder.iterates.append((self.evaluations, f, violation))

    def full_point(self, x: ArrayLike) -> Array:
        """A new array in the problem's own variables, the fixed ones put back and the integer ones rounded."""
        point = np.array(x, float)
        if point.shape != self._shape:
            raise ValueError(f"a point must have shape ({self.n},), not {point.shape}")
        if self._has_fixed:
            full = self._problem.x0.copy()
            full[self._free] = point
            point = full
        return self._rounded(point) if self._has_integers else point

    def _rounded(self, points: Array) -> Array:
        whole = self._problem.rounded(points)
        if not self._recorder.has_rounded and not np.array_equal(whole, points, equal_nan=True):
            self._recorder.has_rounded = True
        return whole

    def __reduce__(self) -> NoReturn:
        raise TypeError(ONE_PROCESS)

    def _refuse(self) -> NoReturn:
        if self._forked:
            self._recorder.note_forked_call()
            raise RuntimeError(ONE_PROCESS)
        self._refusals += 1
        if self._on_overrun and self._refusals >= MOST_REFUSALS:
            self._on_overrun()
        if self._recorder.has_met_target:
            raise BudgetSpent("the run is over")
        raise BudgetSpent(f"the budget of {self._budget} evaluations is spent")


def _finite_values(batch: Callable[[Array], Array], points: Array) -> Array | None:
    """None if any of the points fails."""
    try:
        values = batch(points)
    except Exception:
        return None
    return values if np.isfinite(values).all() and np.isfinite(points).all() else None


_boxes: weakref.WeakSet[Blackbox] = weakref.WeakSet()


def _after_fork() -> None:
    """A child's copy of a box would count for itself alone, and its evaluations would be free."""
    for box in _boxes:
        box._forked = True
        box._lock = threading.Lock()  # another thread may have held it


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
