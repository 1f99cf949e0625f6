"""What performance, data and accuracy profiles share: for each solver, a curve of the share solved."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from dfobench.analysis.plots.drawing import Drawing
from dfobench.analysis.plots.look import Look
from dfobench.analysis.plots.solver_styles import Style
from dfobench.analysis.plots.steps import MOST_BANDS, draw_band, draw_steps
from dfobench.analysis.plots.ticks import set_ticks
from dfobench.analysis.scores.curves import Curve, seed_range
from dfobench.analysis.scores.grid import Grid
from dfobench.analysis.tables.table import Table
from dfobench.core.problem import Array

CURVE_COLUMNS = ["solver", "tau", "x", "share"]
BAND_COLUMNS = ["solver", "tau", "x", "least", "most"]
Y_LABEL = "Share of problems solved"
Y_TICK = "0.0"


class SolverCurve(NamedTuple):
    """One solver's curve. `band` has the least and the most over the seeds at each x; None for one seed."""

    solver: str
    tau: float | None
    curve: Curve
    band: tuple[Array, Array] | None


def solver_profiles(
    grid: Grid, values: Array, curve_of: Callable[[Array, Array], Curve], tau: float | None
) -> list[SolverCurve]:
    """`values` has shape (instances, solvers). `curve_of` turns a column and its weights into a curve."""
    profiles = []
    weights = grid.weights
    for solver, column in zip(grid.solvers, values.T, strict=True):
        curve = curve_of(column, weights)
        band = seed_range(column, grid.seeds, curve.x, curve_of)
        profiles.append(SolverCurve(solver, tau, curve, band))
    return profiles


def seed_remarks(profiles: list[SolverCurve]) -> list[str]:
    """What the heading says of the seeds, if there are several."""
    if not any(profile.band for profile in profiles):
        return []
    if len(profiles) > MOST_BANDS:
        return ["The mean of the seeds, whose range is not shown"]
    return ["Shaded: the range of the seeds"]


def draw_shares(
    axes: Any, profiles: list[SolverCurve], end: float, marks: list[Array], styles: dict[str, Style]
) -> None:
    """The curves and their bands up to `end`, on an axis of shares. `marks` has the x of each one's markers."""
    for profile, own_marks in zip(profiles, marks, strict=True):
        style = styles[profile.solver]
        draw_steps(axes, profile.curve, end, own_marks, style)
        if profile.band and len(profiles) <= MOST_BANDS:
            draw_band(axes, profile.curve.x, profile.band, end, style)
    set_ticks(axes.yaxis, {fifths / 5: f"{fifths / 5:.1f}" for fifths in range(6)})
    axes.set_ylim(-0.015, 1.015)


def with_tables(make_figure: Callable[[], Figure], profiles: list[SolverCurve], look: Look) -> Drawing:
    """The figure with the numbers of its curves and bands: a row for each step."""
    curve_rows = []
    band_rows = []
    for solver, tau, curve, band in profiles:
        for step, x in enumerate(curve.x.tolist()):
            curve_rows.append([solver, tau, x, float(curve.share[step])])
            if band:
                least, most = band
                band_rows.append([solver, tau, x, float(least[step]), float(most[step])])
    bands = Table(BAND_COLUMNS, band_rows) if band_rows else None
    return Drawing(make_figure, partial(Table, CURVE_COLUMNS, curve_rows), look, bands)
