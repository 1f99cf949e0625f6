"""Draw step curves, their bands and their keys."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from dfobench.analysis.plots.solver_styles import Style
from dfobench.analysis.scores.curves import Curve
from dfobench.core.problem import Array

# More bands than this would hide each other and the curves.
MOST_BANDS = 8


def staggered_marks(start: float, end: float, curves: int, log: bool = False) -> list[Array]:
    """For each curve, the x of its markers. The curves take turns, so those that coincide stay visible."""
    per_curve = 5 if curves <= 8 else 4
    spaced = np.geomspace if log else np.linspace
    with_ends = spaced(start, end, curves * per_curve + 2)
    places = with_ends[1:-1]
    return [places[turn::curves] for turn in range(curves)]


def draw_steps(axes: Any, curve: Curve, end: float, marks: Array, style: Style) -> None:
    """The curve, held at its last value up to `end`, with a marker at each x of `marks`."""
    line_only = style | {"marker": ""}
    markers_only = style | {"linestyle": "", "zorder": style["zorder"] + 1}
    axes.step(np.append(curve.x, end), _held(curve.share), where="post", **line_only)
    axes.plot(marks, curve.at(marks), **markers_only)


def draw_band(axes: Any, x: Array, band: tuple[Array, Array], end: float, style: Style) -> None:
    """Shade between a lower and an upper step curve, up to `end`."""
    least, most = band
    axes.fill_between(
        np.append(x, end), _held(least), _held(most), step="post", color=style["color"], alpha=0.15, lw=0
    )


def line_keys(styles: dict[str, Style]) -> dict[str, Line2D]:
    """Each solver's line, for the legend."""
    return {solver: Line2D([], [], **style) for solver, style in styles.items()}


def _held(values: Array) -> Array:
    return np.append(values, values[-1])
