"""Our solvers as methods of scipy.optimize.minimize."""

import inspect
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array
from dfobench.core.record import Status
from dfobench.core.recorder import Recorder
from dfobench.solvers.interface import Outcome, call_solver
from dfobench.solvers.options import Solve, default_options
from dfobench.solvers.registry import find_solver
from dfobench.solvers.scipy_options import Call, read_options
from dfobench.solvers.scipy_problem import scipy_problem
from dfobench.solvers.scipy_result import scipy_result


def scipy_method(solver: str) -> Callable[..., OptimizeResult]:
    """Make a solver into a `method` for `scipy.optimize.minimize`.

    Parameters
    ----------
    solver : str
        A solver as `--solver` takes it, with any options in brackets: "auto", "dfl[q=2]" or
        "mine.py:solve". `dfobench list solvers` shows the names. Here "auto" ends once more search is unlikely
        to pay; with the option `stop_early=False` it uses all of `maxfev`.

    Returns
    -------
    method : callable
        Pass it to `minimize`, whose `options` may then hold SciPy's usual ones, `seed` and the solver's
        own. `help(method)` describes them and the result.

    Raises
    ------
    InputError
        If the solver or one of its options is unknown, or its library is not installed.

    Examples
    --------
    >>> from scipy.optimize import minimize
    >>> method = dfobench.scipy_method("dfl")
    >>> result = minimize(lambda x: (x[0] - 3) ** 2, [0.0], method=method, bounds=[(-2, 2)])
    >>> result.x, result.fun
    (array([2.]), 1.0)
    """
    found = find_solver(solver)

    def method(
        fun: Callable[..., Any],
        x0: Array,
        args: tuple[Any, ...] = (),
        *,
        bounds: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        seed: int = 0,
        jac: Any = None,
        hess: Any = None,
        hessp: Any = None,
        disp: Any = None,
        **options: Any,
    ) -> OptimizeResult:
        """Minimize `fun` with a solver of dfobench. `scipy.optimize.minimize` makes this call.

        Parameters
        ----------
        fun : callable
            The objective, `fun(x, *args) -> float`. An exception, NaN or infinity from it or from a
            constraint is a failed evaluation, and the run goes on.
        x0 : array_like of shape (n,)
            The start. It is projected on the bounds. The constraints are called there once more, to learn
            their sizes, and one that raises is also tried at up to 30 other points.
        args : tuple, optional
            Further arguments of `fun`.
        bounds : Bounds or sequence of (low, high), optional
            None stands for a missing bound.
        constraints : LinearConstraint, NonlinearConstraint, dict, or a sequence of them, optional
            As for `minimize`.
        callback : callable, optional
            Called at each new best point, as `callback(x)`, or with an OptimizeResult if its one
            parameter is named `intermediate_result`. It may raise StopIteration to end the run.
        seed : int, default 0
            The seed of the solver's random numbers.
        jac, hess, hessp : optional
            Accepted and ignored.
        disp : bool, optional
            Print how the run ended.
        **options
            The solver's own options, which override those in its brackets, and these of SciPy's.
            Any other gives an OptimizeWarning.

            maxfev, maxfun : int, default 5000
                The budget of evaluations.
            maxiter : int
                The most iterations. An iteration is a new best point.
            tol, xtol, xatol, final_tr_radius, gtol : float
                `gtol` sets the solver's option `kkt_tol`, `tol` that or `step_tol`, and the others
                `step_tol`. A solver with no such option gives a warning.
            catol, feasibility_tol : float, default 1e-4
                The largest violation of a feasible point.

        Returns
        -------
        OptimizeResult
            x, fun, maxcv
                The final point, its objective and its largest violation.
            nfev, nit
                The evaluations made, and the new best points. `nfev` is one past `maxfev` if the solver
                returned a point it had not tried.
            success
                Whether the solver converged at a feasible point, and a check of at most 4 (n + 1) further
                evaluations found no clearly better one nearby. There is no check if "auto" met noise.
            status
                0 for success, 1 if it reached `maxfev` or `maxiter`, 2 for any other ending.
            message
                The reason for stopping, and the cause of the first failed evaluation.

        Raises
        ------
        InputError
            If an option is out of range, or the start, the bounds or the constraints are not valid.
        Unsupported
            If the solver cannot take this problem.
        """
        solve = found.load()
        preset = found.options
        if "stop_early" in default_options(solve):  # a caller of minimize expects it to end by itself
            preset = {"stop_early": True} | preset
        call = read_options(solve, preset, options)
        problem = scipy_problem(lambda x: fun(x, *args), x0, bounds, constraints)
        recorder = _IterationRecorder(problem.n, callback, call)
        box = Blackbox(problem, call.maxfev, seed, recorder=recorder)
        outcome = _run(solve, box, call.solver_options)
        result = scipy_result(problem, recorder, outcome, call)
        result.nit = recorder.iterations
        if disp:
            _display(result)
        return result

    return method


def _run(solve: Solve, box: Blackbox, options: dict[str, Any]) -> Outcome:
    """The solver's outcome, with the fixed variables put back in its point."""
    try:
        outcome = call_solver(solve, box, options)
    except BudgetSpent:
        return Outcome(None, Status.BUDGET)
    except _Halt as halt:
        return halt.outcome
    if outcome.x is None:
        return outcome
    return outcome._replace(x=box.full_point(outcome.x))


def _display(result: OptimizeResult) -> None:
    print(result.message)
    print(f"    Current function value: {result.fun:.6g}")
    print(f"    Constraint violation: {result.maxcv:.3g}")
    print(f"    Iterations: {result.nit}")
    print(f"    Function evaluations: {result.nfev}")


class _Halt(BaseException):
    """Ends the run. Not an Exception, so that a solver does not take it for a failed evaluation."""

    def __init__(self, status: Status, message: str) -> None:
        self.outcome = Outcome(None, status, message)


class _IterationRecorder(Recorder):
    """Keeps every evaluation. Solvers do not report their iterations, so each new best point counts as one."""

    def __init__(self, n: int, callback: Callable[..., Any] | None, call: Call) -> None:
        super().__init__(n, trace=True)
        self.iterations = 0
        self._callback = callback
        self._call = call
        self._best_rank = (inf, inf)

    def keep(self, row: list[float]) -> None:
        super().keep(row)
        _, f, violation, *coordinates = row
        # Feasible points tie in the first place, so f decides.
        rank = (max(violation, self._call.feasibility_tol), f)
        if rank >= self._best_rank:
            return
        self._best_rank = rank
        self.iterations += 1
        if self._callback:
            x = np.array(coordinates)
            progress = OptimizeResult(x=x, fun=f, maxcv=violation, nit=self.iterations, nfev=self.count)
            _call_back(self._callback, progress)
        if self.iterations >= self._call.maxiter:
            raise _Halt(Status.BUDGET, "maxiter was reached")


def _call_back(callback: Callable[..., Any], progress: OptimizeResult) -> None:
    """SciPy tells its two forms of a callback apart by the name of the parameter."""
    try:
        parameters = set(inspect.signature(callback).parameters)
    except ValueError:  # a built-in function, such as print
        parameters = set()
    try:
        if parameters == {"intermediate_result"}:
            callback(intermediate_result=progress)
        else:
            callback(progress.x)
    except StopIteration:
        raise _Halt(Status.STOPPED, "the callback raised StopIteration") from None
