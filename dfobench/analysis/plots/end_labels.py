"""Name each curve at its right end, since among many no eye can follow a style to the legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dfobench.analysis.plots.lettering import text_width
from dfobench.analysis.plots.look import POINTS_PER_INCH, Look
from dfobench.analysis.plots.solver_styles import Style
from dfobench.analysis.plots.style import drawable, literal
from dfobench.core.problem import Array

LEAST_CURVES = 9
MOST_CURVES = 32
LEAST_WIDTH = 6  # of a figure in print, in inches
LONGEST_NAME = 20
# In points: the length of the line from a curve to its name.
_LEADER = 16


def room_for_end_labels(solvers: Sequence[str], look: Look) -> float:
    """In points, to the right of the panel; 0 if the names are not needed, or would not fit."""
    is_narrow = look.width is not None and look.width < LEAST_WIDTH
    if is_narrow or not LEAST_CURVES <= len(solvers) <= MOST_CURVES:
        return 0
    return _LEADER + max(text_width(drawable(_brief(solver)), look.sizes.small) for solver in solvers)


def add_end_labels(axes: Any, ends: dict[str, float], styles: dict[str, Style], size: float) -> None:
    """`ends` has each solver's last value, on the panel's linear axis."""
    width, height = axes.bbox.size / axes.figure.dpi * POINTS_PER_INCH
    low, high = axes.get_ylim()
    # Of those that end alike, the first in the legend is uppermost.
    solvers = sorted(ends, key=ends.__getitem__, reverse=True)[::-1]
    wanted = np.array([(ends[solver] - low) / (high - low) for solver in solvers])
    places = spread(wanted, gap=min(1.1 * size / height, 1 / len(solvers)))
    label_x = 1 + _LEADER / width
    for solver, end, place in zip(solvers, wanted, places, strict=True):
        colour = styles[solver]["color"]
        leader = {"transform": axes.transAxes, "clip_on": False, "scalex": False, "scaley": False}
        axes.plot([1 + 1 / width, label_x - 2 / width], [end, place], color=colour, linewidth=0.5, **leader)
        name = literal(_brief(solver))
        axes.text(label_x, place, name, transform=axes.transAxes, va="center", size=size, color=colour)


def spread(wanted: Array, gap: float) -> Array:
    """Places from 0 to 1, at least `gap` apart, near those `wanted`, which are in rising order."""
    steps = gap * np.arange(len(wanted))
    pushed_up = np.maximum.accumulate(wanted - steps)
    pushed_down = np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    return np.clip((pushed_up + pushed_down) / 2, 0, 1 - steps[-1]) + steps


def _brief(solver: str) -> str:
    """Variants of a solver differ at the end of their labels."""
    return solver if len(solver) <= LONGEST_NAME else "..." + solver[3 - LONGEST_NAME :]
