from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from helpers import record

from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost, cost_matrix, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.core.errors import InputError
from dfobench.core.record import Status

RUN = record("p", "a", [(7, 0, 0)], n=3, seed=2, start=(1, 0))


def test_a_cost_keeps_the_run_and_its_failure():
    timed_out = replace(RUN, status=Status.TIMEOUT, message="slow", features="noise")
    stopped = replace(RUN, status=Status.STOPPED, message="stuck", f_best=-1)
    assert record_costs([timed_out, stopped], Criterion()) == [
        Cost("p", 2, "a", 3, 7, "noise", "timeout: slow", budget=100),
        Cost("p", 2, "a", 3, inf, budget=100),
    ]


def test_costs_are_lined_up_whatever_their_order():
    matrix = cost_matrix(
        [
            Cost("q", 5, "b", 4, 1),
            Cost("p", 0, "a", nan, 2),
            Cost("p", 0, "b", nan, inf),
            Cost("q", 5, "a", nan, 3),
        ]
    )
    assert (matrix.solvers, matrix.problems, matrix.seeds) == (["b", "a"], ["q", "p"], [5, 0])
    assert matrix.evaluations.tolist() == [[1, 3], [inf, 2]]
    np.testing.assert_equal(matrix.n, [4, nan])
    assert matrix.extent == "2 problems, 2 seeds"
    assert matrix.caveats == []


def test_what_is_left_out_is_counted():
    only_a = [Cost("p", 1, "a", 1, 1), Cost("q", 0, "a", 1, 1), Cost("q", 1, "a", 1, 1)]
    both = [Cost("p", 0, "a", 1, 1), Cost("p", 0, "b", 1, 1)]
    matrix = cost_matrix([*only_a, *both, Cost("r", 0, "b", 1, 1)])
    assert matrix.extent == "1 problem"
    assert list(map(str, matrix.caveats)) == [
        "The solvers ran different problems, and are compared on the 1 common to all. Left out (2): q, r.",
        "The solvers ran different seeds, and are compared on those common to all.",
    ]


def test_each_problem_weighs_the_same():
    costs = [Cost("p", seed, "a", 1, 1) for seed in range(4)] + [Cost("q", 0, "a", 1, 1)]
    assert cost_matrix(costs).weights.tolist() == [1 / 8, 1 / 8, 1 / 8, 1 / 8, 1 / 2]


@pytest.mark.parametrize(
    ("second", "complaint"),
    [
        (Cost("p", 3, "a", 1, 2), "a has two results for p with seed 3"),
        (Cost("q", 3, "b", 1, 2), "no problem was run by all of a, b; choose"),
    ],
)
def test_costs_that_cannot_be_lined_up_are_refused(second, complaint):
    with pytest.raises(InputError, match=complaint):
        cost_matrix([Cost("p", 3, "a", 1, 1), second])


def test_a_comparison_is_split_by_features_with_the_plain_results_first():
    plain = Cost("p", 0, "theirs", 3, 9)
    comparison = Comparison([replace(RUN, features="noise"), RUN], [plain])
    costs = [(name, part.costs(Criterion())) for name, part in comparison.by_features().items()]
    own = Cost("p", 2, "a", 3, 7, budget=100)
    assert costs == [("", [own, plain]), ("noise", [replace(own, features="noise")])]


def test_a_comparison_says_that_outside_results_were_not_scored():
    criterion = Criterion()
    outside = [Cost("p", 0, "theirs", 3, 9)]
    assert Comparison([RUN]).test(criterion) == str(criterion)
    assert Comparison([], outside).test(criterion) == "as the file gives it"
    assert Comparison([RUN], outside).test(criterion) == f"{criterion}; or as the file gives it"
    assert Comparison([], outside).caveats(criterion) == []
    assert "Outside results keep the costs" in Comparison([RUN], outside).caveats(criterion)[0].brief
    with pytest.raises(InputError, match="a log needs stored runs"):
        Comparison([RUN], outside).stored_only("a log")


def test_a_missing_seed_is_noted_though_no_problem_is_left_out():
    costs = [Cost("p", 0, "a", 1, 1), Cost("p", 1, "a", 1, 1), Cost("p", 0, "b", 1, 1)]
    assert list(map(str, cost_matrix(costs).caveats)) == [
        "The solvers ran different seeds, and are compared on those common to all."
    ]


def test_an_outside_solver_comes_last_unless_an_order_is_given():
    records, outside = [record("p", "ours", [[3, 0, 0]])], [Cost("p", 0, "theirs", 1, 5)]
    assert cost_matrix(Comparison(records, outside).costs(Criterion())).solvers == ["ours", "theirs"]
    (plain,) = Comparison(records, outside, order=["theirs", "ours"]).by_features().values()
    assert cost_matrix(plain.costs(Criterion())).solvers == ["theirs", "ours"]
