"""Each number lands under its own heading. How it is computed is tested with the scores."""

from dataclasses import replace
from math import inf, nan

import pytest
from helpers import record

from dfobench.analysis.scores.costs import Cost, cost_matrix, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.tables.costs import costs_table
from dfobench.analysis.tables.ranking import ranking_table
from dfobench.analysis.tables.runs import results_table, runs_table
from dfobench.analysis.tables.summary import summary_table
from dfobench.analysis.tables.table import cell_text
from dfobench.core.record import Status

# The target is 10 + 0.1 * 10 = 11, which evaluation 8 is the first to reach within the tolerance.
CRITERION = Criterion(tol=0.01, tau=0.1)
SOLVED = replace(
    record("p", "a", [(1, 20, 0), (5, 9, 1), (8, 10.5, 0), (9, 10.25, 0.01)], f_best=10.0, n=4),
    me=2,
    mi=3,
    evaluations=12,
    returned=(10.75, 0.00123),
    seconds=0.12345678,
    message="done",
)
SKIPPED = replace(record("q", "a", [], f_best=None), status=Status.SKIPPED, message="no")


def csv_lines(table):
    return table.render("csv").splitlines()


def shown(table):
    return [",".join(map(cell_text, row)) for row in (table.columns, *table.rows)]


def test_results_csv():
    assert csv_lines(results_table([SOLVED, SKIPPED], CRITERION)) == [
        "problem,solver,seed,n,me,mi,status,evaluations,f,violation,best_f,f_ref,solved_at,seconds,message,budget",
        "p,a,0,4,2,3,converged,12,10.75,0.00123,10.25,10.0,8,0.123457,done,100",
        "q,a,0,1,0,0,skipped,0,,,,,,0.0,no,100",
    ]


def test_the_budget_is_the_last_column_even_after_the_features():
    table = results_table([replace(SOLVED, features="noise")], CRITERION)
    assert table.columns[-3:] == ["message", "features", "budget"]
    assert table.rows[0][-2:] == ["noise", 100]


def test_the_table_of_runs():
    table = runs_table([SOLVED, replace(SOLVED, solver="b", returned=(20.0, 0.0))], CRITERION)
    assert shown(table) == [
        "problem,solver,n,status,evaluations,f,violation,f_ref,solved_at",
        "p,a,4,converged,12,10.75,1.2e-03,10,8",
        "p,b,4,converged,12,20,0,10,8",
    ]
    assert table.title == "Runs"
    assert table.notes == [f"solved_at: the first evaluation with {CRITERION}."]


def test_seeds_and_features_get_columns_if_some_run_has_them():
    run = replace(SOLVED, seed=5, features="noise", returned=None)
    assert csv_lines(runs_table([SKIPPED, run], CRITERION)) == [
        "problem,solver,seed,n,status,evaluations,f,violation,f_ref,solved_at,features",
        "q,a,0,1,skipped,0,,,,,",
        "p,a,5,4,converged,12,10.25,0.01,10.0,8,noise",
    ]


def test_the_summary():
    unsolved = replace(SOLVED, f_best=0.0, problem="r", status=Status.ERROR)
    runs = [SOLVED] * 2 + [unsolved] * 3 + [SKIPPED]
    table = summary_table(runs, record_costs(runs, CRITERION), 0.002, "the test")
    assert shown(table) == [
        "solver,runs,feasible,solved,median solved_at,median evaluations,failed,skipped",
        "a,6,5,2,8,12,3,1",
    ]
    assert table.title == "Summary of 3 problems"
    assert table.notes == ["Solved: the test. Feasible: the final point has violation <= 2e-3."]


def test_the_summary_of_outside_results_has_only_what_costs_tell():
    costs = [Cost("p", 0, "a", 1, 5, "noise"), Cost("p", 0, "c", 1, inf), Cost("p", 1, "b", 1, 7)]
    table = summary_table([], costs, 0.01, "the test")
    assert shown(table) == [
        "features,solver,runs,solved,median solved_at",
        ",c,1,0,",
        ",b,1,1,7",
        "noise,a,1,1,5",
    ]
    assert table.remarks == [
        "Solved: the test.",
        "Note: The solvers ran different problems or seeds, so their counts are not comparable.",
    ]


def test_a_solver_known_partly_from_a_file_has_no_partial_counts():
    costs = [*record_costs([SOLVED], CRITERION), Cost("q", 0, "a", 1, 4)]
    assert shown(summary_table([SOLVED], costs, 0.01, "")) == [
        "solver,runs,solved,median solved_at",
        "a,2,2,6",
    ]


def test_the_table_of_costs():
    outside = [Cost("p", 0, "b", nan, 2.5), Cost("r", 0, "b", 6, inf), Cost("s", 0, "b", nan, 123456789.0)]
    table = costs_table([SOLVED], record_costs([SOLVED], CRITERION) + outside, "the test")
    expected = ["problem,n,me,mi,a,b", "p,4,2,3,8,2.5", "r,6,,,not run,fail", "s,,,,not run,123456789"]
    assert shown(table) == csv_lines(table) == expected
    assert (table.title, table.notes) == ("Evaluations to solve", ["Solved: the test."])


def test_the_table_of_costs_has_a_row_for_each_seed_and_set_of_features():
    costs = [Cost("p", 0, "a", nan, 1), Cost("p", 1, "a", nan, 2), Cost("p", 0, "a", nan, 3, "noise")]
    assert shown(costs_table([], costs, "")) == ["problem,features,seed,a", "p,,0,1", "p,,1,2", "p,noise,0,3"]


def test_the_ranking():
    # log2(1 + x) is 1 and 4 for a's runs, on an axis of 4.24: their areas are 3.24 / 4.24 and 0.24 / 4.24.
    # Those are also the ends of the interval, since a quarter of the resamples have only one of them.
    costs = [Cost("p", 0, "b", 1, inf), Cost("q", 0, "b", 1, inf)]
    costs += [Cost("p", 0, "a", 1, 2), Cost("q", 0, "a", 1, 30)]
    table = ranking_table(cost_matrix(costs), "the test")
    assert shown(table) == [
        "rank,solver,area,low,high,first,solved,runs",
        "1,a,0.410,0.057,0.764,1.000,2,2",
        "2,b,0.000,0.000,0.000,0.000,0,2",
    ]
    assert table.rows[0][2].value == pytest.approx(1.74 / 4.24)
    assert table.title == "Ranking on 2 problems"
    assert table.notes == [
        "Solved: the test.",
        "area: under the data profile, on its log axis up to 17.9 units of n + 1 evaluations. "
        "low, high: its 95% interval, and first: how often it leads, in 2000 resamples of the problems.",
    ]


def test_the_ranking_names_its_features_and_its_unit():
    table = ranking_table(cost_matrix([Cost("p", 0, "a", nan, 15)]), "", "noise")
    assert table.title == "Ranking on 1 problem, with noise"
    assert "up to 17.9 evaluations, since n is not given." in table.notes[1]
