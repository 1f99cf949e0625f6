"""Draw convergence plots: the error in f against evaluations, on log axes, with a panel for each problem."""

import gc
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log10
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.plots.drawing import Drawing
from dfobench.analysis.plots.error_axis import LEAST_EXPONENT, MOST_EXPONENT, power_of_ten, relative_errors
from dfobench.analysis.plots.layout import LEAST_PANEL, Frame, Heading, lay_out, panel_width
from dfobench.analysis.plots.lettering import uncrowded
from dfobench.analysis.plots.look import PLAIN_LOOK, POINTS_PER_INCH, Look
from dfobench.analysis.plots.solver_styles import Style, solver_styles
from dfobench.analysis.plots.steps import MOST_BANDS, draw_band, draw_steps, line_keys, staggered_marks
from dfobench.analysis.plots.ticks import set_ticks
from dfobench.analysis.scores.criterion import reference_values, violation_matters
from dfobench.analysis.scores.curves import Curve
from dfobench.analysis.scores.progress import Progress, by_problem_and_solver, improvements, over_seeds
from dfobench.analysis.scores.wording import listed, short_name, tolerance_text
from dfobench.analysis.tables.table import Table
from dfobench.core.record import Record, Status

MOST_ROWS = 4
MOST_ROWS_IN_PRINT = 3
MOST_COLUMNS = 4
COLUMNS = ["problem", "solver", "evaluations", "mean", "min", "max", "feasible_seeds", "seeds", "f_ref"]
# An error that overflows is drawn off the axis.
LARGEST_EXPONENT = 100

# The runs on one problem: for each solver, a record for each seed.
Runs = dict[str, list[Record]]


def draw_convergence(records: Sequence[Record], tol: float, look: Look = PLAIN_LOOK) -> list[Drawing]:
    """The best feasible f of runs that share one set of features. A figure holds up to 16 problems."""
    problems = list(by_problem_and_solver(records).values())
    styles = solver_styles(dict.fromkeys(record.solver for record in records), look)
    references = reference_values(records, tol)
    title = "Error of the best f"
    if violation_matters(records):
        title += f" with violation \N{LESS-THAN OR EQUAL TO} {tolerance_text(tol)}"
    if records and records[0].features:
        title += f", with {records[0].features}"

    per_figure = _panels_per_figure(look)
    drawings = []
    for first in range(0, len(problems), per_figure):
        page = _Page(problems[first : first + per_figure], references, tol, title, styles, look)
        drawings.append(Drawing(page.figure, page.table, look))
    return drawings


