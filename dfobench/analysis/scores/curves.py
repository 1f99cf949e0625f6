"""Profiles as step curves: arrays in, arrays out. An infinite cost is an unsolved problem."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.costs import CostMatrix
from dfobench.core.problem import Array


class Curve(NamedTuple):
    """`share[k]` holds from `x[k]` up to the next x."""

    x: Array
    share: Array

    def at(self, x: Array) -> Array:
        """The height of the curve at each x; 0 before its first step."""
        steps_passed = np.searchsorted(self.x, x, side="right")
        return np.append(0.0, self.share)[steps_passed]


def performance_ratios(costs: CostMatrix) -> Array:
    """Dolan and Moré (2002): each cost over the least cost of its problem."""
    least = costs.for_ratios.min(axis=1, keepdims=True)
    # Where no solver solved the problem, inf / inf would be NaN.
    divisor = np.where(np.isfinite(least), least, 1.0)
    return costs.for_ratios / divisor


def simplex_gradients(costs: CostMatrix) -> Array:
    """Moré and Wild (2009): each cost in units of n + 1 evaluations."""
    return costs.evaluations / (costs.n[:, None] + 1)


def time_in_ticks(costs: CostMatrix) -> Array:
    """Each time in units of `costs.tick`, so that a log axis from 0 suits microseconds and days alike."""
    assert costs.seconds is not None
    return costs.seconds / costs.tick


def share_within(values: Array, weights: Array, start: float) -> Curve:
    """The weight of the values that are at most x, for x from `start` on."""
    order = np.argsort(values, kind="stable")
    weight_of_least = np.append(0.0, np.cumsum(weights[order]))  # [k] is that of the k least values
    steps = values[np.isfinite(values) & (values > start)]
    x = np.unique(np.append(start, steps))
    count_within = np.searchsorted(values[order], x, side="right")
    # Rounded, so that weights that sum to 1 give exactly 1.
    return Curve(x, weight_of_least[count_within].round(12))


def share_beyond(digits: Array, weights: Array, end: float) -> Curve:
    """The weight of the runs with more than x digits, for x from 0 to `end`.

    Both arrays have shape (runs,). The curve has a step at 0 and at each run's digits.
    """
    on_the_axis = digits[(digits > 0) & (digits < end)]
    x = np.unique(np.append(0.0, on_the_axis))
    most_first = np.argsort(digits)[::-1]
    weight_of_best = np.append(0.0, np.cumsum(weights[most_first]))  # [k] is the weight of the best k runs
    runs_beyond = len(digits) - np.searchsorted(np.sort(digits), x, side="right")
    shares = weight_of_best[runs_beyond]
    return Curve(x, shares.round(12))  # so that ten tenths are written as 1


def axis_end(values: Array, start: float) -> float:
    """A little past the largest finite value, on an axis that is linear in log(x + 1 - start)."""
    largest = float(values.max(initial=start, where=np.isfinite(values)))
    shifted = largest + 1 - start
    # The power makes the axis 6% longer. It spans one doubling at least.
    shifted_end = max(2.0, shifted**1.06)
    return shifted_end - 1 + start


def seed_range(
    values: Array, seeds: list[int], x: Array, curve_of: Callable[[Array, Array], Curve]
) -> tuple[Array, Array] | None:
    """At each x, the least and the most of the curves that the seeds give one by one; None for one seed.

    `values` and `seeds` have an item for each instance. `curve_of` takes values and their weights.
    """
    order = np.argsort(seeds, kind="stable")
    _, seed_starts = np.unique(np.array(seeds)[order], return_index=True)
    values_by_seed = np.split(values[order], seed_starts[1:])
    # A seed that only some of the problems have would give a curve of other problems.
    problem_count = max(map(len, values_by_seed))
    complete = [own for own in values_by_seed if len(own) == problem_count]
    if len(complete) < 2:
        return None
    weights = np.full(problem_count, 1 / problem_count)
    shares = np.array([curve_of(own, weights).at(x) for own in complete])
    return shares.min(axis=0), shares.max(axis=0)
