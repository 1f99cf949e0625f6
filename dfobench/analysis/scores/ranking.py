"""Rank solvers by the area under their data profiles, with a bootstrap over the problems."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.costs import CostMatrix
from dfobench.analysis.scores.curves import axis_end, simplex_gradients, time_in_ticks
from dfobench.core.problem import Array

RESAMPLES = 2000
# The ends of a 95% interval.
PERCENTILES = (2.5, 97.5)
# Areas are rounded, so that solvers tie whatever the order in which their sums were taken.
DECIMALS = 12


@dataclass(frozen=True)
class Standing:
    """One solver's place. Solvers of equal area share a rank.

    `low` and `high` are the ends of the 95% interval of `area`. `first` is the share of the resamples
    in which the solver has the largest area. `solved` counts runs.
    """

    rank: int
    solver: str
    area: float
    low: float
    high: float
    first: float
    solved: int


@dataclass(frozen=True)
class Ranking:
    """The standings, best first. The areas reach up to a budget of `axis_end`, in `axis_unit`."""

    standings: list[Standing]
    axis_end: float
    axis_unit: str


class Areas(NamedTuple):
    """`by_problem` has shape (problems, solvers). The axis is as in `Ranking`."""

    by_problem: Array
    axis_end: float
    axis_unit: str


def problem_areas(costs: CostMatrix) -> Areas:
    """The area under each problem's own data profile, over log(1 + x), as a share of the frame of them all."""
    if costs.seconds is not None:
        budgets, scale, unit = time_in_ticks(costs), costs.tick, "seconds"
    elif np.isnan(costs.n).any():
        budgets, scale, unit = costs.evaluations, 1.0, "evaluations, since n is not given"
    else:
        budgets, scale, unit = simplex_gradients(costs), 1.0, "units of n + 1 evaluations"
    end = axis_end(budgets, start=0)
    # A run adds a step to the profile, from its budget to the end of the axis. An unsolved one adds none.
    run_areas = np.maximum(0.0, 1 - np.log1p(budgets) / np.log1p(end))
    # A problem's seeds are not independent problems, so they count as one.
    return Areas(_mean_over_seeds(run_areas, costs.problems), end * scale, unit)


def rank_solvers(costs: CostMatrix) -> Ranking:
    """Rank by the area under the data profile as it is drawn."""
    by_problem, end, unit = problem_areas(costs)
    areas = by_problem.mean(axis=0).round(DECIMALS)

    resampled_areas = _bootstrap_means(by_problem).round(DECIMALS)
    low, high = np.percentile(resampled_areas, PERCENTILES, axis=0)
    first = _share_of_leads(resampled_areas)
    solved = np.isfinite(costs.evaluations).sum(axis=0)

    standings = [
        Standing(
            rank=1 + int(np.sum(areas > areas[j])),
            solver=solver,
            area=float(areas[j]),
            low=float(low[j]),
            high=float(high[j]),
            first=float(first[j]),
            solved=int(solved[j]),
        )
        for j, solver in enumerate(costs.solvers)
    ]
    standings.sort(key=lambda standing: standing.rank)
    return Ranking(standings, end, unit)


def _mean_over_seeds(values: Array, problems: list[str]) -> Array:
    """From shape (instances, solvers) to (problems, solvers), with the problems sorted by name."""
    _, problem_of_row, seed_counts = np.unique(problems, return_inverse=True, return_counts=True)
    parts_of_mean = values / seed_counts[problem_of_row, None]
    means = np.zeros((len(seed_counts), values.shape[1]))
    np.add.at(means, problem_of_row, parts_of_mean)
    return means


def _bootstrap_means(values: Array) -> Array:
    """From shape (problems, solvers) to (RESAMPLES, solvers): the mean of problems drawn with replacement.

    All solvers get the same draws. The seed is fixed, so that the same costs give the same table.
    """
    problem_count = len(values)
    chances = np.full(problem_count, 1 / problem_count)
    times_drawn = np.random.default_rng(0).multinomial(problem_count, chances, RESAMPLES)
    return times_drawn @ values / problem_count


def _share_of_leads(areas: Array) -> Array:
    """For each column, the share of the rows in which it is the largest. A tie is split evenly."""
    leads = areas == areas.max(axis=1, keepdims=True)
    leader_counts = leads.sum(axis=1, keepdims=True)
    return (leads / leader_counts).mean(axis=0)
