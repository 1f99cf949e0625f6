"""The three convergence tests. docs/measurement.md states each.

A test looks at all the runs that are compared on one problem, and sets one `Goal` for them.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf, isfinite, log10
from sys import float_info
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.returned import returned_rows
from dfobench.core.problem import Array
from dfobench.core.record import Record

# A double holds no more, so this is what an exact result counts as.
MOST_DIGITS = 16.0
# OptiProfiler's weight on the violation.
MERIT_PENALTY = 1e5

# Gives a value to each row (index, f, violation): the lower the better, and infinite if it cannot pass.
Measure = Callable[[Array], Array]


class Goal(NamedTuple):
    """An evaluation passes if its `measure` is at most `target`, which is reference + tau unit.

    `reference` is None if there is nothing to compare with. Then no evaluation passes.
    With `by_returned`, only the point that a run returned can pass, at the cost of the whole run.
    """

    measure: Measure
    reference: float | None = None
    unit: float = 0.0
    target: float = -inf
    by_returned: bool = False

    def reached_at(self, record: Record) -> float:
        """The first evaluation that passes; infinite if none does."""
        rows = self._rows(record)
        passes = self.measure(rows) <= self.target
        indices = rows[passes, 0]
        return float(indices[0]) if len(indices) else inf

    def digits(self, record: Record) -> float:
        """-log10 of the least tau at which the run would pass; -inf if it passes at none."""
        if self.reference is None:
            return -inf
        gap = _least(self.measure(self._rows(record))) - self.reference
        if gap <= 0:
            return MOST_DIGITS
        if self.unit == 0:
            return -inf
        least_tau = max(gap / self.unit, 10**-MOST_DIGITS)
        return -log10(least_tau)

    def _rows(self, record: Record) -> Array:
        return returned_rows(record) if self.by_returned else record.history


def default_goal(runs: Sequence[Record], tol: float, tau: float) -> Goal:
    """Pass if violation <= tol and f <= f_ref + tau max(1, |f_ref|).

    f_ref is the problem's best known value, or else the least feasible f of the runs.
    """
    measure = partial(feasible_f, tol=tol)
    known_values = [run.f_best for run in runs if run.f_best is not None]
    f_ref = min(known_values) if known_values else _least_of_runs(runs, measure)
    unit = max(1.0, abs(f_ref))
    return _goal_near(f_ref, unit, tau, measure)


def more_wild_goal(runs: Sequence[Record], tol: float, tau: float) -> Goal:
    """Pass if violation <= tol and f <= f_L + tau (f_0 - f_L): Moré and Wild (2009), equation (2.2).

    f_L is the least feasible f of the runs and the start, and f_0 is f at the start. Their paper has no
    constraints. From an infeasible or undefined start, our f_0 is the largest of the runs' first
    feasible values.
    """
    measure = partial(feasible_f, tol=tol)
    f_start, violation_start = _start(runs)
    f_0 = f_start if violation_start <= tol else _largest_first_feasible(runs, measure)
    f_least = min(f_0, _least_of_runs(runs, measure))
    return _goal_near(f_least, f_0 - f_least, tau, measure)


def merit_goal(runs: Sequence[Record], tau: float) -> Goal:
    """Pass if phi <= phi* + tau (phi(x0) - phi*), as in OptiProfiler.

    phi is the `merit`, and phi* is its least value over the runs and the start.
    """
    f_start, violation_start = _start(runs)

    def measure(rows: Array) -> Array:
        return merit(rows[:, 1], rows[:, 2], violation_start)

    if f_start == inf:
        return Goal(measure)
    phi_start = float(merit(f_start, violation_start, violation_start))
    phi_least = min(phi_start, _least_of_runs(runs, measure))
    # In OptiProfiler's order of operations, so that the counts agree even at a tie.
    target = max(tau * phi_start + (1 - tau) * phi_least, phi_least)
    return Goal(measure, phi_least, phi_start - phi_least, target)


def merit(f: Array | float, violation: Array | float, violation_start: float) -> Array:
    """OptiProfiler's merit function: a tiny violation is free, a small one is penalised, a large one barred."""
    free_up_to = min(0.01, 1e-10 * max(1.0, violation_start))
    barred_above = max(0.1, 2 * violation_start)
    excess = np.maximum(violation - free_up_to, 0.0)
    return np.where(violation <= barred_above, f + MERIT_PENALTY * excess, inf)


def feasible_f(rows: Array, tol: float) -> Array:
    """f at each row of a history, and infinity where the violation is above `tol`."""
    f = rows[:, 1]
    violation = rows[:, 2]
    return np.where(violation <= tol, f, inf)


def _goal_near(reference: float, unit: float, tau: float, measure: Measure) -> Goal:
    if not isfinite(reference):
        return Goal(measure)
    # An infinite target would pass the infeasible evaluations too.
    target = min(reference + tau * unit, float_info.max)
    return Goal(measure, reference, unit, target)


def _start(runs: Sequence[Record]) -> tuple[float, float]:
    """(f, violation) at x0. A run that never began has infinities there, so take the least."""
    return min(run.start for run in runs)


def _largest_first_feasible(runs: Sequence[Record], measure: Measure) -> float:
    first_values = []
    for run in runs:
        values = measure(run.history)
        feasible_values = values[values < inf]
        if len(feasible_values):
            first_values.append(float(feasible_values[0]))
    return max(first_values, default=inf)


def _least_of_runs(runs: Sequence[Record], measure: Measure) -> float:
    return min(_least(measure(run.history)) for run in runs)


def _least(values: Array) -> float:
    return float(values.min(initial=inf))
