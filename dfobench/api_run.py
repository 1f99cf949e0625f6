"""`run` from Python."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfobench.api import Names, Place, warn
from dfobench.sources.python import Problem

if TYPE_CHECKING:
    from pandas import DataFrame

Solver = str | Callable[..., Any]

# Floats even where no run has a value, so that a missing one is always NaN.
_FLOAT_COLUMNS = ("f", "violation", "best_f", "f_ref", "solved_at")


def run(
    *,
    solver: Solver | Sequence[Solver] | Mapping[str, Solver] = (),
    suite: Names = (),
    problem: str | Problem | Sequence[str | Problem] = (),
    feature: Names = (),
    budget: int | str | None = None,
    tol: float | None = None,
    tau: float | None = None,
    stop_at: float | None = None,
    seeds: int | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Place | None = None,
    config: Place | None = None,
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    trace: bool | None = None,
    force: bool | None = None,
) -> "DataFrame":
    """Run each solver on each problem, and store the runs: `dfobench run`, with its flags as keywords.

    Each run is stored as it ends. Calling again does only the runs that are missing, failed or out of date.
    Give at least one solver, and a suite or a problem; here or in `config`.

    Parameters
    ----------
    solver : str, callable, or a list or dict of them
        A name such as ``"dfl"``, with any options in brackets: ``"dfl[q=2]"``. Or your own function
        ``solve(box)`` of a `Blackbox`, or its place: ``"mine.py:solve"``. Or a program: ``"mine.toml"``.
        ``dfobench.listing("solvers")`` has the names. A dict gives each solver a name for tables and legends, as
        does ``"Ours=mine.py"``. Braces sweep an option: ``"dfl[q={1.1,2}]"``. A `functools.partial` is labelled
        with its keywords, as ``walk[step=0.5]``.
    suite : str or list of str, optional
        A suite such as ``"hs"``, or a TOML file of problems. ``dfobench.listing("suites")`` has the names.
    problem : str, Problem, or a list of them, optional
        Such as ``"hs71"``, ``"mine.toml"``, ``"mine.py:name"``, ``"cutest:HS71"``, or a `Problem`.
    feature : str or list of str, optional
        Hard conditions, such as ``"noise[level=0.01]"``. Several apply together.
        ``dfobench.listing("features")`` has the names.
    budget : int or str, default 5000
        The evaluations allowed to one run. ``"500n"`` means 500 for each variable.
    tol : float, default 1e-4
        The largest violation of a constraint or bound that counts as feasible.
    tau : float, default 1e-4
        The accuracy that counts as solved: f <= f_ref + tau max(1, abs(f_ref)), at a feasible point.
    stop_at : float, optional
        End a run once it passes at this accuracy. If it is coarser than 1e-4, it is also the default of `tau`.
    seeds : int, default 1
        Repeat each run with the seeds 0 to ``seeds - 1``.
    timeout : float, optional
        Kill a run after this many seconds. Its evaluations are kept. It cannot go with ``jobs=0``.
    jobs : int, optional
        The number of worker processes; by default one for each core. 0 runs in this process, for a debugger.
    scheduler : str, optional
        The address of a Dask scheduler, to run on its cluster. It cannot go with `jobs`.
    out : str or path, default "results/runs"
        The folder of the store and of results.csv. Runs are added to those already there.
    config : str or path, optional
        A TOML file with any of these settings. Keywords override it.
    source : {"catalog", "cutest", "s2mpj"}, default "catalog"
        The library that the problems are taken from.
    min_n, max_n : int, optional
        Only the problems with at least, or at most, this many variables.
    constraints : str or list of str, optional
        Only the problems whose constraints are "none", "bounds", "linear" or "nonlinear"; or that have an
        "equality" or an "inequality".
    name : str or list of str, optional
        Only the problems whose name matches a pattern, such as ``"hs1*"``.
    trace : bool, default False
        Keep every evaluation, and not only those that improve f or the violation.
    force : bool, default False
        Redo the runs that are already stored.

    Returns
    -------
    pandas.DataFrame
        The rows of results.csv for the runs asked for, whether done now or earlier. A missing number is NaN.
        `profile`, `table` and the other functions that read runs take it, or a part of its rows.

        - ``problem``, ``solver``, ``seed``: which run it is.
        - ``n``, ``me``, ``mi``: the numbers of variables, equalities and inequalities.
        - ``status``: converged, stopped, budget, target, timeout, error, crashed or skipped. A solver that fails gives
          such a row, and raises nothing here.
        - ``evaluations``: how many the run used.
        - ``f``, ``violation``: at the point returned, or at the best one seen if none was returned.
        - ``best_f``: the least f among the feasible evaluations.
        - ``f_ref``: the problem's best known value, or else the best feasible f in the folder.
        - ``solved_at``: the number of the first evaluation that solved the problem; NaN if none did.
        - ``seconds``, ``message``: the wall time, and the reason for the status.
        - ``features``: the hard conditions. It is there only if some run in the folder has any.
        - ``budget``: the evaluations that the run was allowed.
        - ``sense``: minimize or maximize. It is there only if some problem in the folder is maximized, whose f,
          best_f (then the largest) and f_ref all have your sign.

    Warns
    -----
    UserWarning
        For each reason why the scores may mislead, such as failed runs or a start that already passes the test.

    Raises
    ------
    InputError
        For an unknown name, a bad value, or a folder that cannot be written. Names and values are checked
        before any run.

    Examples
    --------
    >>> import dfobench
    >>> def try_the_origin(box):
    ...     box([0, 0])
    >>> rows = dfobench.run(problem="hs21", solver=["dfl", try_the_origin], budget="100n", out="study")
    >>> rows[["problem", "solver", "solved_at"]]
      problem          solver  solved_at
    0    hs21             dfl        3.0
    1    hs21  try_the_origin        NaN
    """
    from pandas import DataFrame

    from dfobench.api_selection import mark_as_stored
    from dfobench.campaign.plan import Listener
    from dfobench.campaign.settings import make_settings
    from dfobench.workflows.run import run as run_workflow

    keywords = {
        "solver": solver,
        "suite": suite,
        "problem": problem,
        "feature": feature,
        "budget": budget,
        "tol": tol,
        "tau": tau,
        "stop_at": stop_at,
        "seeds": seeds,
        "timeout": timeout,
        "jobs": jobs,
        "scheduler": scheduler,
        "out": out,
        "source": source,
        "min_n": min_n,
        "max_n": max_n,
        "constraints": constraints,
        "name": name,
        "trace": trace,
        "force": force,
    }
    settings = make_settings(keywords, Path(config) if config else None)
    finished = run_workflow(settings, Listener(warn=warn))
    for caveat in finished.summary().caveats:
        warn(str(caveat))
    rows = DataFrame(finished.rows).astype(dict.fromkeys(_FLOAT_COLUMNS, float))
    mark_as_stored(rows, settings.out, finished.criterion.tol, finished.criterion.tau)
    return rows
