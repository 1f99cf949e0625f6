"""Figures of f against evaluations, as the two papers on direct search draw them, and measures of f."""

from collections.abc import Callable, Iterator
from math import inf
from statistics import fmean

from matplotlib.figure import Figure

from dfobench.analysis.plots.values import draw_values
from dfobench.analysis.scores.criterion import best_feasible
from dfobench.analysis.scores.progress import improvements
from dfobench.core.problem import Array
from dfobench.core.record import Record
from dfobench.papers.config import Paper
from dfobench.papers.runs import Column, Columns


def progress_figure(
    panels: list[tuple[str, dict[str, Column]]], curve_of: Callable[[Record], Array], title: str
) -> Figure:
    """Each panel is a problem and its curves by name. `curve_of` gives a run's rows (evaluation, f)."""
    runs_by_panel = [
        {name: column.of(problem) for name, column in curves.items()} for problem, curves in panels
    ]
    return draw_values(runs_by_panel, curve_of, title)


def feasible_progress(record: Record) -> Array:
    """Rows (evaluation, f) for each new best value. The paper allows no violation."""
    return improvements(record, 0.0)


def first_feasible(record: Record) -> tuple[float, float]:
    """(evaluation, f) of a run's first feasible point; both are infinite if it has none."""
    progress = feasible_progress(record)
    if len(progress) == 0:
        return inf, inf
    evaluation, f = progress[0]
    return evaluation, f


def mean_best(records: list[Record]) -> float:
    """The mean of the runs' best f with no violation at all. It is infinite if a run has no such point."""
    best_values = [best_feasible(record, 0.0) for record in records]
    return fmean(inf if f is None else f for f in best_values)


def percent_gap(records: list[Record]) -> float:
    """How far `mean_best` of one problem's runs is above its optimum, in percent of the optimum."""
    optimum = records[0].f_best
    assert optimum
    return 100 * (mean_best(records) - optimum) / abs(optimum)


def short_run_measures(paper: Paper, columns: Columns) -> Iterator[tuple[str, float]]:
    """The mean best f of each column of the experiment `short`, which any change of a run's path moves."""
    for name in paper.config["experiment"]["short"]["solvers"]:
        yield f"{name} best f", mean_best(columns[name].records)
