"""Our solvers as methods of scipy.optimize.minimize."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult, OptimizeWarning

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array, Problem, Values
from dfobench.core.record import DEFAULT_BUDGET, DEFAULT_TOL, Record, Status
from dfobench.core.recorder import Recorder
from dfobench.solvers.interface import Outcome, call_solver
from dfobench.solvers.options import check_options, default_options
from dfobench.solvers.registry import find_solver

_STATUS_CODES = {Status.CONVERGED: 0, Status.BUDGET: 1, Status.STOPPED: 2}
_NOT_OPTIONS = ("jac", "hess", "hessp", "disp")


def scipy_method(solver: str) -> Callable[..., OptimizeResult]:
    """`minimize(fun, x0, method=scipy_method("dfl"), bounds=..., constraints=..., options=...)`.

    The options are the solver's own, `maxfev` (the budget) and `seed`. The callback is called at each
    new best point, and may raise StopIteration.
    """
    found = find_solver(solver)

    def method(fun: Any, x0: Array, args: tuple[Any, ...] = (), **options: Any) -> OptimizeResult:
        problem = _problem(
            lambda x: fun(x, *args), x0, options.pop("bounds", None), options.pop("constraints", ())
        )
        recorder = _Watcher(problem.n, options.pop("callback", None))
        box = Blackbox(
            problem, options.pop("maxfev", DEFAULT_BUDGET), options.pop("seed", 0), recorder=recorder
        )
        solve = found.load()
        if (tol := options.pop("tol", None)) is not None:
            if names := [name for name in ("step_tol", "kkt_tol") if name in default_options(solve)]:
                options.setdefault(names[0], tol)
            else:
                warnings.warn(f"{solver} has no use for tol", OptimizeWarning, stacklevel=3)
        options = check_options(
            solve, found.options | {k: v for k, v in options.items() if k not in _NOT_OPTIONS}
        )
        try:
            outcome = call_solver(solve, box, options)
        except BudgetSpent:
            outcome = Outcome(None, Status.BUDGET)
        except _Halt:
            outcome = Outcome(None, Status.STOPPED, "the callback raised StopIteration")
        return _result(
            problem, recorder, outcome._replace(x=None if outcome.x is None else box.full_point(outcome.x))
        )

    return method


class _Halt(BaseException):
    pass


class _Watcher(Recorder):
    def __init__(self, n: int, callback: Callable[..., Any] | None) -> None:
        super().__init__(n, trace=True)
        self._callback = callback
        self._best = (inf, inf)

    def keep(self, row: list[float]) -> None:
        super().keep(row)
        rank = (max(row[2], DEFAULT_TOL), row[1])
        if self._callback and rank < self._best:
            self._best, x = rank, np.array(row[3:])
            try:
                if set(inspect.signature(self._callback).parameters) == {"intermediate_result"}:
                    self._callback(intermediate_result=OptimizeResult(x=x, fun=row[1], maxcv=row[2]))
                else:
                    self._callback(x)
            except StopIteration:
                raise _Halt from None


def _result(problem: Problem, recorder: Recorder, outcome: Outcome) -> OptimizeResult:
    rows, status, calls = recorder.rows(), Status(outcome.status), recorder.count
    if outcome.x is None:
        best = Record("", "", 0, problem.n, 0, 0, 0, status, history=rows[:, :3]).best_row(DEFAULT_TOL)
        x = rows[best or 0, 3:].copy()
    else:
        x = np.array(outcome.x, float)
    seen = rows[(rows[:, 3:] == x).all(axis=1)]
    (f, violation), calls = (seen[-1, 1:3], calls) if len(seen) else (problem.value(x), calls + 1)
    notes = [outcome.message or ("maxfev was reached" if status is Status.BUDGET else status.value)]
    notes += ["the point is not feasible"] if violation > DEFAULT_TOL else []
    return OptimizeResult(
        x=x,
        fun=float(f),
        maxcv=float(violation),
        nfev=calls,
        status=_STATUS_CODES[status],
        success=bool(status is Status.CONVERGED and violation <= DEFAULT_TOL),
        message="; ".join(filter(None, [*notes, recorder.failure_note()])),
    )


def _problem(objective: Callable[[Array], Any], x0: Array, bounds: Any, constraints: Any) -> Problem:
    if not isinstance(bounds, Bounds):
        pairs = [(None, None)] if bounds is None else bounds
        bounds = Bounds(
            [-inf if a is None else a for a, _ in pairs], [inf if b is None else b for _, b in pairs]
        )
    lower, upper = (np.broadcast_to(side, np.shape(x0)).astype(float) for side in (bounds.lb, bounds.ub))
    given = constraints if isinstance(constraints, Sequence) else [constraints] * (constraints is not None)
    ranges = [_as_range(constraint) for constraint in given]

    def values(x: Array) -> list[Array]:
        return [np.ravel(constraint.fun(x.copy())).astype(float) for constraint in ranges]

    shapes = [c.shape for c in values(np.clip(x0, lower, upper))]
    low, high = (
        np.concatenate(
            [[], *(np.broadcast_to(getattr(c, side), shape) for c, shape in zip(ranges, shapes, strict=True))]
        )
        for side in ("lb", "ub")
    )
    equal = low == high
    above, below = ~equal & (low > -inf), ~equal & (high < inf)

    def function(x: Array) -> Values:
        c = np.concatenate([[], *values(x)])
        g = (low[above] - c[above]).tolist() + (c[below] - high[below]).tolist()
        return float(np.asarray(objective(x)).item()), g, (c[equal] - low[equal]).tolist()

    return Problem(
        "minimize", function, x0, lower, upper, mi=int(above.sum() + below.sum()), me=int(equal.sum())
    )


def _as_range(constraint: Any) -> NonlinearConstraint:
    if isinstance(constraint, LinearConstraint):
        return NonlinearConstraint(lambda x: constraint.A @ x, constraint.lb, constraint.ub)
    if isinstance(constraint, dict):
        upper = {"eq": 0, "ineq": inf}[constraint["type"].lower()]
        return NonlinearConstraint(lambda x: constraint["fun"](x, *constraint.get("args", ())), 0, upper)
    return constraint
