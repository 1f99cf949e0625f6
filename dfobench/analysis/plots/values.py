"""Draw f itself against evaluations, on linear axes, as the papers on direct search do."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from dfobench.analysis.plots.convergence import Runs, feasibility_remarks, seeds_remark
from dfobench.analysis.plots.layout import Frame, Heading, lay_out
from dfobench.analysis.plots.look import PLAIN_LOOK
from dfobench.analysis.plots.solver_styles import Style, solver_styles
from dfobench.analysis.plots.steps import draw_band, draw_steps, line_keys, staggered_marks
from dfobench.analysis.scores.curves import Curve
from dfobench.analysis.scores.progress import Progress, over_seeds
from dfobench.core.problem import Array
from dfobench.core.record import Record


def draw_values(problems: list[Runs], curve_of: Callable[[Record], Array], title: str) -> Figure:
    """A panel for each problem, with the mean and range over the seeds of each solver's curve.

    `curve_of` gives a run's rows (evaluation, f). The problems are minimized.
    """
    styles = solver_styles(dict.fromkeys(solver for runs in problems for solver in runs), PLAIN_LOOK)
    records_by_panel = [[record for seeds in runs.values() for record in seeds] for runs in problems]
    curves_by_panel = [
        {solver: over_seeds([curve_of(record) for record in seeds]) for solver, seeds in runs.items()}
        for runs in problems
    ]
    headings = [
        Heading(records[0].problem, remarks=feasibility_remarks(runs, curves))
        for runs, records, curves in zip(problems, records_by_panel, curves_by_panel, strict=True)
    ]
    heading = Heading(title, f"{seeds_remark(problems)} Dotted: f_ref".strip())
    frame = Frame(headings, "Evaluations", "f", "\N{MINUS SIGN}0.000", line_keys(styles), heading)
    frame.x_tick = str(max(record.evaluations for records in records_by_panel for record in records))
    if max(abs(records[0].f_best or 0) for records in records_by_panel) >= 1e4:
        frame.y_tick = "\N{MINUS SIGN}0.00e+00"
    figure, grid = lay_out(frame, PLAIN_LOOK)
    for axes, records, curves in zip(grid, records_by_panel, curves_by_panel, strict=True):
        spent = max(record.evaluations for record in records)
        _draw_panel(axes, curves, styles, spent, records[0].f_best)
    return figure


def _draw_panel(
    axes: Any, curves: dict[str, Progress], styles: dict[str, Style], spent: int, f_ref: float | None
) -> None:
    drawn = {solver: curve for solver, curve in curves.items() if curve.feasible}
    end = _x_end(list(drawn.values()), spent)
    for (solver, curve), marks in zip(drawn.items(), staggered_marks(0, end, len(drawn)), strict=True):
        marks_on_curve = marks[marks >= curve.evaluations[0]]
        draw_steps(axes, Curve(curve.evaluations, curve.mean), end, marks_on_curve, styles[solver])
        draw_band(axes, curve.evaluations, (curve.least, curve.most), end, styles[solver])
    if f_ref is not None:
        axes.axhline(f_ref, color="0.4", linestyle=":", linewidth=1)
    if drawn:
        axes.set_ylim(_y_limits(list(drawn.values()), end, f_ref))
    axes.set_xlim(0, end)
    axes.locator_params(nbins=5)
    # An offset would be written above the panel, where the heading is.
    axes.yaxis.set_major_formatter(lambda f, _: f"{f:.4g}".replace("-", "\N{MINUS SIGN}"))


def _x_end(curves: list[Progress], spent: int) -> float:
    """A little past the last change of any curve, but not past the evaluations spent."""
    last_change = max((curve.evaluations[-1] for curve in curves), default=spent)
    end = min(1.15 * last_change + 1, spent)
    return max(2.0, end)


def _y_limits(curves: list[Progress], end: float, f_ref: float | None) -> tuple[float, float]:
    """From f_ref or the least value, up to the largest value that does not flatten the rest."""
    low = min(curve.least.min() for curve in curves)
    if f_ref is not None:
        low = min(low, f_ref)
    high = max(curve.most.max() for curve in curves)
    scale = max(1, abs(low))

    # The first few values are often huge. Show at most three times the range that is left after them.
    later_high = max(_most_from(curve, 0.02 * end) for curve in curves)
    if later_high > low + 1e-6 * scale:
        high = min(high, low + 3 * (later_high - low))

    is_flat = high - low <= 1e-9 * scale
    margin = 0.1 * scale if is_flat else 0.04 * (high - low)
    return low - margin, high + margin


def _most_from(curve: Progress, evaluation: float) -> float:
    """The largest value of any seed from this evaluation on."""
    steps_begun = curve.evaluations.searchsorted(evaluation, "right")
    current_step = max(0, steps_begun - 1)
    return curve.most[current_step:].max()