def _panels_per_figure(look: Look) -> int:
    if look.width is None:
        return MOST_ROWS * MOST_COLUMNS
    columns = int(look.width * POINTS_PER_INCH // LEAST_PANEL)
    return MOST_ROWS_IN_PRINT * min(columns, MOST_COLUMNS)


def seeds_remark(problems: list[Runs]) -> str:
    """What is drawn of the seeds; nothing if there is only one."""
    most_seeds = max(len(seeds) for runs in problems for seeds in runs.values())
    if most_seeds == 1:
        return ""
    is_shaded = max(map(len, problems)) <= MOST_BANDS
    return f"Mean and range of {most_seeds} seeds." if is_shaded else f"Mean of {most_seeds} seeds."


def feasibility_remarks(runs: Runs, curves: dict[str, Progress]) -> list[str]:
    """A mean is over the seeds that became feasible, so a panel's heading says where some did not."""
    skipped = [solver for solver in curves if runs[solver][0].status is Status.SKIPPED]
    never = [solver for solver, curve in curves.items() if not curve.feasible and solver not in skipped]
    partly = [
        f"{solver} ({curve.feasible}/{curve.seeds})"
        for solver, curve in curves.items()
        if 0 < curve.feasible < curve.seeds
    ]
    lists = {"Skipped": skipped, "Never feasible": never, "Feasible seeds": partly}
    return [f"{words}: {listed(solvers)}" for words, solvers in lists.items() if solvers]


@dataclass
class _Page:
    """The problems of one figure. `references` has each one's f_ref, of the value that was minimized."""

    problems: list[Runs]
    references: dict[str, float | None]
    tol: float
    title: str
    styles: dict[str, Style]
    look: Look

    def table(self) -> Table:
        """The values of f, with the user's sign."""
        rows = []
        for runs in self.problems:
            first = _any_record(runs)
            f_ref = first.users_f(self.references[first.problem])
            for solver, minimized in self._curves(runs).items():
                curve = minimized.negated() if first.maximize else minimized
                steps = np.column_stack([curve.evaluations, curve.mean, curve.least, curve.most]).tolist()
                counts = [curve.feasible, curve.seeds]
                rows += [[first.problem, solver, int(at), *values, *counts, f_ref] for at, *values in steps]
        return Table(COLUMNS, rows)

    def figure(self) -> Figure:
        gc.collect()  # the last page's figure is full of cycles, and would linger with its pixels
        curves_by_panel = [self._curves(runs) for runs in self.problems]
        headings = [
            Heading(_problem_title(_any_record(runs)), remarks=feasibility_remarks(runs, curves))
            for runs, curves in zip(self.problems, curves_by_panel, strict=True)
        ]
        widest_tick = "1e00"
        keys = line_keys(self.styles)
        frame = Frame(headings, "Evaluations", "Error", widest_tick, keys, Heading(self.title, self._key()))
        figure, grid = lay_out(frame, self.look)
        for axes, runs, curves in zip(grid, self.problems, curves_by_panel, strict=True):
            self._draw_panel(axes, runs, curves)
        return figure

    def _curves(self, runs: Runs) -> dict[str, Progress]:
        """In the order of the legend."""
        return {
            solver: over_seeds([improvements(record, self.tol) for record in runs[solver]])
            for solver in self.styles
            if solver in runs
        }

    def _key(self) -> str:
        """The line under the title, which says what is drawn."""
        key = "Error: (f - f_ref) / max(1, |f_ref|)"
        if any(_any_record(runs).maximize for runs in self.problems):
            key += ", for -f where f is maximized"
        key += f". Any below {power_of_ten(LEAST_EXPONENT)} is drawn there."
        return f"{key} {seeds_remark(self.problems)}".rstrip()

    def _draw_panel(self, axes: Any, runs: Runs, curves: dict[str, Progress]) -> None:
        """A solver's curve ends at its last evaluation."""
        spent = {solver: max(record.evaluations for record in seeds) for solver, seeds in runs.items()}
        end = 1.2 * max(10, *spent.values())
        f_ref = self.references[_any_record(runs).problem]
        errors = {
            solver: _errors(curve, f_ref)
            for solver, curve in curves.items()
            if curve.feasible and f_ref is not None
        }
        _set_axes(axes, end, _top_exponent(list(errors.values())), self.look.sizes.text)

        is_shaded = max(map(len, self.problems)) <= MOST_BANDS
        all_marks = staggered_marks(1, end, len(errors), log=True)
        for (solver, error), marks in zip(errors.items(), all_marks, strict=True):
            style = self.styles[solver]
            last = max(spent[solver], error.evaluations[-1])
            on_curve = marks[(marks >= error.evaluations[0]) & (marks < last)]
            draw_steps(axes, Curve(error.evaluations, error.mean), last, np.append(on_curve, last), style)
            if is_shaded and error.feasible > 1:
                draw_band(axes, error.evaluations, (error.least, error.most), last, style)


def _any_record(runs: Runs) -> Record:
    return next(iter(runs.values()))[0]


def _problem_title(record: Record) -> str:
    name = short_name(record.problem)
    return f"{name} (maximized)" if record.maximize else name


def _errors(curve: Progress, f_ref: float) -> Progress:
    return curve._replace(
        mean=relative_errors(curve.mean, f_ref),
        least=relative_errors(curve.least, f_ref),
        most=relative_errors(curve.most, f_ref),
    )


def _top_exponent(errors: list[Progress]) -> int:
    """The axis reaches as high as the report's, and higher if a curve would otherwise never come into view."""
    highest_end = max((error.mean[-1] for error in errors), default=1.0)
    exponent = ceil(log10(min(highest_end, 10.0**LARGEST_EXPONENT)))
    return max(MOST_EXPONENT, exponent)


def _set_axes(axes: Any, end: float, top_exponent: int, type_size: float) -> None:
    axes.set(xscale="log", yscale="log")
    decades = top_exponent - LEAST_EXPONENT
    margin = 0.04 * decades
    axes.set(xlim=(0.9, end), ylim=(10.0 ** (LEAST_EXPONENT - margin), 10.0 ** (top_exponent + margin)))
    step = 2 * ceil(decades / 10)
    set_ticks(axes.yaxis, _powers_of_ten(range(LEAST_EXPONENT, top_exponent + 1, step)))

    per_decade = panel_width(axes) / log10(end)
    choices = [_powers_of_ten(range(0, int(log10(end)) + 1, step)) for step in (1, 2, 3)]
    set_ticks(axes.xaxis, uncrowded(choices, lambda x: per_decade * log10(x), type_size))


def _powers_of_ten(exponents: range) -> dict[float, str]:
    return {10.0**exponent: power_of_ten(exponent) for exponent in exponents}
