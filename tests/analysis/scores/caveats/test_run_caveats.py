from dataclasses import replace
from math import inf, nan

import pytest
from helpers import record

from dfobench.analysis.scores.caveats.caveat import Caveat, of_all_features
from dfobench.analysis.scores.caveats.find import find_caveats
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost, cost_matrix, cost_of
from dfobench.analysis.scores.criterion import Criterion
from dfobench.core.record import Status

RUN = record("p", "a", [(1, 9, 0), (7, 0, 0)], start=(9, 0))


def briefs(*runs):
    """They must be the same whether the runs are stored or known only by their costs."""
    stored = Comparison(list(runs))
    caveats = stored.caveats(Criterion())
    assert Comparison([], stored.costs(Criterion())).caveats(Criterion()) == caveats
    return [caveat.brief for caveat in caveats]


def test_sound_runs_have_no_caveat():
    assert (
        briefs(
            RUN, replace(RUN, solver="b", status=Status.STOPPED), replace(RUN, seed=1, status=Status.BUDGET)
        )
        == []
    )


def test_failures_are_counted_for_each_solver():
    statuses = [Status.TIMEOUT, Status.ERROR, Status.CONVERGED, Status.ERROR]
    runs = [replace(RUN, seed=seed, status=status, message="a: b") for seed, status in enumerate(statuses)]
    assert briefs(*runs, replace(RUN, solver="b"), replace(RUN, solver="c", status=Status.CRASHED)) == [
        "a failed in 3 of 4 runs (error 2, timeout 1).",
        "c failed in 1 of 1 run (crashed).",
    ]


def test_skipped_runs_are_counted_for_each_solver():
    skipped = [replace(RUN, solver=solver, status=Status.SKIPPED) for solver in "bcb"]
    assert briefs(RUN, *skipped) == [
        "b skipped 2 runs, counted as unsolved.",
        "c skipped 1 run, counted as unsolved.",
    ]
    third = replace(RUN, solver="d", status=Status.SKIPPED)
    assert briefs(RUN, *skipped, third) == ["Skipped runs count as unsolved: b 2, c 1, d 1."]


@pytest.mark.parametrize(
    ("change", "example"),
    [
        ({"solver": "b"}, "such as 100 for a and 40 for b on p"),
        ({"seed": 1}, "such as 100 for a and 40 for a on p"),
        ({"problem": "q"}, "from 40 to 100"),
        ({"features": "noise"}, "from 40 to 100"),
    ],
)
def test_unequal_budgets(change, example):
    assert briefs(RUN, replace(RUN, budget=40, **change)) == [f"The runs had different budgets, {example}."]


def test_one_budget_in_all_or_for_each_variable_is_not_unequal():
    assert briefs(RUN, replace(RUN, problem="q", n=3)) == []
    assert briefs(RUN, replace(RUN, problem="q", n=3, budget=300)) == []


def test_an_unknown_budget_differs_from_none():
    costs = [Cost("p", 0, "a", nan, 5, budget=10), Cost("p", 0, "b", nan, 5)]
    assert Comparison([], costs).caveats(Criterion()) == []


def test_a_run_that_is_not_shown_counts_for_budgets_but_not_for_failures():
    earlier = replace(RUN, solver="b", budget=40, status=Status.ERROR)
    (caveat,) = find_caveats([cost_of(RUN, inf)], [earlier, RUN], [Criterion()])
    assert "100 for a and 40 for b" in caveat.brief


def test_a_ranking_has_the_caveats_of_the_runs_that_it_ranks():
    left_out = replace(RUN, problem="q", status=Status.ERROR, f_best=5.0)
    comparison = Comparison([RUN, left_out, replace(RUN, solver="b", status=Status.ERROR)])
    grid = cost_matrix(comparison.costs(Criterion()))
    assert [caveat.brief for caveat in comparison.ranking_caveats(Criterion(), grid=grid)] == [
        "The solvers ran different problems, and are compared on the 1 common to all.",
        "b failed in 1 of 1 run (error).",
    ]


def test_only_a_ranking_minds_a_lone_solver_where_the_best_value_is_known():
    comparison = Comparison([RUN])
    grid = cost_matrix(comparison.costs(Criterion()))
    assert comparison.caveats(Criterion(), grid=grid) == []
    (caveat,) = comparison.ranking_caveats(Criterion(), grid=grid)
    assert caveat.brief == "a is the only solver, so it is ranked only against itself."


def test_a_caveat_names_its_features_unless_all_have_it():
    merged = of_all_features({"": [Caveat("A.")], "noise": [Caveat("A."), Caveat("B.", "Mend it.")]})
    assert list(map(str, merged)) == ["A.", "With noise: B. Mend it."]
