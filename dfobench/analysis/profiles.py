"""Draw performance and data profiles."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log2, sqrt
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from dfobench.analysis.costs import CostMatrix
from dfobench.analysis.curves import Curve, performance_ratios, share_within, simplex_gradients
from dfobench.analysis.style import add_legend, line_style, literal, new_figure
from dfobench.analysis.tables import Table
from dfobench.core.problem import Array


class Panel(NamedTuple):
    """The costs under one test, which `test` words."""

    costs: CostMatrix
    tau: float | None
    test: str


class Drawing(NamedTuple):
    """A figure, and the numbers that it shows."""

    figure: Figure
    table: Table


@dataclass(frozen=True)
class Kind:
    """The axis begins at `start` and is linear in log2(x + 1 - start)."""

    title: str
    x_label: str
    measure: Callable[[CostMatrix], Array]
    start: float


KINDS = {
    "performance": Kind(
        "Performance profile",
        "Evaluations relative to the best solver (log$_2$ scale)",
        performance_ratios,
        1,
    ),
    "data": Kind("Data profile", "Budget, in units of $n + 1$ evaluations (log scale)", simplex_gradients, 0),
}


def draw_profile(kind_name: str, panels: list[Panel], columns: int = 0) -> Drawing:
    kind = KINDS[kind_name]
    figure, grid = panel_grid(len(panels), columns=columns)
    solvers = list(dict.fromkeys(solver for panel in panels for solver in panel.costs.solvers))
    rows: list[list[Any]] = []
    for panel, axes in zip(panels, grid, strict=True):
        curves = _draw_panel(kind, panel, axes, [solvers.index(solver) for solver in panel.costs.solvers])
        for solver, curve in zip(panel.costs.solvers, curves, strict=True):
            rows += [[solver, panel.tau, x, share] for x, share in np.array(curve).T.tolist()]
    add_solver_legend(figure, solvers)
    return Drawing(figure, Table(["solver", "tau", "x", "share"], rows))


def panel_grid(
    count: int, size: tuple[float, float] = (5.6, 3.9), columns: int = 0
) -> tuple[Figure, list[Any]]:
    columns = columns or ceil(sqrt(count))
    figure, grid = new_figure(ceil(count / columns), columns, size)
    for spare in grid[count:]:
        spare.remove()
    return figure, grid[:count]


def add_solver_legend(figure: Figure, solvers: list[str]) -> None:
    add_legend(figure, [Line2D([], [], **line_style(i)) for i in range(len(solvers))], solvers)


def set_heading(axes: Any, title: str, test: str) -> None:
    test = literal(test).replace("<=", "\u2264").replace("f_ref", r"$f_\mathrm{ref}$")
    axes.set_title(title, fontsize=11, pad=9 + 11 * len(test.splitlines()))
    axes.annotate(
        test, (0.5, 1), (0, 5), "axes fraction", "offset points", ha="center", va="bottom", size=8.5
    )


def _draw_panel(kind: Kind, panel: Panel, axes: Any, styles: list[int]) -> list[Curve]:
    values, weights = kind.measure(panel.costs), panel.costs.weights
    curves = [share_within(column, weights, kind.start) for column in values.T]
    last = max(curve.x[-1] for curve in curves)
    shift = 1 - kind.start
    end = 2 ** max(1.0, 1.06 * log2(last + shift)) - shift
    marks = np.geomspace(1, end + shift, 5 * len(curves) + 2)[1:-1] - shift
    for i, curve in enumerate(curves):
        draw_steps(axes, curve, end, marks[i :: len(curves)], styles[i])
    if shift:
        axes.set_xscale("function", functions=(lambda x: np.log1p(np.maximum(x, -0.5)), np.expm1))
        steps = (1, 2, 5) if end < 2000 else (1,)
        axes.set_xticks([0, *(step * 10**k for k in range(13) for step in steps if step * 10**k <= end)])
    else:
        axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:.0f}"))
    axes.set(
        xlim=(kind.start, end), ylim=(-0.015, 1.015), xlabel=kind.x_label, ylabel="Share of problems solved"
    )
    set_heading(axes, f"{kind.title}: {panel.costs.extent}", panel.test)
    if not np.isfinite(values).any():
        axes.text(0.5, 0.5, "No problem was solved", transform=axes.transAxes, ha="center", color="0.35")
    return curves


def draw_steps(axes: Any, curve: Curve, end: float, marks: Array, index: int) -> None:
    """Markers are staggered from solver to solver, so that curves that coincide all stay visible."""
    style = line_style(index)
    axes.step([*curve.x, end], [*curve.share, curve.share[-1]], where="post", **style | {"marker": ""})
    axes.plot(marks, curve.at(marks), **style | {"linestyle": ""}, zorder=3)
