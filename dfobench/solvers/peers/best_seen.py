"""A wrapped library's answer when the budget, or a fault of its own, ends it before it can give one.

This changes no evaluation, so it is no part of a solver's version: stored runs and logged evaluations stay in use.
"""

from functools import wraps
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from dfobench.core.blackbox import Blackbox, BudgetSpent, Evaluation
from dfobench.core.record import DEFAULT_TOL, Status
from dfobench.solvers.common.best import BestPoint
from dfobench.solvers.common.points import Cycling
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import Solve


def returning_best_seen(adapter: Solve) -> Solve:
    """Where the adapter has no point to return, return the best by the values that the library was given.

    The harness cannot choose it: under noise its record has the true values, which the library never saw.
    """

    @wraps(adapter)
    def solve(box: Blackbox, run_tol: float = DEFAULT_TOL, **options: Any) -> Outcome:
        best = BestPoint(run_tol)
        try:
            outcome: Outcome = adapter(cast(Blackbox, _WatchedBox(box, best)), run_tol, **options)
        except BudgetSpent:
            outcome = Outcome(None, Status.BUDGET)
        except Cycling as reason:
            outcome = Outcome(None, Status.STOPPED, str(reason))
        return outcome._replace(x=best.x) if outcome.x is None else outcome

    return solve


class _WatchedBox:
    """The box, but each evaluation is also shown to `best`."""

    def __init__(self, box: Blackbox, best: BestPoint) -> None:
        self._box = box
        self._best = best
        self._lower, self._upper = box.lower, box.upper

    def __getattr__(self, name: str) -> Any:
        return getattr(self._box, name)

    def __call__(self, x: ArrayLike) -> Evaluation:
        f, g, h = evaluation = self._box(x)
        point = np.asarray(x, float)
        # COBYLA and LINCOA may step outside the bounds.
        excesses = np.concatenate([g, np.abs(h), self._lower - point, point - self._upper])
        self._best.consider(point, f, float(excesses.max()))
        return evaluation
