"""The geometry of a problem's small convergence plot. Matplotlib would take minutes over a thousand."""

from math import ceil, log10
from typing import NamedTuple

from dfobench.analysis.plots.error_axis import LEAST_EXPONENT, MOST_EXPONENT, power_of_ten, relative_errors
from dfobench.analysis.scores.progress import Progress, improvements, over_seeds
from dfobench.core.record import Record

# The frame, in SVG's units, where y grows downwards. LEFT and BOTTOM are the room for the labels.
WIDTH = 300
HEIGHT = 120
LEFT = 34
BOTTOM = 18
MARGIN = 6
MOST_STEPS = 80


class Sketch(NamedTuple):
    """`paths` has an SVG path for each solver's index; ticks are (place, label)."""

    paths: dict[int, str]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


def sketch(runs: dict[int, list[Record]], f_ref: float | None, tol: float) -> Sketch:
    """The relative gap of the best feasible f against evaluations, both on log scales.

    `runs` has a record for each seed, by the solver's index. A solver's curve is the mean over its feasible
    seeds, and it has none if no seed is feasible.
    """
    spent = {index: max(record.evaluations for record in seeds) for index, seeds in runs.items()}
    decades = ceil(log10(max(10, *spent.values())))
    paths = {}
    for index, seeds in runs.items():
        progress = over_seeds([improvements(record, tol) for record in seeds], MOST_STEPS)
        if progress.feasible and f_ref is not None:
            paths[index] = _path(progress, f_ref, spent[index], decades)
    x_ticks = [(_x(exponent, decades), power_of_ten(exponent)) for exponent in range(decades + 1)]
    y_ticks = [(_y(exponent), power_of_ten(exponent)) for exponent in (0, -4, -8)]
    return Sketch(paths, x_ticks, y_ticks)


def _path(progress: Progress, f_ref: float, spent: int, decades: int) -> str:
    """A step curve in SVG's commands: M moves to a point, H draws across to an x, and V up or down to a y."""
    xs = [_x(log10(evaluation), decades) for evaluation in progress.evaluations]
    ys = [_y(min(log10(error), MOST_EXPONENT)) for error in relative_errors(progress.mean, f_ref)]
    commands = [f"M{xs[0]} {ys[0]}"]
    commands += [f"H{x}V{y}" for x, y in zip(xs[1:], ys[1:], strict=True)]
    commands.append(f"H{_x(log10(spent), decades)}")
    commands.append("h2")  # two units more, so that a step at the last evaluation shows
    return "".join(commands)


def _x(exponent: float, decades: int) -> float:
    """The place of 10^exponent evaluations, on an axis from 1 to 10^decades."""
    length = WIDTH - LEFT - 2 * MARGIN
    return round(LEFT + length * exponent / decades, 1)


def _y(exponent: float) -> float:
    """The place of a gap of 10^exponent."""
    length = HEIGHT - BOTTOM - MARGIN
    decades_from_top = MOST_EXPONENT - exponent
    return round(MARGIN + length * decades_from_top / (MOST_EXPONENT - LEAST_EXPONENT), 1)
