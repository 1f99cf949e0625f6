import gc
import weakref
from dataclasses import replace

import pytest
from helpers import read_csv, record

from dfobench.analysis.plots.convergence import draw_convergence
from dfobench.analysis.plots.look import Look
from dfobench.core.record import Status


@pytest.fixture(scope="module")
def drawing():
    """A's last seed never becomes feasible. Its first is feasible at evaluation 6 only thanks to the tolerance."""
    runs = [
        record("p", "A", [(1, 9, 0), (2, 0, 1), (6, 3, 0.01)], f_best=-1, seed=0, evaluations=9),
        record("p", "A", [(4, 5, 0)], f_best=-1, seed=1, evaluations=9),
        record("p", "A", [(3, 4, 0), (7, 1, 0)], f_best=-1, seed=2, evaluations=9),
        record("p", "A", [(1, 0, 0.02)], f_best=-1, seed=3, evaluations=9),
        record("p", "B", [(2, 8, 0)], f_best=-1, evaluations=2),
    ]
    (only,) = draw_convergence(runs, tol=0.01)
    return only


def test_the_mean_and_range_start_when_every_feasible_seed_is(drawing):
    assert drawing.table.columns[2:] == [
        "evaluations",
        "mean",
        "min",
        "max",
        "feasible_seeds",
        "seeds",
        "f_ref",
    ]
    assert drawing.table.rows == [
        ["p", "A", 4, (9 + 5 + 4) / 3, 4, 9, 3, 4, -1],
        ["p", "A", 6, (3 + 5 + 4) / 3, 3, 5, 3, 4, -1],
        ["p", "A", 7, (3 + 5 + 1) / 3, 1, 5, 3, 4, -1],
        ["p", "B", 2, 8, 8, 8, 1, 1, -1],
    ]


def test_the_figure_draws_the_error_and_its_range_on_log_axes_up_to_each_solvers_last_evaluation(drawing):
    (axes,) = drawing.figure.axes
    mean_a, _, mean_b, _ = axes.lines
    assert mean_a.get_xydata().tolist() == [[4, 7], [6, 5], [7, 4], [9, 4]]
    assert mean_b.get_xydata().tolist() == [[2, 9], [2, 9]]
    corners = {tuple(point) for point in axes.collections[0].get_paths()[0].vertices}
    assert corners == {
        (4, 5),
        (6, 5),
        (6, 4),
        (7, 4),
        (7, 2),
        (9, 2),
        (9, 6),
        (7, 6),
        (6, 6),
        (6, 10),
        (4, 10),
    }
    assert axes.get_xscale() == axes.get_yscale() == "log"


def test_the_figure_states_the_tolerance_and_counts_the_seeds_above_the_curves(drawing):
    (axes,) = drawing.figure.axes
    (note,) = axes.texts
    assert note.get_text() == "Feasible seeds: A (3/4)"
    assert note.get_window_extent().y0 > axes.bbox.y1
    title, key = (text.get_text().replace("\n", " ") for text in drawing.figure.texts)
    assert title == "Error of the best f with violation \u2264 0.01"
    assert key.endswith("Mean and range of 4 seeds.")


@pytest.mark.parametrize(
    ("f", "f_best", "error"), [(-990, -1000, 0.01), (0.5, 0.5, 1e-8), (-1, 0, 1e-8), (1e30, 0, 1e30)]
)
def test_the_last_error_is_on_the_axis_and_a_huge_first_one_is_not(f, f_best, error):
    run = record("p", "A", [(1, 1e60, 0), (2, f, 0)], f_best=f_best, evaluations=9)
    (axes,) = draw_convergence([run], tol=0)[0].figure.axes
    assert axes.lines[0].get_ydata()[-1] == pytest.approx(error)
    low, high = axes.get_ylim()
    assert low < error < high < 1e40


def test_a_skipped_run_is_not_called_infeasible():
    skipped = replace(record("p", "A", []), status=Status.SKIPPED)
    (axes,) = draw_convergence([skipped, record("p", "B", [(1, 0, 1)])], tol=0)[0].figure.axes
    assert axes.texts[0].get_text() == "Skipped: A\nNever feasible: B"


def test_a_panel_for_each_problem_and_a_figure_for_each_sixteen_or_fewer_in_a_column():
    runs = [record(f"p{k}", "A", [(1, 1, 0)]) for k in range(18)]
    first, last = draw_convergence(runs, tol=0)
    assert [row[0] for row in first.table.rows] == [f"p{k}" for k in range(16)]
    assert [axes.get_title() for axes in last.figure.axes] == ["p16", "p17"]
    assert [len(drawing.table.rows) for drawing in draw_convergence(runs, 0, Look(width=3.3))] == [6, 6, 6]


def test_a_figure_that_is_rendered_is_not_kept():
    (drawing,) = draw_convergence([record("p", "A", [(1, 1, 0)])], tol=0)
    figure = drawing.make_figure()
    alive = weakref.ref(figure)
    drawing.make_figure = [figure].pop
    del figure
    drawing.render([])
    gc.collect()
    assert alive() is None


def test_from_the_command_line(cli):
    cli("run --problem hs5 --problem hs21 --solver mads-pb --seeds 2 --budget 50 --jobs 0")
    cli("profile --kind convergence --problem hs21")
    assert {row["problem"] for row in read_csv("results/runs/convergence.csv")} == {"hs21"}
