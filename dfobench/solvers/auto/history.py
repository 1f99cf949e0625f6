"""Every evaluation of a run, which all of its searches share."""

from math import isnan
from typing import NamedTuple

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array
from dfobench.solvers.funnel.scaling import variable_scale

# The models draw on this many of the latest points, so that their cost does not grow with the run.
POOL_SIZE = 1000
# A larger value would overflow in the models, and counts as unknown.
LARGEST_VALUE = 1e100
MOST_RETRIES = 3
BOUND_INSET = 1e-8


class Sample(NamedTuple):
    """A point (n,) and its values (f, g, h), of shape (1 + m,). An unknown value is NaN."""

    x: Array
    values: Array

    @property
    def f(self) -> float:
        return float(self.values[0])

    @property
    def failed(self) -> bool:
        """Whether nothing is known. The constraints are known all together, or not at all."""
        return isnan(self.values[-1])

    @property
    def has_f(self) -> bool:
        return not isnan(self.values[0])


class History:
    """Evaluates points within the bounds, and remembers the answers.

    f is unknown at a point that breaks an unrelaxable constraint, since it means nothing there.
    """

    def __init__(self, box: Blackbox, tol: float) -> None:
        self.box = box
        self.tol = tol
        self.lower = np.maximum(box.lower, np.minimum(box.x0, -LARGEST_VALUE))
        self.upper = np.minimum(box.upper, np.maximum(box.x0, LARGEST_VALUE))
        self.integer, self.unrelaxable = box.integer, box.unrelaxable
        self.mi = box.mi
        self.best: Sample | None = None
        self._best_rank = (np.inf, np.inf)
        self._known: dict[bytes, Sample] = {}
        self._points = np.empty((POOL_SIZE, box.n))
        self._values = np.empty((POOL_SIZE, 1 + box.mi + box.me))
        self._pooled = 0
        self._retries = 0
        self._recoveries = 0
        self._untried_bounds = np.array([~box.integer, ~box.integer])

    @property
    def points(self) -> Array:
        """The latest points, (k, n), in no order."""
        return self._points[: self._pooled]

    @property
    def values(self) -> Array:
        """Their values, (k, 1 + m)."""
        return self._values[: self._pooled]

    @property
    def ages(self) -> Array:
        """How many points came after each, (k,)."""
        return (self._pooled - 1 - np.arange(len(self.points), dtype=np.float64)) % POOL_SIZE

    @property
    def left(self) -> int:
        return self.box.budget - self.box.evaluations

    def allowed(self, points: Array) -> Array:
        """The nearest points that keep to the bounds and are whole in the integer variables."""
        whole = np.where(self.integer, np.rint(points), points)
        inside: Array = np.fmin(np.fmax(whole, self.lower), self.upper)
        return inside + 0.0  # this turns -0.0 into 0.0

    def filling_jobs(self, count: int) -> int:
        """The least number of points, from `count` up, that leaves no job idle."""
        return count + -count % self.box.jobs

    def has(self, x: Array) -> bool:
        return x.tobytes() in self._known

    def at(self, x: Array) -> Sample:
        return self.evaluate([x])[0]

    def evaluate(self, points: list[Array], *, anew: bool = False, pooled: bool = True) -> list[Sample]:
        """The samples at these `allowed` points, in one batch.

        A known point is free, unless `anew`. Only `pooled` points are given to the models.
        """
        unpaid = points if anew else list({x.tobytes(): x for x in points if not self.has(x)}.values())
        affordable = unpaid[: self.left]
        paid = [self._sample(x, values) for x, values in zip(affordable, self._pay(affordable), strict=True)]
        paid = [self._retried(sample) if sample.failed else sample for sample in paid]
        paid = [self._off_bounds(sample) if sample.failed else sample for sample in paid]
        for x, sample in zip(affordable, paid, strict=True):
            self._known[x.tobytes()] = sample
            self._remember(sample, pooled)
        if len(affordable) < len(unpaid):
            raise BudgetSpent
        return paid if anew else [self._known[x.tobytes()] for x in points]

    def recall(self, sample: Sample) -> None:
        """Make sure that the models have this sample. It may be old, or not have been `pooled`."""
        if not (self.points == sample.x).all(axis=1).any():
            self._pool(sample)

    def unit(self, x: Array) -> Array:
        """Each variable's unit at x, (n,): its size, but at least 1 and at most half its range."""
        return np.maximum(variable_scale(x, self.lower, self.upper), self.integer)

    def violation(self, values: Array) -> float:
        c = values[1:]
        return float(max(c[: self.mi].max(initial=0.0), np.abs(c[self.mi :]).max(initial=0.0)))

    def rank(self, sample: Sample) -> tuple[float, float]:
        """The less, the better: feasible points by f, and then the others by their violation."""
        if sample.failed:
            return np.inf, np.inf
        violation = self.violation(sample.values)
        if not sample.has_f:
            return max(violation, self.tol), np.inf
        return violation if violation > self.tol else 0.0, sample.f

    def _pay(self, points: list[Array]) -> list[Array]:
        if len(points) > 1 and self.box.jobs > 1:
            return list(np.column_stack(self.box.batch(points)))
        return [np.concatenate([[f], g, h]) for f, g, h in map(self.box, points)]

    def _retried(self, sample: Sample) -> Sample:
        """A failure may be chance. It is tried again as long as that has helped about one time in three."""
        for _ in range(MOST_RETRIES):
            if not sample.failed or not self.left or self._retries >= 3 * self._recoveries + 2:
                break
            sample = self._sample(sample.x, *self._pay([sample.x]))
            self._retries += 1
            self._recoveries += not sample.failed
            if not self._recoveries:
                break
        return sample

    def _off_bounds(self, failure: Sample) -> Sample:
        """Functions such as log x are undefined on a bound. If a step inside helps, that becomes the bound."""
        x = failure.x
        on_lower, on_upper = self._untried_bounds & [x == self.lower, x == self.upper]
        if not (self.left and (on_lower | on_upper).any()):
            return failure
        self._untried_bounds &= [~on_lower, ~on_upper]
        inside = x + BOUND_INSET * self.unit(x) * (1.0 * on_lower - on_upper)
        sample = self._sample(inside, *self._pay([inside]))
        if sample.failed:
            return failure
        self.lower = np.where(on_lower, inside, self.lower)
        self.upper = np.where(on_upper, inside, self.upper)
        return sample

    def _sample(self, x: Array, values: Array) -> Sample:
        is_usable = np.abs(values) < LARGEST_VALUE
        breaks_unrelaxable = (values[1 : 1 + self.mi][self.unrelaxable] > 0).any()
        if not is_usable[1:].all() or not (is_usable[0] or breaks_unrelaxable):
            values[:] = np.nan
        elif breaks_unrelaxable:
            values[0] = np.nan
        return Sample(x, values)

    def _pool(self, sample: Sample) -> None:
        row = self._pooled % POOL_SIZE
        self._points[row], self._values[row] = sample
        self._pooled += 1

    def _remember(self, sample: Sample, pooled: bool) -> None:
        self._known[sample.x.tobytes()] = sample
        if pooled:
            self._pool(sample)
        rank = self.rank(sample)
        if rank < self._best_rank:
            self.best, self._best_rank = sample, rank
