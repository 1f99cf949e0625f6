from dataclasses import replace
from math import inf

import numpy as np
import pytest

from dfobench.analysis.plots.drawing import Panel
from dfobench.analysis.plots.profiles import draw_profile
from dfobench.analysis.plots.style import render
from dfobench.analysis.scores.costs import Cost, cost_matrix


def matrix(**columns):
    return cost_matrix(
        Cost(f"p{i}", 0, solver, 4, cost) for solver, costs in columns.items() for i, cost in enumerate(costs)
    )


def curves(kind, costs):
    rows = draw_profile(kind, [Panel(costs, 1e-4, "test")]).table.rows
    return {s: [(x, round(share, 3)) for solver, _, x, share in rows if solver == s] for s in costs.solvers}


def test_unsolved_problems_stay_in_the_denominator():
    costs = matrix(A=[10, 20, inf], B=[inf, 10, inf])
    assert curves("performance", costs) == {"A": [(1, 0.333), (2, 0.667)], "B": [(1, 0.333)]}
    assert curves("data", costs) == {"A": [(0, 0), (2, 0.333), (4, 0.667)], "B": [(0, 0), (2, 0.333)]}


def test_the_figure_has_steps_on_a_log2_axis_and_states_its_test():
    axes = draw_profile("performance", [Panel(matrix(A=[10, 20], B=[30, 10]), 0.1, "the test")]).figure.axes[
        0
    ]
    assert axes.lines[0].get_drawstyle() == "steps-post"
    assert axes.xaxis.get_transform().base == 2
    assert "2 problems" in axes.get_title()
    assert "the test" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("kind", ["performance", "data"])
def test_one_solver_that_solved_nothing_still_gives_a_figure(kind):
    figure = draw_profile(kind, [Panel(matrix(A=[inf]), 0.1, "test")]).figure
    assert "No problem was solved" in [text.get_text() for text in figure.axes[0].texts]
    assert render(figure, "pdf").startswith(b"%PDF")


def test_labels_are_never_read_as_mathematics_or_hidden():
    figure = draw_profile("data", [Panel(matrix(**{r"$\bad{$": [1], "_mine": [2]}), 0.1, "test")]).figure
    assert b"_mine" in render(figure, "svg")


def seeded(by_seed):
    """One solver's costs on problems with one variable: a list for each seed."""
    return cost_matrix(
        Cost(f"p{i}", seed, "A", 1, cost)
        for seed, costs in enumerate(by_seed)
        for i, cost in enumerate(costs)
    )


def test_the_curve_is_the_mean_of_the_seeds_and_the_band_their_range():
    drawing = draw_profile("data", [Panel(seeded([[2, 4], [8, inf]]), 0.1, "test")])
    assert drawing.table.columns == ["solver", "tau", "x", "share"]
    assert [row[2:] for row in drawing.table.rows] == [[0, 0], [1, 0.25], [2, 0.5], [4, 0.75]]
    assert drawing.bands.columns == ["solver", "tau", "x", "least", "most"]
    assert [row[2:] for row in drawing.bands.rows] == [[0, 0, 0], [1, 0, 0.5], [2, 0, 1], [4, 0.5, 1]]
    (axes,) = drawing.figure.axes
    corners = {tuple(point) for point in axes.collections[0].get_paths()[0].vertices}
    end = axes.get_xlim()[1]
    lower = {(0, 0), (1, 0), (2, 0), (4, 0), (4, 0.5), (end, 0.5)}
    upper = {(1, 0.5), (2, 0.5), (2, 1), (4, 1), (end, 1)}
    assert corners == lower | upper


def test_a_problem_with_more_seeds_adds_no_more_to_the_curve():
    assert curves("data", seeded([[2, 4], [2]])) == {"A": [(0, 0), (1, 0.5), (2, 1)]}


