"""`profile` from Python."""

from base64 import b64encode
from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dfobench.api import Names, Place, Solvers, Source, as_list, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

NOTEBOOK_DPI = 100


class Profile(NamedTuple):
    """One figure of `dfobench.profile`, with its numbers. A notebook shows the figure.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        Save it with ``figure.savefig(path)``, or change it through ``figure.axes``.
    curves : pandas.DataFrame
        What is drawn. A performance, data or accuracy profile has a row for each step of each curve:

        - ``solver``: its label.
        - ``tau``: the accuracy of the panel. It is missing in an accuracy profile, and for costs from a CSV.
        - ``x``: the ratio to the best solver's cost; the cost in units of n + 1, or in seconds; or the digits
          of accuracy.
        - ``share``: the share of the problems solved at x, from 0 to 1; the mean over the seeds.

        A log-ratio profile has a row for each ``problem``, ``seed`` and ``tau``. Its ``log2_ratio`` is of the
        cost of the solver ``first`` to that of ``second``. A convergence plot has a row for each
        ``problem``, ``solver`` and count of ``evaluations``, with the ``mean``, ``min`` and ``max`` of the best
        feasible f over the ``feasible_seeds``, out of ``seeds``. The figure shows its distance from ``f_ref``.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem="hs21", solver="dfl", out="one-run")
    >>> figure, curves = dfobench.profile(rows, kind="data")["data"]
    >>> figure.savefig("data.pdf")
    >>> float(curves["share"].max())
    1.0
    """

    figure: "Figure"
    curves: "DataFrame"

    def _repr_png_(self) -> bytes:
        return _png(self.figure)


class Profiles(dict[str, Profile]):
    """What `profile` returns. Its docstring explains `rankings` and `bands`."""

    def __init__(self) -> None:
        super().__init__()
        self.rankings: dict[str, DataFrame] = {}
        self.bands: dict[str, DataFrame] = {}

    def _repr_html_(self) -> str:
        parts = []
        for name, one in self.items():
            image = b64encode(_png(one.figure)).decode()
            parts.append(f'<img alt="{escape(name)}" src="data:image/png;base64,{image}">')
        parts += [ranking._repr_html_() or "" for ranking in self.rankings.values()]
        return "\n".join(parts)


