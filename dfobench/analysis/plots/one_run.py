"""The convergence of one run: its best feasible f, and before it has one, its least violation."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.plots.solver_styles import COLOURS
from dfobench.analysis.plots.style import literal, new_figure
from dfobench.analysis.scores.progress import improvements
from dfobench.analysis.scores.wording import tolerance_text
from dfobench.core.errors import shorten
from dfobench.core.problem import Array
from dfobench.core.record import Record


def draw_one_run(record: Record, tol: float, maximize: bool) -> Figure:
    """The record must have a successful evaluation."""
    best = improvements(record, tol)
    succeeded = record.history[np.isfinite(record.history[:, 1])]
    began_infeasible = succeeded[0, 2] > tol
    figure, panels = new_figure(rows=int(began_infeasible) + bool(len(best)), size=(6.4, 3.0))
    figure.suptitle(literal(f"{shorten(record.solver, 30)} on {shorten(record.problem, 30)}"))
    if len(best):
        sign = -1 if maximize else 1
        _steps(panels[0], best[:, 0], sign * best[:, 1], record.evaluations)
        panels[0].set_ylabel(f"{'Largest' if maximize else 'Least'} feasible f")
        last_at, last_f = best[-1]
        panels[0].set_title(f"f = {sign * last_f:.7g} at evaluation {last_at:.0f}", fontsize=9)
    if began_infeasible:
        _draw_violation(panels[-1], succeeded, tol, record.evaluations)
    panels[-1].set_xlabel("Evaluations")
    return figure


def _draw_violation(axes: Any, rows: Array, tol: float, end: int) -> None:
    least = np.minimum.accumulate(rows[:, 2])
    infeasible = least > tol
    is_new = infeasible & np.append(True, np.diff(least) < 0)
    first_feasible = None if infeasible.all() else int(rows[~infeasible][0, 0])
    _steps(axes, rows[is_new, 0], least[is_new], first_feasible or end)
    axes.set(xlim=(0, end + 1), yscale="log", ylabel="Least violation")
    outcome = f"Feasible from evaluation {first_feasible}" if first_feasible else "No feasible point"
    axes.set_title(f"{outcome} (violation \u2264 {tolerance_text(tol)})", fontsize=9)


def _steps(axes: Any, at: Array, values: Array, end: int) -> None:
    axes.step([*at, end], [*values, values[-1]], where="post", color=COLOURS[0])
    axes.plot(at, values, "o", color=COLOURS[0], markersize=3, markerfacecolor="white")
    axes.set_xlim(0, end + 1)
    axes.locator_params(axis="x", integer=True)
