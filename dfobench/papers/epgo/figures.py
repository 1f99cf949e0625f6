"""Figures 2 and 3: how many solutions have at most a given violation."""

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.plots.solver_styles import COLOURS
from dfobench.analysis.plots.style import new_figure
from dfobench.core.problem import Array
from dfobench.papers.epgo.results import FEASIBLE, Result, Row

LEAST_SHOWN = 1e-10
MOST_SHOWN = 1e3


def violation_curve(results: list[Result], only_near_best: bool) -> tuple[Array, Array]:
    """The violations at which the count steps, within the range shown, and the count from each one on."""
    counted = [result for result in results if result.is_near_best or not only_near_best]
    violations = np.sort([result.violation for result in counted])
    inner_steps = violations[(violations > LEAST_SHOWN) & (violations < MOST_SHOWN)]
    steps = np.concatenate([[LEAST_SHOWN], inner_steps, [MOST_SHOWN]])
    return steps, np.searchsorted(violations, steps, side="right").astype(float)


def violation_figure(rows_by_method: dict[str, list[Row]], only_near_best: bool) -> Figure:
    """One panel, as in the paper, with a colour for each method. The published curves are dashed."""
    figure, (axes,) = new_figure(size=(6.4, 4.6))
    for index, (method, rows) in enumerate(rows_by_method.items()):
        colour = COLOURS[index]
        published = violation_curve([row.theirs for row in rows], only_near_best)
        ours = violation_curve([row.ours for row in rows], only_near_best)
        axes.step(*published, where="post", color=colour, linestyle="--", label=f"{method}, published")
        axes.step(*ours, where="post", color=colour, label=f"{method}, ours")
    axes.axvline(FEASIBLE, color="0.5", linewidth=0.8)
    axes.set(xscale="log", xlim=(LEAST_SHOWN, MOST_SHOWN), xlabel="Violation at most (feasible: 1e-3)")
    axes.set_ylabel("Solutions within 1% of f*" if only_near_best else "Solutions")
    axes.set_ylim(bottom=0)
    axes.set_title("Set B; our settings are inferred from the tables", fontsize=10)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
