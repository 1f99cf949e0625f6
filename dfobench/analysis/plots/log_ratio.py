"""Draw log-ratio profiles (Morales 2002): two solvers, problem by problem."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, StepPatch
from matplotlib.ticker import MaxNLocator

from dfobench.analysis.plots.drawing import Drawing, Panel
from dfobench.analysis.plots.headings import panel_headings
from dfobench.analysis.plots.layout import Frame, lay_out
from dfobench.analysis.plots.look import PLAIN_LOOK, Look
from dfobench.analysis.plots.solver_styles import solver_styles
from dfobench.analysis.plots.ticks import set_ticks
from dfobench.analysis.scores.log_ratios import LogRatios, log_ratios, wins
from dfobench.analysis.scores.wording import short_name
from dfobench.analysis.tables.table import Table
from dfobench.core.errors import InputError, shorten
from dfobench.core.problem import Array

COLUMNS = ["problem", "seed", "first", "second", "tau", "log2_ratio"]
X_LABEL = "Runs, sorted. Hatched: only one solved it"


def draw_log_ratio(panels: list[Panel], look: Look = PLAIN_LOOK) -> Drawing:
    """In each panel a bar for each run, sorted by its log-ratio."""
    solvers = panels[0].costs.solvers
    if len(solvers) != 2:
        raise InputError(
            f"a log-ratio profile compares two solvers, and there are {len(solvers)}: "
            f"{shorten(', '.join(solvers), 200)}. Choose two with --solver."
        )
    rows = []
    by_panel = []
    for panel in panels:
        costs = panel.costs
        ratios = log_ratios(costs.for_ratios[:, 0], costs.for_ratios[:, 1])
        by_panel.append(ratios)
        for run in np.argsort(ratios.values, kind="stable"):
            rows.append(
                [costs.problems[run], costs.seeds[run], *solvers, panel.tau, float(ratios.values[run])]
            )
    return Drawing(partial(_figure, panels, by_panel, look), partial(Table, COLUMNS, rows), look)


def _figure(panels: list[Panel], by_panel: list[LogRatios], look: Look) -> Figure:
    solvers = panels[0].costs.solvers
    colours = {solver: style["color"] for solver, style in solver_styles(solvers, look).items()}
    keys = {solver: Patch(color=colour) for solver, colour in colours.items()}
    counts = [[_counts(ratios, solvers)] for ratios in by_panel]
    heading, headings = panel_headings("Log-ratio profile", panels, counts)
    y_label = f"log\N{SUBSCRIPT TWO} of the ratio of {panels[0].costs.unit}"
    frame = Frame(headings, X_LABEL, y_label, "\N{MINUS SIGN}10", keys, heading)
    frame.x_tick = str(max(len(ratios.values) for ratios in by_panel))
    figure, grid = lay_out(frame, look)
    for axes, ratios in zip(grid, by_panel, strict=True):
        _draw_bars(axes, np.sort(ratios.values), list(colours.values()))
    return figure


def _counts(ratios: LogRatios, solvers: list[str]) -> str:
    sentences = [
        f"{short_name(solver)} is cheaper: {np.count_nonzero(won)}."
        for solver, won in zip(solvers, wins(ratios.values), strict=True)
    ]
    return " ".join([*sentences, f"Neither solved: {ratios.neither}."])


def _draw_bars(axes: Any, ratios: Array, colours: list[str]) -> None:
    """An infinite ratio is drawn hatched, a little taller than any finite one."""
    finite = np.isfinite(ratios)
    top = 1.15 * np.abs(ratios[finite]).max(initial=1.0)
    heights = np.clip(ratios, -top, top)
    edges = np.arange(len(ratios) + 1)
    for won, colour in zip(wins(ratios), colours, strict=True):
        both_solved = np.where(won & finite, heights, 0)
        solved_alone = np.where(won & ~finite, heights, 0)
        # `axes.stairs` would walk along every bar to find the limits, which are set below.
        axes.add_artist(StepPatch(both_solved, edges, color=colour, linewidth=0))
        axes.add_artist(
            StepPatch(solved_alone, edges, fill=False, hatch="////", edgecolor=colour, linewidth=0)
        )
    axes.axhline(0, color="0.2", linewidth=0.8)
    axes.set(xlim=(0, len(ratios)), ylim=(-1.05 * top, 1.05 * top))
    for axis in (axes.xaxis, axes.yaxis):
        set_ticks(axis, _whole_ticks(*axis.get_view_interval()))


def _whole_ticks(low: float, high: float) -> dict[float, str]:
    places = MaxNLocator(nbins=6, steps=[1, 2, 2.5, 5, 10], integer=True).tick_values(low, high)
    return {
        place: str(round(place)).replace("-", "\N{MINUS SIGN}") for place in places if low <= place <= high
    }
