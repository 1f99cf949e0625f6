"""Make SciPy's OptimizeResult from a solver's outcome, and test its claim to have converged."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np
from scipy.optimize import OptimizeResult

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array, LoadedProblem
from dfobench.core.record import Record, Status
from dfobench.core.recorder import Recorder
from dfobench.solvers.auto.solver import NOISY
from dfobench.solvers.interface import Outcome, call_solver
from dfobench.solvers.peers.scipy_methods import slsqp
from dfobench.solvers.scipy_options import Call

_STATUS_CODES = {Status.CONVERGED: 0, Status.BUDGET: 1, Status.STOPPED: 2}
# The search for a better point keeps within this share of max(1, |x_i|),
NEARBY = 0.1
# spends at most this many times n + 1 evaluations,
CHECK_GRADIENTS = 4
# and must lower f by this share of max(1, |f|).
MATERIAL_GAIN = 1e-3


def scipy_result(problem: LoadedProblem, recorder: Recorder, outcome: Outcome, call: Call) -> OptimizeResult:
    """All the fields but `nit`. The recorder must have kept every evaluation."""
    x, f, violation, evaluations = _final_point(problem, recorder, outcome, call.feasibility_tol)
    status = Status(outcome.status)
    is_noisy = NOISY in outcome.message
    if status is Status.BUDGET and evaluations >= call.maxfev:
        notes = ["maxfev was reached"]
        if is_noisy:
            notes.append(NOISY)
    else:
        notes = [outcome.message or status.value]

    if is_noisy:
        notes.append("fun and maxcv are one noisy draw")

    doubt = ""
    if f == inf:
        doubt = "the problem is undefined at the point"
    elif violation > call.feasibility_tol:
        doubt = "in that draw the point is not feasible" if is_noisy else "the point is not feasible"
    elif (
        status is Status.CONVERGED and not is_noisy
    ):  # under noise, a lucky draw nearby would refute any point
        nearby = _search_nearby(problem, x, call.maxfev - evaluations)
        evaluations += nearby.count
        doubt = _better_point(nearby, f, violation, call)
    if doubt:
        notes.append(doubt)
        if status is Status.CONVERGED:
            status = Status.STOPPED
    if recorder.failures:
        notes.append(recorder.failure_note())
    return OptimizeResult(
        x=x,
        fun=f,
        maxcv=violation,
        nfev=evaluations,
        status=_STATUS_CODES[status],
        success=status is Status.CONVERGED,
        message="; ".join(notes),
    )


def _final_point(
    problem: LoadedProblem, recorder: Recorder, outcome: Outcome, tol: float
) -> tuple[Array, float, float, int]:
    """x, f, the violation, and the evaluations made: one more than the solver's if it never tried x."""
    rows = recorder.rows()
    history, points = rows[:, :3], rows[:, 3:]
    if outcome.x is not None:
        x = np.array(outcome.x, float)
    elif len(rows):
        x = points[_best_row(history, tol)].copy()
    else:
        x = problem.x0.copy()
    history_at_x = history[(points == x).all(axis=1)]
    if len(history_at_x):
        _, f, violation = history_at_x[-1].tolist()
        return x, f, violation, recorder.count
    f, violation = problem.value(x)
    return x, f, violation, recorder.count + 1


def _best_row(history: Array, tol: float) -> int:
    """The row that results.csv would show, or the first if every evaluation failed."""
    record = Record(
        problem="", solver="", seed=0, n=0, me=0, mi=0, budget=0, status=Status.STOPPED, history=history
    )
    return record.best_row(tol) or 0


def _search_nearby(problem: LoadedProblem, x: Array, evaluations_left: int) -> Recorder:
    """The evaluations of a few steps of SLSQP from x.

    A direct search can stall on a constraint that none of its directions follows, and then meets its stopping
    test far from a minimum. Finite differences find the way along the constraint.
    """
    start = np.clip(x, problem.lower, problem.upper)
    reach = NEARBY * np.maximum(1.0, np.abs(start))
    with np.errstate(over="ignore"):
        lower = np.maximum(problem.lower, start - reach)
        upper = np.minimum(problem.upper, start + reach)
    recorder = Recorder(problem.n)
    budget = min(evaluations_left, CHECK_GRADIENTS * (problem.n + 1))
    if budget > 0:
        box = Blackbox(replace(problem, x0=start, lower=lower, upper=upper), budget, recorder=recorder)
        with suppress(BudgetSpent):
            call_solver(slsqp, box, {})
    return recorder


def _better_point(nearby: Recorder, f: float, violation: float, call: Call) -> str:
    """A note on a point that is clearly better than the solver's; empty if none was found."""
    _, values, violations = nearby.rows()[:, :3].T
    # A point that gains only by using more of the tolerance is not better.
    is_as_feasible = violations <= max(violation, call.feasibility_tol / 100)
    least = values[is_as_feasible].min(initial=inf)
    share = max(MATERIAL_GAIN, call.stopping_tol)
    if least >= f - share * max(1.0, abs(f)):
        return ""
    return f"but this is not a minimum: a feasible point nearby has f = {least:.6g}. Try another solver"
