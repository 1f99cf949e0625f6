"""Whether one solver's score is above another's by more than the choice of problems explains.

The problem is the unit. Its seeds are averaged first, since they are not independent evidence about other problems.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dfobench.analysis.scores.ranking import DECIMALS
from dfobench.core.problem import Array

CONFIDENCE = 0.95
# Up to this many differences, all their signs are tried. The t-test needs more to keep its level.
MOST_FOR_EXACT_TEST = 12


@dataclass(frozen=True)
class Pair:
    """`difference` is the mean score of `first` less that of `second`.

    `interval` is for this pair alone, and None for a single problem. `p` is corrected for the number of pairs.
    `wins` and `losses` count the problems on which `first` has the higher score, and the lower.
    """

    first: str
    second: str
    difference: float
    interval: tuple[float, float] | None
    p: float
    p_uncorrected: float
    wins: int
    losses: int


def compare_pairs(scores: Array, solvers: list[str]) -> list[Pair]:
    """Each pair of solvers, in their order. `scores` has shape (problems, solvers), and lies in [0, 1]."""
    places = list(combinations(range(len(solvers)), 2))
    differences = [(scores[:, i] - scores[:, j]).round(DECIMALS) for i, j in places]
    p_values = np.array([paired_p(own) for own in differences])
    return [
        Pair(
            first=solvers[i],
            second=solvers[j],
            difference=float(own.mean()),
            interval=paired_interval(own),
            p=float(corrected),
            p_uncorrected=float(p),
            wins=int(np.sum(own > 0)),
            losses=int(np.sum(own < 0)),
        )
        for (i, j), own, p, corrected in zip(places, differences, p_values, holm(p_values), strict=True)
    ]


def paired_p(differences: Array) -> float:
    """The two-sided p-value for a mean difference of 0."""
    from scipy import stats

    unequal = differences[differences != 0]
    if len(unequal) < 2:
        return 1.0
    if len(unequal) <= MOST_FOR_EXACT_TEST:
        exact = stats.permutation_test((unequal,), np.mean, permutation_type="samples", n_resamples=np.inf)
        return float(exact.pvalue)
    # No paired data say more than that all their signs agree, however little the differences vary.
    all_agree = 2.0 ** (1 - len(unequal))
    if np.ptp(differences) == 0:
        return all_agree
    return max(float(stats.ttest_1samp(differences, 0).pvalue), all_agree)


def paired_interval(differences: Array) -> tuple[float, float] | None:
    """Student's interval for the mean, within the range that a difference of scores can have."""
    from scipy import stats

    if len(differences) < 2:
        return None
    if np.ptp(differences) == 0:
        return float(differences[0]), float(differences[0])
    low, high = stats.ttest_1samp(differences, 0).confidence_interval(CONFIDENCE)
    return max(float(low), -1.0), min(float(high), 1.0)


def holm(p_values: Array) -> Array:
    """Holm (1979): of m values, the k-th least is multiplied by m + 1 - k, and none may overtake a larger one."""
    order = np.argsort(p_values)
    factors = np.arange(len(p_values), 0, -1)
    corrected = np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(p_values[order] * factors)
    return np.minimum(corrected, 1.0)
