"""`table` and `report` from Python."""

from pathlib import Path
from typing import Any

from dfobench.api import Names, Place, Solvers, Source, warn


def table(
    *places: Source,
    kind: str | None = None,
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
    tau: float | None = None,
    tol: float | None = None,
    by: str | None = None,
    format: str | None = None,
) -> Any:
    """Results as a table: `dfobench table`, with its flags as keywords.

    Each reason why the numbers may mislead is a warning, and is among the table's notes.

    Parameters
    ----------
    *places : str, path or pandas.DataFrame
        As for `profile`: what `run` returned, folders, or files. The default is "results/runs".
    kind : str, optional
        - "runs": a row for each run, with the columns that `run` returns. It is the default for stored runs.
        - "summary": for each solver, its counts and medians.
        - "costs": for each problem, the evaluations that each solver needed; inf if it did not solve it, and NaN
          if it was not run. It is the default where there is a file of costs.
        - "ranking": the solvers by the ``area`` under their data profiles, with its interval.
        - "pairs": for each pair of solvers, the ``difference`` in that area, its paired 95% interval from ``low``
          to ``high``, and ``p``, corrected for the number of pairs.
    against, budget : optional
        Reference runs to add, and the evaluations to compare up to, as for `profile`.
    solver, suite, problem, feature, source, min_n, max_n, constraints, name : optional
        Only these runs, as for `profile`.
    test, tau, tol, by : optional
        What counts as solved, as for `profile`, but with one tau.
    format : {"text", "md", "csv", "latex"}, optional
        Return what the command prints in this format, and not a DataFrame.

    Returns
    -------
    pandas.DataFrame, or str with a `format`
        The DataFrame has the columns of the CSV. A notebook shows its title and notes, which are in its ``attrs``.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem=["hs4", "hs21"], solver=["dfl", "gps-eb"], out="two-solvers")
    >>> dfobench.table(rows, kind="costs", solver={"DFL": "dfl", "GPS": "gps-eb"})
      problem  n  me  mi  DFL  GPS
    0     hs4  2   0   0    5    7
    1    hs21  2   0   1    3   22
    """
    from dfobench.api_frames import noted_frame
    from dfobench.api_selection import filter_fields, scoring_for, selected, solver_labels
    from dfobench.workflows.choices import TABLE_FORMATS, TABLE_KINDS
    from dfobench.workflows.scoring import Scoring, checked_choice
    from dfobench.workflows.table import table as table_workflow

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
    if kind is not None:
        kind = checked_choice("kind", kind, TABLE_KINDS)
    if format is not None:
        format = checked_choice("format", format, TABLE_FORMATS)
    as_data = format in (None, "csv")
    scoring = scoring_for(places, Scoring(test, tol, tau, by))
    with selected(places, against=solver_labels(against, "against"), budget=budget, **filters) as selection:
        made = table_workflow(selection, scoring, warn, kind=kind, as_data=as_data)

    last = made.tables[-1]
    for caveat in last.caveats:
        warn(str(caveat))
    if format is not None:
        return made.render(format)
    return noted_frame(last, first_notes=[] if last.notes else [f"Solved: {made.test}."])


def report(
    *places: Source,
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
    tau: float | None = None,
    tol: float | None = None,
    by: str | None = None,
    out: Place | None = None,
) -> Path:
    """Write one HTML file with the ranking, the profiles, each problem, the failures and the provenance.

    It is `dfobench report`, with its flags as keywords. The reasons why its numbers may mislead are at its top.

    Parameters
    ----------
    *places : str, path or pandas.DataFrame
        As for `profile`: what `run` returned, folders, or files. The default is "results/runs".
    against, budget : optional
        Reference runs to add, and the evaluations to compare up to, as for `profile`.
    solver, suite, problem, feature, source, min_n, max_n, constraints, name : optional
        Only these runs, as for `profile`.
    test, tau, tol, by : optional
        What counts as solved, as for `profile`, but with one tau.
    out : str or path, optional
        The file to write. The default is report.html in the first folder.

    Returns
    -------
    pathlib.Path
        The file.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem="hs21", solver="dfl", out="one-run")
    >>> dfobench.report(rows).name
    'report.html'
    """
    from dfobench.api_selection import filter_fields, scoring_for, selected, solver_labels
    from dfobench.workflows.report import report as report_workflow
    from dfobench.workflows.scoring import Scoring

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
    scoring = scoring_for(places, Scoring(test, tol, tau, by))
    with selected(places, against=solver_labels(against, "against"), budget=budget, **filters) as selection:
        return report_workflow(selection, scoring, warn, out=None if out is None else Path(out))
