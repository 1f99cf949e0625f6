from math import inf

import pytest

from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.regression import compare
from dfobench.analysis.scores.verdict import Verdict


def seeds(*outcomes):
    """A cost for each seed. A text is the failure of an unsolved run."""
    costs = []
    for seed, outcome in enumerate(outcomes):
        if isinstance(outcome, str):
            costs.append(Cost("p", seed, "a", 2, inf, failure=outcome))
        else:
            costs.append(Cost("p", seed, "a", 2, outcome))
    return costs


@pytest.mark.parametrize(
    ("before", "after", "holds", "detail"),
    [
        ([10], [15], True, "cost 15, was 10"),
        ([10], [16], False, "the cost grew from 10 to 16, past 1.5 times"),
        ([10, 20, 60], [10, 20, 108], False, "the cost grew from 30 to 46, past 1.5 times"),
        ([10, inf, 30], [900, 40, 10], True, "cost 25, was 20"),  # the two cheapest of each
        ([10, inf], [inf, 12], True, "cost 12, was 10"),
        ([10], [99, 1], False, "the cost grew from 10 to 99, past 1.5 times"),  # a new seed is not judged
        ([10], [], False, "missing"),
        ([10, 10, 10], [10], False, "missing 2 of 3 seeds"),
        ([10], [inf], False, "no longer solved"),
        ([10, 10, 10], [1, inf, inf], False, "no longer solved with 3 seeds, only with 1"),
        ([10, inf], [10, "error: boom"], False, "the run now fails: error: boom"),
        (["timeout: slow"], ["error: boom"], True, "unsolved, as before"),
        ([inf], [500], True, "newly solved"),
    ],
)
def test_the_verdict_on_one_problem(before, after, holds, detail):
    assert compare(seeds(*after), seeds(*before), most_growth=1.5).verdicts == {
        "a": [Verdict("p", holds, detail)]
    }


def test_runs_are_matched_by_solver_problem_features_and_seed():
    baseline = [
        Cost("p", 0, "a", 2, 10),
        Cost("p", 0, "a", 2, 20, "noise"),
        Cost("q", 0, "a", 2, 30),
        Cost("p", 0, "b", 2, 40),
    ]
    now = [
        Cost("p", 1, "b", 2, 4),
        Cost("q", 0, "a", 2, 3),
        Cost("p", 0, "a", 2, 2, "noise"),
        Cost("p", 0, "a", 2, 1),
        Cost("p", 0, "new", 2, inf),
    ]
    assert compare(now, baseline, most_growth=1).verdicts == {
        "a": [
            Verdict("p", True, "cost 1, was 10"),
            Verdict("p with noise", True, "cost 2, was 20"),
            Verdict("q", True, "cost 3, was 30"),
        ],
        "b": [Verdict("p", False, "missing")],
    }
