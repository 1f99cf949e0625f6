from math import inf, nan
from statistics import fmean, quantiles

import numpy as np
import pytest

from dfobench.analysis.scores.costs import Cost, cost_matrix
from dfobench.analysis.scores.ranking import rank_solvers

# With n = 1, the costs 2, 6, 14 and 30 are 1, 3, 7 and 15 simplex gradients, and log2(1 + x) is 1, 2, 3
# and 4. The axis is 1.06 times as long as the largest of those. A run's area is the share of the axis
# to its right: if all solved runs cost the same, that is 1 - 1 / 1.06.
STEP = 1 - 1 / 1.06


def rank(n=1, seeds=1, **columns):
    """Each column has a solver's costs: the seeds of the first problem, then of the second, and so on."""
    costs = [
        Cost(f"p{row // seeds:03}", row % seeds, solver, n, cost)
        for solver, column in columns.items()
        for row, cost in enumerate(column)
    ]
    return rank_solvers(cost_matrix(costs))


def test_the_area_is_that_under_the_data_profile():
    ranking = rank(b=[30, 6, inf, 14], a=[2, 30, 6, 14])
    a, b = ranking.standings
    assert (a.rank, a.solver, a.solved) == (1, "a", 4)
    assert (b.rank, b.solver, b.solved) == (2, "b", 3)
    assert a.area == pytest.approx((3.24 + 0.24 + 2.24 + 1.24) / 4.24 / 4)
    assert b.area == pytest.approx((0.24 + 2.24 + 0 + 1.24) / 4.24 / 4)
    assert ranking.axis_end == pytest.approx(2**4.24 - 1)


def test_without_n_the_axis_is_in_evaluations():
    ranking = rank(n=nan, a=[1, 15])
    assert ranking.axis_unit == "evaluations, since n is not given"
    assert ranking.standings[0].area == pytest.approx((3.24 + 0.24) / 4.24 / 2)


def test_a_problem_with_more_seeds_weighs_no_more():
    costs = [Cost("p", 0, "a", 1, 6), Cost("p", 1, "a", 1, inf), Cost("q", 0, "a", 1, 6)]
    (a,) = rank_solvers(cost_matrix(costs)).standings
    assert a.area == pytest.approx((STEP / 2 + STEP) / 2)


def test_the_interval_holds_95_percent_of_a_binomial():
    # A resample has Binomial(400, 1/2) solved problems: 200 +- 1.96 * 10. A 90% interval has +- 16.4.
    (a,) = rank(a=[6, inf] * 200).standings
    assert 400 * a.low / STEP == pytest.approx(180.4, abs=2)
    assert 400 * a.high / STEP == pytest.approx(219.6, abs=2)


def test_the_interval_is_that_of_2000_fixed_resamples():
    costs = [3, 5, 8, 13, 21, 34, 55, 89, 144, 254]
    areas = [1 - np.log2(1 + cost / 2) / (7 * 1.06) for cost in costs]
    resamples = np.random.default_rng(0).multinomial(10, [0.1] * 10, 2000).tolist()
    means = [fmean(areas, weights=times_drawn) for times_drawn in resamples]
    fortieths = quantiles(means, n=40, method="inclusive")
    (a,) = rank(a=costs).standings
    assert (a.low, a.high) == pytest.approx((fortieths[0], fortieths[-1]))


def test_more_seeds_do_not_narrow_the_interval():
    # Of two problems, a quarter of the resamples have only the one, and a quarter only the other.
    (a,) = rank(seeds=25, a=[6] * 25 + [inf] * 25).standings
    assert (a.low, a.high) == pytest.approx((0, STEP))


def test_first_is_how_often_a_solver_leads():
    # a leads if two or three of the three draws are its problems: (3 * 4 + 8) / 27.
    a, b, c = rank(a=[6, 6, inf], b=[inf, inf, 6], c=[inf, inf, inf]).standings
    assert (a.first, b.first) == pytest.approx((20 / 27, 7 / 27), abs=0.03)
    assert c.first == 0


def test_equal_solvers_share_their_rank_and_their_leads():
    standings = rank(slow=[30, 30], b=[2, 6], a=[2, 6]).standings
    places = [(standing.rank, standing.solver, standing.first) for standing in standings]
    assert places == [(1, "b", 0.5), (1, "a", 0.5), (3, "slow", 0)]


def test_the_same_costs_in_another_order_tie():
    costs = [3, 5, 8, 13, 21, 34, 55, 89]
    rotations = {f"s{k}": costs[k:] + costs[:k] for k in range(len(costs))}
    assert {standing.rank for standing in rank(**rotations).standings} == {1}
