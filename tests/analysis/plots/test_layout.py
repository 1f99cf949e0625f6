import re
from itertools import combinations

import pytest
from helpers import record
from matplotlib.backends.backend_agg import FigureCanvasAgg

from dfobench.analysis.plots.drawing import Panel
from dfobench.analysis.plots.look import Look, figure_width
from dfobench.analysis.plots.profiles import draw_profile
from dfobench.analysis.plots.solver_styles import BUNDLED
from dfobench.analysis.plots.style import literal
from dfobench.analysis.plots.values import draw_values
from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.costs import Cost, cost_matrix
from dfobench.analysis.scores.criterion import Criterion
from dfobench.core.errors import InputError

WIDE_NAMES = [f"$WWW{k}{'W' * 50}" for k in range(4)]


def drawing_of(solvers, taus, width):
    costs = cost_matrix(Cost("p", 0, solver, 1, 2**k) for k, solver in enumerate(solvers))
    panels = [Panel(costs, tau, f"Solved: {Criterion(tau=tau)}") for tau in taus]
    drawing = draw_profile("performance", panels, look=Look(figure_width(width)))
    drawing.caveats = [Caveat(f"{solver} failed.", "At length.") for solver in solvers]
    return drawing


def lettering(figure):
    texts = list(figure.texts)
    for axes in figure.axes:
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        texts += axes.get_xticklabels() + axes.get_yticklabels()
    return [text for text in texts if text.get_text()]


@pytest.mark.parametrize(
    ("solvers", "taus", "width"),
    [
        (WIDE_NAMES, [0.1], None),
        (WIDE_NAMES, [0.1], "column"),
        (["Ours", *BUNDLED], [0.1], "page"),
        (["Ours", *BUNDLED], [0.1, 0.01, 1e-3, 1e-4], "column"),
    ],
)
def test_all_lettering_is_legible_within_the_figure_and_covers_nothing(solvers, taus, width):
    figure = drawing_of(solvers, taus, width).figure
    FigureCanvasAgg(figure).draw()
    (legend,) = figure.legends
    footnote = figure.texts[-1].get_text()
    assert footnote.count("failed.") == len(solvers)
    assert "At length" not in footnote
    assert min(text.get_size() for text in lettering(figure) + legend.get_texts()) >= 7

    boxes = [(text.get_text(), text.get_window_extent()) for text in lettering(figure)]
    boxes += [("legend", legend.get_window_extent()), *(("panel", axes.bbox) for axes in figure.axes)]
    page = figure.bbox.padded(0.5)
    assert [name for name, box in boxes if page.count_contains(box.corners()) < 4] == []
    assert [(one, other) for (one, a), (other, b) in combinations(boxes, 2) if a.fully_overlaps(b)] == []


def long_runs():
    run = record("p", "a", [(1, 5, 0), (29_000, 1, 0)], evaluations=30_000)
    return draw_values([{"a": [run]}], lambda run: run.history[:, :2], "f")


def wide_profile():
    costs = cost_matrix([Cost("p", 0, "a", 1, 1), Cost("p", 0, "b", 1, 2**39)])
    return draw_profile("performance", [Panel(costs, tau, "") for tau in (0.1, 0.01)]).figure


@pytest.mark.parametrize("make_figure", [long_runs, wide_profile])
def test_a_long_number_fits_at_the_end_of_the_x_axis(make_figure):
    figure = make_figure()
    FigureCanvasAgg(figure).draw()
    axes = figure.axes[-1]
    _, end = axes.get_xlim()
    last = [label for label in axes.get_xticklabels() if label.get_position()[0] <= end][-1]
    assert len(last.get_text()) >= 5
    assert axes.bbox.x1 + last.get_window_extent().width / 2 <= figure.bbox.x1


def test_a_pdf_for_a_journal_has_the_width_asked_for_and_embeds_truetype():
    pdf = drawing_of(["a"], [0.1], "84mm").render(["pdf"])["pdf"]
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert points / 72 * 25.4 == pytest.approx(84)
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


@pytest.mark.parametrize(
    ("given", "inches"),
    [("Column", 3.307), ("page", 6.850), ("8,4 cm", 3.307), ("345.0pt", 4.774), ("3.3in", 3.3), (5, 5)],
)
def test_a_width_is_a_name_or_a_length(given, inches):
    assert figure_width(given) == pytest.approx(inches, abs=1e-3)


@pytest.mark.parametrize("given", ["84", "1cm", "-3in", "nan", "wide", "", True])
def test_any_other_width_is_refused(given):
    with pytest.raises(InputError, match="such as 84mm"):
        figure_width(given)


def test_a_character_that_the_font_lacks_is_given_by_its_code_point():
    assert literal("\N{GREEK SMALL LETTER ALPHA}中\x1b") == "\N{GREEK SMALL LETTER ALPHA}[U+4E2D] "