def test_each_panel_has_its_own_tau_and_says_if_it_is_shaded():
    panels = [Panel(seeded([[2], [2]]), 0.1, "loose"), Panel(seeded([[6]]), 0.001, "tight")]
    drawing = draw_profile("data", panels)
    assert [row[1:3] for row in drawing.table.rows] == [[0.1, 0], [0.1, 1], [0.001, 0], [0.001, 3]]
    small_print = [axes.texts[0].get_text() for axes in drawing.figure.axes]
    assert small_print == ["loose\nShaded: the range of the seeds", "tight"]


def test_a_test_that_differs_only_in_tau_is_stated_once_and_keeps_an_equal_tol():
    panels = [Panel(matrix(A=[1]), float(tau), f"tol 1e-4 and tau {tau}") for tau in ("1e-4", "0.1")]
    figure = draw_profile("data", panels).figure
    assert [axes.get_title() for axes in figure.axes] == ["τ = 1e-4", "τ = 0.1"]
    assert [text.get_text() for text in figure.texts] == ["Data profile: 1 problem", "tol 1e-4 and tau τ"]


def test_the_lines_and_their_markers_are_the_curves_in_the_colours_of_the_legend():
    figure = draw_profile("performance", [Panel(matrix(A=[10, 40], B=[30, 10]), 0.1, "test")]).figure
    (axes,) = figure.axes
    line_a, markers_a, line_b, _ = axes.lines
    start, end = axes.get_xlim()
    assert start == 1 < 4 < end
    assert line_a.get_xydata().tolist() == [[1, 0.5], [4, 1], [end, 1]]
    assert line_b.get_xydata().tolist() == [[1, 0.5], [3, 1], [end, 1]]
    assert markers_a.get_ydata().tolist() == [0.5 if x < 4 else 1 for x in markers_a.get_xdata()]
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["A", "B"]
    assert [key.get_color() for key in legend.get_lines()] == [line_a.get_color(), line_b.get_color()]


def test_a_solver_keeps_its_colour_in_a_panel_that_lacks_another():
    panels = [Panel(matrix(A=[1], B=[2]), 0.1, "test"), Panel(matrix(B=[2]), 0.1, "test")]
    both, alone = draw_profile("data", panels).figure.axes
    assert alone.lines[0].get_color() == both.lines[2].get_color() != both.lines[0].get_color()


@pytest.mark.parametrize(("cost", "labels"), [(100, "0 1 2 5 10 20"), (50_000, "0 1 10 100 1000 10000")])
def test_the_budget_axis_is_labelled_in_whole_numbers(cost, labels):
    (axes,) = draw_profile("data", [Panel(matrix(A=[cost]), 0.1, "test")]).figure.axes
    assert axes.xaxis.get_major_formatter().format_ticks(axes.get_xticks()) == labels.split()


def test_a_data_profile_of_time_is_drawn_and_tabled_in_seconds():
    costs = replace(matrix(A=[1, 1]), seconds=np.array([[0.002], [0.03]]))
    drawing = draw_profile("data", [Panel(costs, 0.1, "test")])
    assert [row[2:] for row in drawing.table.rows] == [[0, 0], [0.002, 0.5], [0.03, 1]]
    (axes,) = drawing.figure.axes
    assert "seconds" in axes.get_xlabel()
    assert 0.03 < axes.get_xlim()[1] < 0.05
    assert [label.get_text() for label in axes.get_xticklabels()] == [
        "0",
        "0.001",
        "0.002",
        "0.005",
        "0.01",
        "0.02",
    ]


def test_many_curves_are_named_at_their_ends_in_the_order_of_their_heights():
    solved = {f"s{k}": [1] * (k % 9) + [inf] * (9 - k % 9) for k in (3, 8, 1, 0, 5, 7, 2, 6, 4, 17)}
    (axes,) = draw_profile("data", [Panel(matrix(**solved), 0.1, "")]).figure.axes
    from_the_top = sorted(axes.texts, key=lambda text: -text.get_position()[1])
    assert [text.get_text() for text in from_the_top] == [f"s{k}" for k in (8, 17, 7, 6, 5, 4, 3, 2, 1, 0)]
