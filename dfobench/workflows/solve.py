"""`solve`: one run of one solver on one problem, and its best design."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from dfobench.analysis.scores.design import Design, design_at, preference
from dfobench.analysis.scores.wording import counted, tolerance_text
from dfobench.analysis.tables.design import design_text
from dfobench.analysis.tables.wrapping import wrapped
from dfobench.campaign.plan import Listener, Plan, make_plan
from dfobench.campaign.replay import Point
from dfobench.campaign.settings import Settings
from dfobench.core.errors import InputError, describe, shorten
from dfobench.core.printable import one_line
from dfobench.core.problem import Array, LoadedProblem, Values
from dfobench.core.record import INCOMPLETE, Record, Status
from dfobench.files.writing import write_own_files
from dfobench.store.evaluation_log import EvaluationLog
from dfobench.store.store import Store
from dfobench.workflows import solve_notes
from dfobench.workflows.run import run_plan

DEFAULT_SOLVER = "auto"
_ENDINGS = {
    Status.CONVERGED: "converged",
    Status.STOPPED: "stopped",
    Status.BUDGET: "used its budget",
    Status.TIMEOUT: "timed out",
    Status.ERROR: "failed",
    Status.CRASHED: "crashed",
    Status.SKIPPED: "cannot take this problem",
    Status.UNFINISHED: "was interrupted",
}


@dataclass
class SolveResult:
    """`design` is None if no evaluation succeeded. `notes` are what else the reader should know."""

    record: Record
    design: Design | None
    tol: float
    f_best: float | None
    notes: list[str] = field(default_factory=list)
    picture: Path | None = None

    @property
    def is_feasible(self) -> bool:
        return self.design is not None and self.design.feasible

    def text(self) -> str:
        if self.design is None:
            lines = ["No feasible point was found: no evaluation succeeded."]
        else:
            lines = [wrapped(self._heading(self.design)), "", design_text(self.design)]
        if self.design and self.f_best is not None:
            lines.append(f"The best known value is {self.f_best:.10g}.")
        return "\n".join([*lines, *map(wrapped, [self._ending(), *self.notes])])

    def _heading(self, design: Design) -> str:
        problem = one_line(self.record.problem)
        if solve_notes.is_chosen_by_fit(self.record):
            heading = f"The best design of {problem}, by a fit to its noisy values"
            if design.feasible:
                return f"{heading}:"
            return f"{heading}. In this draw it is not feasible, with a violation of {design.violation:.4g}:"
        if design.feasible:
            return f"The best feasible design of {problem} (violation <= {tolerance_text(self.tol)}):"
        return f"No feasible point of {problem} was found. The nearest has a violation of {design.violation:.4g}:"

    def _ending(self) -> str:
        record = self.record
        ending = f"{record.solver} {_ENDINGS.get(record.status, record.status)}"
        ending += f" after {counted(record.evaluations, 'evaluation')}"
        has_reason = record.message and record.status is not Status.UNFINISHED
        return f"{ending}: {record.message}." if has_reason else f"{ending}."

    def fields(self) -> dict[str, Any]:
        """For JSON and for Python. Those of the design are None if there is none."""
        design, record = self.design, self.record
        constraints = [*design.inequalities, *design.equalities] if design else []
        return {
            "x": design and design.x,
            "names": design and design.names,
            "f": design and design.f,
            "violation": design and design.violation,
            "feasible": self.is_feasible,
            "evaluations": record.evaluations,
            "g": design and [constraint.value for constraint in design.inequalities],
            "h": design and [constraint.value for constraint in design.equalities],
            "active": [constraint.text for constraint in constraints if constraint.state == "active"],
            "status": record.status.value,
            "message": " ".join(filter(None, [record.message, *self.notes])),
        }


def plan_solve(settings: Settings, listener: Listener) -> Plan:
    """Here `settings.jobs` is the number of evaluations at a time. The one run needs one worker."""
    jobs = settings.jobs or 1
    one_run = replace(
        settings, solver=settings.solver or (DEFAULT_SOLVER,), jobs=0 if settings.jobs == 0 else 1
    )
    plan = make_plan(one_run, listener)
    if len(plan) > 1:
        problems = [entry.problem.name for entry in plan.entries]
        several = problems if len(problems) > 1 else [solver.label for solver in plan.solvers]
        names = shorten(", ".join(several), 200)
        raise InputError(f"solve takes one problem and one solver, not {len(plan)} runs ({names}); use run")
    return replace(plan, solvers=[replace(solver, jobs=jobs) for solver in plan.solvers])


def solve(plan: Plan, listener: Listener) -> SolveResult:
    """Do the run, or what is left of it, and leave a picture of its convergence."""
    run_plan(plan, listener)
    result = best_so_far(plan)
    if np.isfinite(result.record.history[:, 1]).any():
        try:
            result.picture = _draw(plan, result.record)
        except InputError as error:  # the design matters more
            listener.warn(str(error))
    return result


def best_so_far(plan: Plan) -> SolveResult:
    """From the run as it is stored, whole or interrupted, and the evaluations that are on disk."""
    (task,) = plan
    with Store(plan.settings.out) as store:
        record = store.record(task.key)
    return _result(plan, record or task.record(Status.UNFINISHED))


def _result(plan: Plan, record: Record) -> SolveResult:
    (task,) = plan
    problem, tol = plan.entries[0].problem, plan.settings.tol
    f_best = -problem.f_best if problem.maximize and problem.f_best else problem.f_best
    result = SolveResult(record, None, tol, f_best)
    assert task.log_path
    logged: dict[Point, Values] = {}
    for paid in EvaluationLog(task.log_path).evaluations:
        if paid.values:
            logged.setdefault(paid.x, paid.values)

    if solve_notes.is_chosen_by_fit(record):
        assert record.x is not None
        best = tuple(record.x.tolist())
        result.notes.append(solve_notes.ONE_DRAW)
    elif best_seen := _best_seen(record, logged, problem, tol):
        best, is_of_this_run = best_seen
        if not is_of_this_run and record.status not in INCOMPLETE:
            result.notes.append(solve_notes.EARLIER_ATTEMPT)
        result.notes += solve_notes.luck_notes(record, task.solver, may_be_noisy=problem.may_hold_state)
        result.notes += solve_notes.early_stop_notes(record, task.solver, tol)
    else:
        return result

    values, at_start = logged.get(best), logged.get(tuple(problem.x0.tolist()))
    if values is None:  # it is not in the log, and so is quick
        whole = task.problem.recipe()
        values = _evaluated(whole, np.array(best))
        if at_start is None and not logged and np.isfinite(record.start[0]):
            at_start = _evaluated(whole, problem.x0)
    result.design = design_at(problem, np.array(best), values, at_start and at_start[1], tol)
    return result


def _best_seen(
    record: Record, logged: dict[Point, Values], problem: LoadedProblem, tol: float
) -> tuple[Point, bool] | None:
    """The best point that was paid for, and whether it is the record's own. None if none succeeded."""
    # An earlier attempt may have taken another path, or gone further. What it paid for is not thrown away.
    candidates = [
        (preference(f, problem.violation(np.array(x), g, h), tol), x) for x, (f, g, h) in logged.items()
    ]
    own_best = None
    if (row := record.best_row(tol)) is not None and record.points is not None:
        _, f, violation = record.history[row].tolist()
        own_best = tuple(record.points[row].tolist())
        candidates.insert(0, (preference(f, violation, tol), own_best))
    if not candidates:
        return None
    _, best = min(candidates, key=lambda candidate: candidate[0])
    return best, best == own_best


def _evaluated(problem: LoadedProblem, x: Array) -> Values:
    try:
        return problem.evaluate(x.copy())
    except Exception as error:
        raise InputError(f"{problem.name} now fails where it succeeded before: {describe(error)}") from None


def _draw(plan: Plan, record: Record) -> Path:
    from dfobench.analysis.plots.one_run import draw_one_run
    from dfobench.analysis.plots.style import render

    figure = draw_one_run(record, plan.settings.tol, plan.entries[0].problem.maximize)
    if solve_notes.shows_noise(record):
        figure.supxlabel("Note: The values are noisy, so this follows the luckiest draws.", fontsize=9)
    name = re.sub(r"[^\w.]+", "-", record.problem).strip("-")[:60]
    (path,) = write_own_files({plan.settings.out / f"convergence-{name}.png": render(figure, "png", dpi=150)})
    return path
