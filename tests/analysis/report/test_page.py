"""The numbers on the report's page, from made-up runs."""

import re
from html import unescape
from math import inf

import pytest
from helpers import record

from dfobench.analysis.plots.drawing import Drawing
from dfobench.analysis.plots.look import Look
from dfobench.analysis.report.page import page, section
from dfobench.analysis.report.problem_rows import cost_cell
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.goals import Goal

FIRST = {
    "solvers": {"A": "A 1.0", "B": "B 2.0"},
    "versions": {"numpy": "2.1", "scipy": "1.17"},
    "settings": {"budget": 100, "trace": False, "features": []},
    "date": "2025-01-01",
    "platform": "Linux",
}
SECOND = FIRST | {"date": "2025-02-02"}


def runs(problem, solver, solved_at, n, f_best, provenance):
    """A run for each seed, which reaches the optimum at that evaluation. For None it is never feasible."""
    histories = [[(1, f_best, 0.1)] if at is None else [(at, f_best, 0.01)] for at in solved_at]
    return [
        record(problem, solver, history, f_best, n, seed, evaluations=100, provenance=provenance)
        for seed, history in enumerate(histories)
    ]


@pytest.fixture(scope="module")
def html():
    records = [
        *runs("p", "A", [10, 20, 61], 2, -3.5, FIRST),
        *runs("p", "B", [5, None, 10], 2, -3.5, FIRST),
        *runs("q", "A", [1, 1, 1], 4, 7.0, SECOND),
        *runs("q", "B", [2, 2, 2], 4, 7.0, FIRST),
    ]
    outside = [Cost("r", 0, "C", 9, inf), Cost("p", 0, "C", 2, 40), Cost("q", 0, "C", 4, 1)]
    return page([section("", Comparison(records, outside), Criterion(tol=0.01), Look())], records)


def rows(html, table):
    """The HTML of each row in the body of the table of this class."""
    body = re.search(rf'<table class="{table}">.*?<tbody>(.*?)</tbody>', html, re.S)[1]
    return re.findall(r"<tr.*?</tr>", body, re.S)


def cells(row):
    """The text of each cell, with sketches left out."""
    without_sketch = re.sub(r"<svg.*?</svg>", "", row, flags=re.S)
    return [unescape(cell).strip() for cell in re.findall(r"<td[^>]*>(.*?)</td>", without_sketch, re.S)]


@pytest.mark.parametrize(
    ("seed_costs", "value", "text"),
    [
        ([10, 20, 60], 30, "30"),
        ([10, inf, 15], 12.5, "12.5 (2/3)"),
        ([1, 2, 2], 5 / 3, "1.7"),
        ([12345678], 12345678, "12345678"),
        ([inf, inf], inf, "fail"),
        ([], inf, "not run"),
    ],
)
def test_a_cell_is_the_mean_over_the_seeds_that_solve_the_problem(seed_costs, value, text):
    assert cost_cell(seed_costs) == (value, text)


def test_a_problems_row_has_its_size_its_optimum_and_each_solvers_mean(html):
    assert [cells(row) for row in rows(html, "problems")] == [
        ["p", "", "2", "-3.5", "30.3", "7.5 (2/3)", "40"],
        ["q", "", "4", "7", "1", "2", "1"],
        ["r", "", "9", "", "not run", "not run", "fail"],
    ]


def test_the_least_cost_is_bold_and_rows_sort_and_filter_by_their_values(html):
    problems = rows(html, "problems")
    assert [re.findall(r'least"[^>]*>(.*?)<', row) for row in problems] == [["7.5 (2/3)"], ["1", "1"], []]
    assert ['class="unsolved"' in row for row in problems] == [True, False, True]
    values = [float(value) for value in re.findall(r'data-value="(.*?)"', problems[0])]
    assert values == pytest.approx([2, -3.5, 91 / 3, 7.5, 40])


def test_a_sketch_has_each_stored_solvers_curve_under_its_name(html):
    _, q, r = rows(html, "problems")
    # At the optimum from evaluation 1 and from evaluation 2: x = 34 + 127 log10(evaluation).
    curves = re.findall(r'<path d="([^"]*)"[^>]*><title>(.*?)</title>', q)
    assert curves == [("M34.0 102.0H288.0h2", "A"), ("M72.2 102.0H288.0h2", "B")]
    assert "<svg" not in r


def test_the_provenance_counts_each_solvers_runs_in_each_campaign(html):
    shared = ["Linux", "numpy 2.1, scipy 1.17", '{"budget": 100}']
    assert [cells(row) for row in rows(html, "provenance")] == [
        ["A", "3", "A 1.0", "2025-01-01", *shared],
        ["B", "6", "B 2.0", "2025-01-01", *shared],
        ["A", "3", "A 1.0", "2025-02-02", *shared],
    ]


def test_each_run_is_scored_once_for_all_the_tables_and_figures(monkeypatch):
    records = [*runs("p", "A", [10, 20], 2, -3.5, FIRST), *runs("p", "B", [5, None], 2, -3.5, FIRST)]
    scored = []
    reached_at = Goal.reached_at
    monkeypatch.setattr(Goal, "reached_at", lambda goal, run: scored.append(run) or reached_at(goal, run))
    monkeypatch.setattr(Drawing, "render", lambda drawing, formats: {"svg": b""})
    made = section("", Comparison(records), Criterion(tol=0.01), Look())
    assert list(made.figures) == ["performance", "data", "accuracy", "log-ratio"]
    assert [scored.count(run) for run in records] == [1, 1, 1, 1]
