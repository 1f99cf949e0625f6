"""Whether a random solver's runs are worse than its baseline's by more than chance: a permutation test.

If nothing has changed but the random numbers, it is chance which runs are called old and which new. So the runs
are dealt to the two sides in many ways, and p is the share of the deals that look as bad as the true one. Each
deal is judged by its worst problem and measure, which corrects p for their number (Westfall and Young 1993).
"""

from collections.abc import Iterator
from itertools import combinations
from math import ceil, comb
from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array

LEAST_DEALS = 2000
# So many deals are expected beyond the level, that the sample of deals has little say in the verdict.
DEALS_BEYOND_LEVEL = 20
DEALS_AT_A_TIME = 200
# Added to each variance, so that a few equal values are not taken for certainty. The test is exact with any value.
LEAST_VARIANCE = 0.05**2
# Deals that tie with the true one count against it, whatever the order in which their sums were taken.
TIE = 1e-9


class PValues(NamedTuple):
    """`each` has shape (measures, problems), and `together` has shape (measures,). Each is corrected for its size."""

    each: Array
    together: Array


def deals_whole_seeds(seeds: int, level: float) -> bool:
    """Whether there are enough seeds to deal each with all its problems, and still reach p <= level.

    A seed gives every problem the same random numbers, so like problems are lucky together. Dealing whole seeds
    allows for that. With too few, each problem is dealt by itself, which takes them to be independent.
    """
    return comb(2 * seeds, seeds) >= 1 / level


def worsening(values: Array, level: float) -> PValues:
    """The p-values for larger values in the new runs.

    `values` has shape (measures, problems, 2 seeds): the old runs, and then the new. NaN is no value.
    """
    _, problems, runs = values.shape
    scores = _standard_ranks(values)
    least_each = []
    sums_together = []
    for is_new in _deals(problems, runs // 2, level):
        least_each.append(_t_test(values, is_new).min(axis=(1, 2)))
        sums_together.append(np.einsum("dpr,mpr->dm", is_new, scores))

    true_deal = np.broadcast_to(np.arange(runs) >= runs // 2, (1, problems, runs)).astype(float)
    observed_each = _t_test(values, true_deal)[0]
    least = np.sort(np.concatenate(least_each))
    each = np.searchsorted(least, observed_each * (1 + TIE), side="right") / len(least)

    sums = np.concatenate(sums_together)  # the first deal is the true one
    standard_sums = sums / np.maximum(sums.std(axis=0), TIE)
    most = standard_sums.max(axis=1)
    together = np.mean(most[:, None] >= standard_sums[0] - TIE, axis=0)
    return PValues(each, together)


def _deals(problems: int, seeds: int, level: float) -> Iterator[Array]:
    """Arrays of shape (deals, problems, 2 seeds), with 1 for a run that is called new. The true deal comes first.

    If there are too many, they are a sample. Its seed is fixed, so that the same runs give the same verdict.
    """
    runs = 2 * seeds
    true_deal = np.arange(runs) >= seeds
    count = max(LEAST_DEALS, ceil(DEALS_BEYOND_LEVEL / level))
    whole_seeds = deals_whole_seeds(seeds, level)
    if whole_seeds and comb(runs, seeds) <= count:
        chosen = reversed(list(combinations(range(runs), seeds)))
        all_deals = np.array([np.isin(range(runs), new_runs) for new_runs in chosen], float)
        for batch in np.array_split(all_deals, ceil(len(all_deals) / DEALS_AT_A_TIME)):
            yield np.broadcast_to(batch[:, None], (len(batch), problems, runs))
        return

    yield np.tile(true_deal, (1, problems, 1)).astype(float)
    rng = np.random.default_rng(0)
    unshuffled = np.tile(true_deal, (DEALS_AT_A_TIME, 1 if whole_seeds else problems, 1)).astype(float)
    for _ in range(ceil(count / DEALS_AT_A_TIME)):
        yield np.broadcast_to(rng.permuted(unshuffled, axis=2), (DEALS_AT_A_TIME, problems, runs))


def _t_test(values: Array, is_new: Array) -> Array:
    """Student's one-sided p-value, of shape (deals, measures, problems). It is 1 where there is no rise.

    It only puts the deals in order, so the values need not be normal.
    """
    from scipy.special import stdtr

    known = ~np.isnan(values)
    filled = np.where(known, values, 0.0)
    count_new = np.einsum("dpr,mpr->dmp", is_new, known.astype(float))
    sum_new = np.einsum("dpr,mpr->dmp", is_new, filled)
    count_old = known.sum(axis=2) - count_new
    sum_old = filled.sum(axis=2) - sum_new
    freedom = count_new + count_old - 2
    is_testable = (count_new > 0) & (count_old > 0) & (freedom > 0)

    with np.errstate(divide="ignore", invalid="ignore"):
        squares_within = (filled**2).sum(axis=2) - sum_new**2 / count_new - sum_old**2 / count_old
        variance = squares_within / freedom + LEAST_VARIANCE
        rise = sum_new / count_new - sum_old / count_old
        t = rise / np.sqrt(variance * (1 / count_new + 1 / count_old))
    p = np.ones(t.shape)
    has_risen = is_testable & (t > TIE)
    p[has_risen] = stdtr(freedom[has_risen], -t[has_risen])
    return p


def _standard_ranks(values: Array) -> Array:
    """Each value's rank among the runs of its problem, from -1/2 to 1/2, so that no problem outweighs the rest.

    A run with no value has 0.
    """
    from scipy.stats import rankdata

    ranks = rankdata(values, axis=2, nan_policy="omit")
    counts = np.sum(~np.isnan(values), axis=2, keepdims=True)
    return np.nan_to_num(ranks / (counts + 1) - 0.5)
