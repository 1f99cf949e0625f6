"""`check` from Python."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dfobench.api import Names, Place, Solvers, Source, warn
from dfobench.core.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from dfobench.analysis.scores.verdict import Verdict


def check(
    *targets: Source,
    baseline: "Source | None" = None,
    max_growth: float | None = None,
    false_alarms: float | None = None,
    test: str | None = None,
    tau: float | None = None,
    tol: float | None = None,
    by: str | None = None,
    solver: Solvers = (),
    suite: Names = (),
    problem: Names = (),
    feature: Names = (),
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    junit: Place | None = None,
    fail_fast: bool = False,
    jobs: int | None = None,
) -> "DataFrame":
    """Test your runs against a baseline, or our solvers against the papers: `dfobench check`.

    A miss raises nothing. In a test, write ``assert dfobench.check(...).holds.all()``.

    Parameters
    ----------
    *targets : str, path or pandas.DataFrame
        With `baseline`: the runs to check, as a folder, a file or what `run` returned; by default "results/runs".
        Without it: the papers whose experiments are run again, such as "dfl"; by default all five.
    baseline : str, path or pandas.DataFrame, optional
        The runs that they must be no worse than.
    max_growth : float, default 1.2
        The factor by which a cost may grow.
    false_alarms : float, default 0.05
        The most often that an unchanged solver may fail, where its runs depend on the seed. With 1, every
        change counts.
    test, tau, tol, by : optional
        What counts as solved, as for `profile`. The default tolerances are the baseline's.
    solver, suite, problem, feature, source, min_n, max_n, constraints, name : optional
        Only these runs of the baseline, as for `profile`.
    junit : str or path, optional
        Also write the verdicts to this file, as JUnit XML.
    fail_fast : bool, default False
        Stop at the first claim of a paper that is missed.
    jobs : int, optional
        The number of worker processes for a paper's runs, as for `run`.

    Returns
    -------
    pandas.DataFrame
        A row for each claim: its ``solver`` or ``paper``, the ``claim``, whether it ``holds``, and the ``detail``.
        A paper's claims also have their ``kind``, and say if they pin a ``known`` difference from the paper.
        Its ``attrs["notes"]`` give the test, the rate of false alarms, and the reasons why a verdict may mislead.

    Examples
    --------
    >>> import dfobench
    >>> before = dfobench.run(problem=["hs4", "hs21"], solver="dfl", out="before")
    >>> after = dfobench.run(problem=["hs4", "hs21"], solver="dfl", out="after")
    >>> dfobench.check(after, baseline=before)
      solver claim  holds         detail
    0    dfl   hs4   True  cost 5, was 5
    1    dfl  hs21   True  cost 3, was 3
    """
    from dfobench.analysis.tables.verdicts import as_junit
    from dfobench.api_selection import filter_fields, scoring_for, selected
    from dfobench.files.writing import write_file
    from dfobench.workflows.check import check_against_baseline, refuse_for_baseline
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
    scoring = Scoring(test, tol, tau, by)
    if baseline is None:
        settings = {"max_growth": max_growth, "false_alarms": false_alarms} | scoring._asdict() | filters
        verdicts = _check_papers(targets, settings, jobs, fail_fast)
        frame = _frame(verdicts, ["paper", "claim", "holds", "detail", "kind", "known"], notes=[])
    else:
        refuse_for_baseline(len(targets), fail_fast)
        scoring = scoring_for([baseline], scoring)
        with selected(targets) as latest, selected([baseline], **filters) as earlier:
            verdicts, warnings, notes = check_against_baseline(
                latest, earlier, scoring, warn, max_growth=max_growth, false_alarms=false_alarms
            )
        for warning in warnings:
            warn(warning)
        frame = _frame(verdicts, ["solver", "claim", "holds", "detail"], notes + warnings)
    if junit is not None:
        write_file(Path(junit), as_junit(verdicts))
    return frame


def _check_papers(
    targets: Sequence[Source], settings: dict[str, Any], jobs: int | None, fail_fast: bool
) -> dict[str, list["Verdict"]]:
    from dfobench.campaign.plan import Listener
    from dfobench.papers import reproduction
    from dfobench.papers.choosing import papers_to_check

    names = [os.fspath(target) for target in targets if isinstance(target, str | os.PathLike)]
    if len(names) < len(targets):
        raise InputError("to check runs, name those to compare them with: baseline=...")
    workers = None if jobs is None else str(jobs)
    verdicts = {}
    for paper in papers_to_check(names, settings):
        verdicts[paper.name] = reproduction.check(paper, Listener(warn=warn), workers, fail_fast)
        if fail_fast and not verdicts[paper.name][-1].holds:
            warn("Stopped at the first miss: any later claims were not tested.")
            break
    return verdicts


def _frame(verdicts: dict[str, list["Verdict"]], columns: list[str], notes: list[str]) -> "DataFrame":
    """The first column is for the keys of `verdicts`."""
    from dfobench.analysis.tables.table import Table
    from dfobench.analysis.tables.verdicts import as_summary
    from dfobench.api_frames import noted_frame

    rows = [
        verdict._asdict() | {columns[0]: subject, "claim": verdict.name}
        for subject, own in verdicts.items()
        for verdict in own
    ]
    title = as_summary([verdict for own in verdicts.values() for verdict in own])
    return noted_frame(Table.from_dicts(columns, rows, title, notes))
