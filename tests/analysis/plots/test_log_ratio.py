from math import inf

import pytest

from dfobench.analysis.plots.drawing import Panel
from dfobench.analysis.plots.log_ratio import draw_log_ratio
from dfobench.analysis.scores.costs import Cost, cost_matrix
from dfobench.core.errors import InputError

COSTS = {
    "dearer": (8, 2),
    "only B": (inf, 5),
    "neither": (inf, inf),
    "cheaper": (1, 2),
    "only A": (3, inf),
    "tie": (4, 4),
    "far cheaper": (2, 16),
}


@pytest.fixture(scope="module")
def drawing():
    costs = [
        Cost(problem, 5, solver, 1, cost)
        for problem, pair in COSTS.items()
        for solver, cost in zip("AB", pair, strict=True)
    ]
    return draw_log_ratio([Panel(cost_matrix(costs), 0.1, "test")])


def test_the_table_has_each_problems_log2_ratio_in_rising_order(drawing):
    rows = drawing.table.rows
    assert [row[0] for row in rows] == [
        "only A",
        "far cheaper",
        "cheaper",
        "neither",
        "tie",
        "dearer",
        "only B",
    ]
    assert [row[5] for row in rows] == pytest.approx([-inf, -3, -1, 0, 0, 2, inf])
    assert {tuple(row[1:5]) for row in rows} == {(5, "A", "B", 0.1)}


def test_a_tie_and_a_problem_that_neither_solved_are_no_win(drawing):
    (axes,) = drawing.figure.axes
    assert axes.texts[0].get_text() == "test\nA is cheaper: 3. B is cheaper: 2. Neither solved: 1."


def test_the_bars_are_the_ratios_and_a_lone_success_is_hatched_and_taller(drawing):
    bars = drawing.figure.axes[0].patches
    both_a, only_a, both_b, only_b = (bar.get_data().values for bar in bars)
    assert [bool(bar.get_hatch()) for bar in bars] == [False, True, False, True]
    assert both_a == pytest.approx([0, -3, -1, 0, 0, 0, 0])
    assert both_b == pytest.approx([0, 0, 0, 0, 0, 2, 0])
    assert (only_a.nonzero()[0].tolist(), only_b.nonzero()[0].tolist()) == ([0], [6])
    assert -only_a[0] == only_b[6] > 3


def test_it_takes_two_solvers():
    costs = cost_matrix(Cost("p", 0, solver, 1, 1) for solver in "ABC")
    with pytest.raises(InputError, match="there are 3: A, B, C"):
        draw_log_ratio([Panel(costs, 0.1, "test")])
