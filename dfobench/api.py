"""`run` and `profile` from Python. A mistake raises InputError."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from dfobench.core.printable import one_line
from dfobench.sources.python import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Names = str | Sequence[str]
Place = str | os.PathLike[str]


# Floats even where no run has a value, so that a missing one is always NaN.
_FLOAT_COLUMNS = ("f", "violation", "best_f", "f_ref", "solved_at")


class Profile(NamedTuple):
    """One figure of `dfobench.profile`, with its numbers.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        Save it with ``figure.savefig(path)``, or change it through ``figure.axes``.
    curves : pandas.DataFrame
        What is drawn. A performance, data or accuracy profile has a row for each step of each curve:

        - ``solver``: its label.
        - ``tau``: the accuracy of the panel. It is missing in an accuracy profile, and for costs from a CSV.
        - ``x``: the ratio to the best solver's cost, the cost in units of n + 1, or the digits of accuracy.
        - ``share``: the share of the problems solved at x, from 0 to 1; the mean over the seeds.

        A log-ratio profile has a row for each ``problem``, ``seed`` and ``tau``. Its ``log2_ratio`` is of the
        cost of the solver ``first`` to that of ``second``. A convergence plot has a row for each
        ``problem``, ``solver`` and count of ``evaluations``, with the ``mean``, ``min`` and ``max`` of the best
        feasible f over the ``feasible_seeds``, out of ``seeds``.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem="hs21", solver="dfl", out="one-run")
    >>> figure, curves = dfobench.profile("one-run", kind="data")["data"]
    >>> figure.savefig("data.pdf")
    >>> float(curves["share"].max())
    1.0
    """

    figure: "Figure"
    curves: "DataFrame"


def run(
    *,
    solver: str | Callable[..., Any] | Sequence[str | Callable[..., Any]] = (),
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
    solver : str, callable, or a list of them
        A name such as ``"dfl"``, with any options in brackets: ``"dfl[q=2]"``. Or your own function
        ``solve(box)`` of a `Blackbox`, or its place: ``"mine.py:solve"``. Or a program: ``"mine.toml"``.
        `dfobench list solvers` has the names.
    suite : str or list of str, optional
        A suite such as ``"hs"``, or a TOML file of problems. `dfobench list suites` has the names.
    problem : str, Problem, or a list of them, optional
        Such as ``"hs71"``, ``"mine.toml"``, ``"mine.py:name"``, ``"cutest:HS71"``, or a `Problem`.
    feature : str or list of str, optional
        Hard conditions, such as ``"noise[level=0.01]"``. Several apply together. `dfobench list features` has
        the names.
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
    return DataFrame(finished.rows).astype(dict.fromkeys(_FLOAT_COLUMNS, float))


def profile(
    *places: Place,
    kind: Names = (),
    solver: Names = (),
    problem: Names = (),
    feature: Names = (),
    test: str | None = None,
    tau: float | Sequence[float] = (),
    tol: float | None = None,
    out: Place | None = None,
    format: Names = "png",
) -> dict[str, Profile]:
    """Draw profiles of stored runs: `dfobench profile`, with its flags as keywords.

    Solvers are compared on the problems and seeds that they all ran. Each reason why a figure may mislead,
    such as problems left out, failed runs or unequal budgets, is a warning, and is written under the figure.

    Parameters
    ----------
    *places : str or path
        Folders of runs, CSV files of costs or of evaluations, and NOMAD's history files, as
        ``"history.txt[problem=hs71,solver=NOMAD]"``. The default is "results/runs".
    kind : str or list of str, default ["performance", "data"]
        - "performance": the share of problems solved within x times the best solver's evaluations.
        - "data": the share solved within x (n + 1) evaluations.
        - "accuracy": the share solved to x digits by the end of the budget.
        - "log-ratio": for two solvers, log2 of the ratio of their costs on each problem.
        - "convergence": the best feasible f against evaluations, with a panel for each problem.
    solver, problem : str or list of str, optional
        Only these solvers or problems, named as in results.csv.
    feature : str or list of str, optional
        Only the runs with exactly these features; "none" for the plain runs.
    test : {"default", "more-wild", "merit"}, optional
        When a run has solved its problem: near the best known value, by the test of Moré and Wild, or by the
        merit function of OptiProfiler.
    tau : float or list of float, optional
        The accuracy in f that counts as solved. Several values, up to 16, give a panel each. The default is
        that of the latest `run` in the first folder.
    tol : float, optional
        The largest violation that counts as feasible. Its default is found as that of `tau` is.
    out : str or path, optional
        A folder for the figures, a CSV of each one's curves, and the ranking. Without it nothing is written.
    format : str or list of str, default "png"
        The figures' formats in `out`: "png", "pdf" or "svg".

    Returns
    -------
    dict of str to Profile
        For each kind, its ``figure`` and its ``curves``; `Profile` explains their columns. If the runs have
        several sets of features, each set has its own profiles, with keys that end in the features. Convergence
        plots hold 16 problems each, under the keys "convergence", "convergence-2" and so on.

    Raises
    ------
    InputError
        For an unknown name, a bad value, or a place that holds no results.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem=["hs4", "hs21"], solver=["dfl", "gps-eb"], out="two-solvers")
    >>> profiles = dfobench.profile("two-solvers", tau=[1e-2, 1e-6])
    >>> list(profiles)
    ['performance', 'data']
    >>> profiles["performance"].figure.savefig("performance.pdf")
    """
    from pandas import DataFrame

    from dfobench.workflows.profile import profile as profile_workflow
    from dfobench.workflows.scoring import Scoring
    from dfobench.workflows.selection import Selection

    selection = Selection(
        places=[Path(place) for place in places],
        solvers=_as_list(solver),
        problems=_as_list(problem),
        features=_as_list(feature),
    )
    scorings = [Scoring(test, tol, one_tau) for one_tau in _as_list(tau) or [None]]
    folder = None if out is None else Path(out)
    formats = [] if out is None else _as_list(format)

    # Warned of from here, so that each warning points at the caller's line.
    notes: list[str] = []
    try:
        drawn = profile_workflow(
            selection, scorings, notes.append, kinds=_as_list(kind), out=folder, formats=formats
        )
    finally:
        for note in notes:
            warn(note)
    for caveat in drawn.caveats:
        warn(str(caveat))

    profiles = {}
    for name, drawing in drawn.drawings.items():
        curves = DataFrame(drawing.table.rows, columns=drawing.table.columns)
        profiles[name] = Profile(drawing.figure, curves)
    return profiles


def _as_list(one_or_many: Any) -> list[Any]:
    if isinstance(one_or_many, str | int | float):
        return [one_or_many]
    return list(one_or_many)


def warn(text: str) -> None:
    warnings.warn(one_line(text), stacklevel=3)
