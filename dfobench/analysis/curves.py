"""Profiles as step curves: arrays in, arrays out. An infinite cost is an unsolved problem."""

from typing import NamedTuple

import numpy as np

from dfobench.analysis.costs import CostMatrix
from dfobench.core.problem import Array


class Curve(NamedTuple):
    """`share[k]` holds from `x[k]` up to the next x."""

    x: Array
    share: Array

    def at(self, x: Array) -> Array:
        return np.append(0.0, self.share)[np.searchsorted(self.x, x, side="right")]


def performance_ratios(costs: CostMatrix) -> Array:
    """Dolan and Moré (2002): each cost over the least cost of its problem."""
    least = costs.evaluations.min(axis=1, keepdims=True)
    return costs.evaluations / np.where(np.isfinite(least), least, 1.0)


def simplex_gradients(costs: CostMatrix) -> Array:
    """Moré and Wild (2009): each cost in units of n + 1 evaluations."""
    return costs.evaluations / (costs.n[:, None] + 1)


def share_within(values: Array, weights: Array, start: float) -> Curve:
    """The weight of the values that are at most x, for x from `start` on."""
    order = np.argsort(values, kind="stable")
    totals = np.append(0.0, np.cumsum(weights[order]))
    x = np.unique(np.append(start, values[np.isfinite(values) & (values > start)]))
    return Curve(x, totals[np.searchsorted(values[order], x, side="right")].round(12))