def profile(
    *places: Source,
    kind: Names = (),
    against: Solvers = (),
    budget: int | str | None = None,
    solver: Solvers = (),
    suite: Names = (),
    problem: Names = (),
    feature: Names = (),
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    test: str | None = None,
    tau: float | Sequence[float] = (),
    tol: float | None = None,
    by: Names | None = None,
    cost: str | None = None,
    evaluation_seconds: float | None = None,
    width: str | float | None = None,
    out: Place | None = None,
    format: Names = "png",
) -> Profiles:
    """Draw profiles of stored runs: `dfobench profile`, with its flags as keywords.

    Solvers are compared on the problems and seeds that they all ran. Each reason why a figure may mislead,
    such as problems left out, failed runs or unequal budgets, is a warning, and is written under the figure.

    Parameters
    ----------
    *places : str, path or pandas.DataFrame
        What `run` returned, or some of its rows; folders of runs; CSV files or DataFrames of costs or of
        evaluations; and NOMAD's history files, as ``"history.txt[problem=hs71,solver=NOMAD]"``. The default is
        "results/runs".
    kind : str or list of str, default ["performance", "data"]
        - "performance": the share of problems solved within x times the best solver's cost.
        - "data": the share solved within x (n + 1) evaluations, or within x seconds.
        - "accuracy": the share solved to x digits by the end of the budget.
        - "log-ratio": for two solvers, log2 of the ratio of their costs on each problem.
        - "convergence": the error in the best feasible f against evaluations, with a panel for each problem.
    against : str, list of str or dict, optional
        Add the reference runs of these solvers, or of "all". ``dfobench.listing("reference")`` has them.
    budget : int or str, optional
        Compare only up to this many evaluations. ``"100n"`` means 100 for each variable.
    solver : str, list of str or dict, optional
        Only these solvers, in this order. A dict, here and in `against`, goes from the name to show to the label.
    suite, problem : str or list of str, optional
        Only the problems of these suites, and these problems.
    feature : str or list of str, optional
        Only the runs with exactly these features; "none" for the plain runs.
    source, min_n, max_n, constraints, name : optional
        Only the problems that pass these filters, as for `run`.
    test : {"default", "more-wild", "merit"}, optional
        When a run has solved its problem: near the best known value, by the test of Moré and Wild, or by the
        merit function of OptiProfiler.
    tau : float or list of float, optional
        The accuracy in f that counts as solved. Several values, up to 16, give a panel each. The default is
        that of the `run` that gave the first place's rows, or of the latest `run` in the first folder.
    tol : float, optional
        The largest violation that counts as feasible. Its default is found as that of `tau` is.
    by : {"history", "returned"} or a list of both, default "history"
        Test each evaluation of a run; or only the point that its solver returned, at the cost of the whole run.
        With both, the keys of the returned point's figures and rankings end in "-returned".
    cost : {"evaluations", "seconds"}, default "evaluations"
        What the solvers are compared by. Seconds are the measured wall time.
    evaluation_seconds : float, default 0
        With ``cost="seconds"``, add this to the time of each evaluation, as for a simulation of that speed.
    width : str or float, optional
        Size the figures for a journal: "column", "page", a length such as "84mm", or a number of inches.
    out : str or path, optional
        A folder for the figures, a CSV of each one's curves, and the ranking. Without it nothing is written.
    format : str or list of str, default "png"
        The figures' formats in `out`: "png", "pdf" or "svg".

    Returns
    -------
    dict of str to Profile
        For each kind, its ``figure`` and its ``curves``; `Profile` explains their columns. If the runs have
        several sets of features, each set has its own profiles, with keys that end in the features. Convergence
        plots hold up to 16 problems each, under the keys "convergence", "convergence-2" and so on.

        A notebook shows the figures and the ranking. The dict has two attributes, each a dict of DataFrames:
        ``rankings`` has one for each tau, and ``bands`` has the range of the seeds for each figure that shades it.

    Raises
    ------
    InputError
        For an unknown name, a bad value, or a place that holds no results.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem=["hs4", "hs21"], solver=["dfl", "gps-eb"], out="two-solvers")
    >>> profiles = dfobench.profile(rows, tau=[1e-2, 1e-6])
    >>> list(profiles), list(profiles.rankings)
    (['performance', 'data'], ['ranking-0.01', 'ranking-1e-06'])
    >>> profiles["performance"].figure.savefig("performance.pdf")
    """
    from dfobench.api_frames import noted_frame, plain_frame
    from dfobench.api_selection import filter_fields, scoring_for, selected, solver_labels
    from dfobench.workflows.choices import FIGURE_FORMATS, PROFILE_KINDS, SCORED_BY
    from dfobench.workflows.profile import profile as profile_workflow
    from dfobench.workflows.profile import save_profiles
    from dfobench.workflows.scoring import Scoring, checked_choice

    filters = filter_fields(
        solver=solver,
        suite=suite,
        problem=problem,
        feature=feature,
        source=source,
        min_n=min_n,
        max_n=max_n,
        constraints=constraints,
        name=name,
    )
    kinds = [checked_choice("kind", one, PROFILE_KINDS) for one in as_list(kind)]
    formats = [checked_choice("format", one, FIGURE_FORMATS) for one in as_list(format)]
    scored_by = dict.fromkeys(checked_choice("value of by", one, SCORED_BY) for one in as_list(by))
    scorings = [
        scoring_for(places, Scoring(test, tol, one_tau, one_by, cost, evaluation_seconds))
        for one_by in scored_by or [None]
        for one_tau in as_list(tau) or [None]
    ]
    with selected(places, against=solver_labels(against, "against"), budget=budget, **filters) as selection:
        drawn = profile_workflow(selection, scorings, warn, kinds=kinds, width=width)
    for caveat in drawn.caveats:
        warn(str(caveat))

    profiles = Profiles()
    for key, drawing in drawn.drawings.items():
        # Without this, a notebook shows a figure only once pyplot has been used.
        vars(drawing.figure)["_repr_png_"] = partial(_png, drawing.figure)
        profiles[key] = Profile(drawing.figure, plain_frame(drawing.table))
        if drawing.bands:
            profiles.bands[key] = plain_frame(drawing.bands)
    profiles.rankings = {key: noted_frame(ranking) for key, ranking in drawn.rankings.items()}
    if out is not None:
        save_profiles(drawn, Path(out), formats, selection)
    return profiles


def _png(figure: "Figure") -> bytes:
    from dfobench.analysis.plots.style import render

    return render(figure, "png", dpi=NOTEBOOK_DPI)
