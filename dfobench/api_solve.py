"""`solve` from Python."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dfobench.api import Place, warn
from dfobench.sources.python import Problem


@dataclass(frozen=True)
class Solution:
    """What `dfobench.solve` found. `print` shows it as the command does.

    Parameters
    ----------
    x : list of float
        The best feasible point seen, or else the least infeasible. It is None if no evaluation succeeded, and
        so then are `names`, `f`, `violation`, `g` and `h`. If "auto" meets noise, it is the best by a fit to many
        values; the others are then one noisy draw there, and `message` says so.
    names : list of str
        The variables' names.
    f, violation : float
        The objective, with your own sign if you maximize, and the largest violation of a constraint or bound.
    feasible : bool
        Whether the violation is at most `tol`.
    evaluations : int
        How many the run used, replayed ones included.
    g, h : list of float
        The values of the inequalities g <= 0 and of the equalities h = 0.
    active : list of str
        The constraints that are active.
    status, message : str
        How the run ended, as in results.csv, and any notes on the design.
    text : str
        All of this, laid out for reading.
    """

    x: list[float] | None
    names: list[str] | None
    f: float | None
    violation: float | None
    feasible: bool
    evaluations: int
    g: list[float] | None
    h: list[float] | None
    active: list[str]
    status: str
    message: str
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def solve(
    problem: Place | Problem,
    *,
    solver: str | Callable[..., Any] | None = None,
    budget: int | str | None = None,
    jobs: int | None = None,
    tol: float | None = None,
    timeout: float | None = None,
    force: bool | None = None,
    out: Place | None = None,
) -> Solution:
    """Find the best design of one problem: `dfobench solve`, with its flags as keywords.

    Each slow evaluation is on disk before the solver sees it. After an interruption, or with a larger budget, the
    same call replays those and goes on.

    Parameters
    ----------
    problem : str, path or Problem
        Such as ``"hs71"``, ``"mine.toml"``, ``"mine.py:name"``, or a `Problem`.
    solver : str or callable, default "auto"
        As for `run`, so also a function or a `functools.partial`. "auto" uses the whole budget, and
        ``"auto[stop_early=true]"`` ends once more search is unlikely to pay.
    budget : int or str, default 5000
        The evaluations allowed. ``"500n"`` means 500 for each variable.
    jobs : int, default 1
        How many evaluations are made at a time. 0 makes them in this process, for a debugger.
    tol : float, default 1e-4
        The largest violation of a constraint or bound that counts as feasible.
    timeout : float, optional
        Stop after this many seconds, with the best design so far.
    force : bool, default False
        Start afresh, and pay for every evaluation again.
    out : str or path, default "results/runs"
        The folder for the run, its evaluations and a picture of its convergence.

    Returns
    -------
    Solution
        Look at its `feasible`: finding no feasible point raises nothing.

    Examples
    --------
    >>> solution = dfobench.solve("hs21", budget=100)
    >>> solution.feasible, round(solution.f, 2)
    (True, -99.96)
    """
    from dfobench.campaign.plan import Listener
    from dfobench.campaign.settings import make_settings
    from dfobench.workflows import solve as workflow

    keywords = {
        "problem": problem,
        "solver": solver,
        "budget": budget,
        "jobs": jobs,
        "tol": tol,
        "timeout": timeout,
        "force": force,
        "out": out,
    }
    listener = Listener(warn=warn)
    result = workflow.solve(workflow.plan_solve(make_settings(keywords), listener), listener)
    return Solution(**result.fields(), text=result.text())
