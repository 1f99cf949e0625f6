"""Draw performance profiles (Dolan and Moré 2002) and data profiles (Moré and Wild 2009)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import log, log2
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.plots import shares
from dfobench.analysis.plots.drawing import Drawing, Panel
from dfobench.analysis.plots.end_labels import add_end_labels, room_for_end_labels
from dfobench.analysis.plots.headings import panel_headings
from dfobench.analysis.plots.layout import Frame, lay_out, panel_width
from dfobench.analysis.plots.lettering import uncrowded
from dfobench.analysis.plots.look import PLAIN_LOOK, Look
from dfobench.analysis.plots.solver_styles import Style, solver_styles
from dfobench.analysis.plots.steps import line_keys, staggered_marks
from dfobench.analysis.plots.ticks import set_ticks
from dfobench.analysis.scores.costs import CostMatrix
from dfobench.analysis.scores.curves import axis_end, performance_ratios, share_within, simplex_gradients
from dfobench.core.problem import Array


@dataclass(frozen=True)
class Kind:
    """`measure` turns costs into values of x. The axis begins at `start` and is linear in log(x + 1 - start).

    That is with x in units of `unit`, which matters only for time.
    """

    title: str
    x_label: str
    measure: Callable[[CostMatrix], Array]
    start: float
    unit: Callable[[CostMatrix], float] = lambda costs: 1.0


KINDS = {
    "performance": Kind(
        title="Performance profile",
        x_label="Evaluations relative to the best solver (log\N{SUBSCRIPT TWO} scale)",
        measure=performance_ratios,
        start=1,
    ),
    "data": Kind(
        title="Data profile",
        x_label="Budget, in units of n + 1 evaluations (log scale)",
        measure=simplex_gradients,
        start=0,
    ),
}
KINDS_IN_SECONDS = {
    "performance": replace(
        KINDS["performance"], x_label="Seconds relative to the best solver (log\N{SUBSCRIPT TWO} scale)"
    ),
    "data": replace(
        KINDS["data"],
        x_label="Time, in seconds (log scale)",
        measure=lambda costs: costs.for_ratios,
        unit=lambda costs: costs.tick,
    ),
}


class _Curves(NamedTuple):
    """One panel's curves, and its axis, which ends at `end` times `unit`."""

    profiles: list[shares.SolverCurve]
    end: float
    unit: float


def draw_profile(kind_name: str, panels: list[Panel], columns: int = 0, look: Look = PLAIN_LOOK) -> Drawing:
    """A figure of one of the `KINDS`, with these panels."""
    kinds = KINDS_IN_SECONDS if panels[0].costs.unit == "seconds" else KINDS
    kind = kinds[kind_name]
    curves = [_curves(kind, panel) for panel in panels]
    profiles = [profile for of_panel in curves for profile in of_panel.profiles]
    return shares.with_tables(partial(_figure, kind, panels, curves, columns, look), profiles, look)


def _curves(kind: Kind, panel: Panel) -> _Curves:
    values = kind.measure(panel.costs)
    profiles = shares.solver_profiles(panel.costs, values, partial(share_within, start=kind.start), panel.tau)
    unit = kind.unit(panel.costs)
    return _Curves(profiles, axis_end(values / unit, kind.start), unit)


def _figure(kind: Kind, panels: list[Panel], curves: list[_Curves], columns: int, look: Look) -> Figure:
    solvers = dict.fromkeys(solver for panel in panels for solver in panel.costs.solvers)
    styles = solver_styles(solvers, look)
    remarks = [shares.seed_remarks(of_panel.profiles) for of_panel in curves]
    heading, headings = panel_headings(kind.title, panels, remarks)
    keys = line_keys(styles)
    frame = Frame(
        headings, kind.x_label, shares.Y_LABEL, shares.Y_TICK, keys, heading, same_y=True, columns=columns
    )
    extremes = [text for _, end, unit in curves for text in (f"{unit * end:.0f}", f"{unit:.10g}")]
    frame.x_tick = max(extremes, key=len)
    if len(panels) == 1:
        frame.room_at_right = room_for_end_labels(list(solvers), look)
    figure, grid = lay_out(frame, look)
    for axes, of_panel in zip(grid, curves, strict=True):
        _draw_panel(axes, kind, of_panel, styles, look)
        if frame.room_at_right:
            ends = {profile.solver: profile.curve.share[-1] for profile in of_panel.profiles}
            add_end_labels(axes, ends, styles, look.sizes.small)
    return figure


def _draw_panel(axes: Any, kind: Kind, curves: _Curves, styles: dict[str, Style], look: Look) -> None:
    profiles, end, unit = curves
    _set_x_axis(axes, kind.start, end, unit, look.sizes.text)
    # The markers are evenly spaced along the axis, which is logarithmic in x + 1 - start.
    shifted_marks = staggered_marks(1, end + 1 - kind.start, len(profiles), log=True)
    marks = [unit * (shifted - 1 + kind.start) for shifted in shifted_marks]
    shares.draw_shares(axes, profiles, unit * end, marks, styles)
    if not any(profile.curve.share.any() for profile in profiles):
        place = {"transform": axes.transAxes, "ha": "center"}
        axes.text(0.5, 0.5, "No problem was solved", size=look.sizes.text, color="0.35", **place)


def _set_x_axis(axes: Any, start: float, end: float, unit: float, type_size: float) -> None:
    if start == 0:
        functions = (lambda x: _log_of_one_plus(x / unit), lambda y: unit * np.expm1(y))
        axes.set_xscale("function", functions=functions)
        choices = _budget_ticks(end)
    else:
        axes.set_xscale("log", base=2)
        choices = _ratio_ticks(end)
    axes.set_xlim(start, unit * end)

    def place_of(x: float) -> float:
        return panel_width(axes) * log(x / unit + 1 - start) / log(end + 1 - start)

    labelled = [{unit * tick: f"{unit * tick:.10g}" for tick in ticks if tick <= end} for ticks in choices]
    set_ticks(axes.xaxis, uncrowded(labelled, place_of, type_size))


def _log_of_one_plus(x: Array) -> Array:
    """Matplotlib also asks for points left of the axis, where the logarithm must stay finite."""
    return np.log1p(np.maximum(x, -0.5))


def _budget_ticks(end: float) -> list[list[int]]:
    """0, 1, 2, 5, 10, 20 and so on; and sparser choices, for where those would crowd."""
    powers = [10**exponent for exponent in range(13)]
    fine = [multiple * power for power in powers for multiple in (1, 2, 5)]
    sparse = [[0, *powers], [0, *powers[1:]], [0, *powers[2::2]], [0, *powers[4::4]]]
    return [[0, *fine], *sparse] if end < 2000 else sparse


def _ratio_ticks(end: float) -> list[list[int]]:
    """Every power of two, every second one, and so on."""
    powers = [2**exponent for exponent in range(int(log2(end)) + 1)]
    return [powers[::step] for step in range(1, len(powers) + 1)]
