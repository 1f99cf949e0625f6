"""`history`, `merge` and `remove` from Python."""

from pathlib import Path
from typing import TYPE_CHECKING

from dfobench.api import Names, Place, Solvers, Source, warn

if TYPE_CHECKING:
    from pandas import DataFrame

    from dfobench.core.record import Record


def history(
    *places: Source,
    solver: Solvers = (),
    suite: Names = (),
    problem: Names = (),
    feature: Names = (),
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    out: Place | None = None,
) -> "DataFrame":
    """The stored evaluations of runs: `dfobench export`, with its flags as keywords.

    A run keeps those that no earlier one matches or beats in both f and violation; with ``trace=True``, all.

    Parameters
    ----------
    *places : str, path or pandas.DataFrame
        What `run` returned or some of its rows, or folders of runs. The default is "results/runs".
    solver, suite, problem, feature, source, min_n, max_n, constraints, name : optional
        Only these runs, as for `profile`.
    out : str or path, optional
        Also write the command's CSV, which has all that is needed to score the runs again.

    Returns
    -------
    pandas.DataFrame
        A row for each evaluation, with its run's ``problem``, ``solver`` and ``seed``, and ``features`` if any run
        has some. ``evaluation`` is its number, from 1. ``f`` and ``violation`` are the true values at the point
        ``x1``, ``x2`` and so on. Past a problem's last variable, x is NaN.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem="hs21", solver="dfl", out="one-run")
    >>> dfobench.history(rows).head(2)
      problem solver  seed  evaluation      f  violation   x1   x2
    0    hs21    dfl     0           1 -98.96        0.0  2.0 -1.0
    1    hs21    dfl     0           3 -99.96        0.0  2.0  0.0
    """
    from pandas import concat

    from dfobench.api_frames import with_notes
    from dfobench.api_selection import filter_fields, selected
    from dfobench.workflows.export import Export
    from dfobench.workflows.results import choose_runs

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
    with selected(places, **filters) as selection:
        runs = choose_runs(selection, warn, "a history")
        evaluations = concat(map(_evaluations, runs.records()), ignore_index=True)
        if out is not None:
            Export(selection, warn).write(Path(out))
    if not any(run.features for run in runs.outlines):
        del evaluations["features"]
    notes = []
    if not all(run.traced for run in runs.outlines):
        notes.append("These are the evaluations that improved f or the violation; trace=True keeps them all.")
    return with_notes(evaluations, "Evaluations", notes)


def _evaluations(record: "Record") -> "DataFrame":
    from pandas import DataFrame

    numbers, f, violations = record.history.T
    columns = {
        "problem": record.problem,
        "solver": record.solver,
        "seed": record.seed,
        "features": record.features,
        "evaluation": numbers.astype(int),
        "f": 0.0 - f if record.maximize else f,
        "violation": violations,
    }
    if record.points is not None:
        columns |= {f"x{place}": values for place, values in enumerate(record.points.T, start=1)}
    return DataFrame(columns)


def merge(*folders: Place, out: Place) -> "DataFrame":
    """Copy all the runs of some folders into one: `dfobench merge`. Each conflict is a warning.

    Parameters
    ----------
    *folders : str or path
        The folders to read. They stay as they are.
    out : str or path
        A new folder, or one with runs to add to.

    Returns
    -------
    pandas.DataFrame
        All the runs that `out` now has, as `run` would return them.

    Examples
    --------
    >>> import dfobench
    >>> mine = dfobench.run(problem="hs21", solver="dfl", out="mine")
    >>> yours = dfobench.run(problem="hs21", solver="gps-eb", out="yours")
    >>> list(dfobench.merge("mine", "yours", out="ours").solver)
    ['dfl', 'gps-eb']
    """
    from dfobench.analysis.tables.runs import results_table
    from dfobench.api_frames import plain_frame
    from dfobench.api_selection import as_folder, each_place, mark_as_stored
    from dfobench.workflows.merge import merge as merge_workflow
    from dfobench.workflows.results import read_results
    from dfobench.workflows.scoring import Scoring
    from dfobench.workflows.selection import Selection

    target = as_folder(out)
    merged = merge_workflow(list(map(as_folder, each_place(folders))), target)
    for conflict in merged.conflicts:
        warn(f"Conflict: {conflict}")
    results = read_results(Selection([target]), warn)
    rows = plain_frame(results_table(results.comparison.records, Scoring().criterion(results)))
    mark_as_stored(rows, target, results.default_tol, results.default_tau)
    return rows


def remove(
    folder: Source,
    *,
    solver: Solvers = (),
    suite: Names = (),
    problem: Names = (),
    feature: Names = (),
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    yes: bool = False,
) -> "DataFrame":
    """Delete runs from a folder, for good: `dfobench remove`. Without `yes` it only says which.

    Parameters
    ----------
    folder : str, path or pandas.DataFrame
        A folder of runs; or rows that `run` returned, for just those runs.
    solver, suite, problem, feature, source, min_n, max_n, constraints, name : optional
        Only these runs, as for `profile`. With no filter, it is all of them.
    yes : bool, default False
        Delete them.

    Returns
    -------
    pandas.DataFrame
        For each ``solver``, the numbers of its ``runs`` and ``seeds`` that are chosen, and their ``problems``.

    Examples
    --------
    >>> import dfobench
    >>> rows = dfobench.run(problem=["hs4", "hs21"], solver=["dfl", "gps-eb"], out="two-solvers")
    >>> dfobench.remove("two-solvers", solver="gps-eb", yes=True)
       solver  runs  seeds      problems
    0  gps-eb     2      1  hs4 and hs21
    """
    from dfobench.analysis.scores.wording import counted
    from dfobench.api_frames import noted_frame
    from dfobench.api_selection import filter_fields, selected
    from dfobench.workflows import remove as workflow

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
    with selected([folder], **filters) as selection:
        removal = workflow.find_runs(selection, warn)
    chosen = removal.table()
    if yes is True:
        chosen.title = f"Deleted {counted(workflow.remove(removal), 'run')} from {removal.folder}"
        chosen.notes = []
    else:
        warn(f"Nothing was deleted. With yes=True, {chosen.title}.")
    return noted_frame(chosen)
