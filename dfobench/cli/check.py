"""dfobench check."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dfobench.cli.options import filter_options, jobs_option
from dfobench.cli.progress import showing_progress
from dfobench.cli.scoring_options import test_options
from dfobench.cli.terminal import interruptible, tell
from dfobench.papers.choosing import papers_to_check
from dfobench.papers.config import Paper

if TYPE_CHECKING:
    from dfobench.analysis.scores.verdict import Verdict


@click.command("check", short_help="Test the published numbers, or runs against a baseline.")
@click.argument("targets", nargs=-1, metavar="[PAPER]... | DIR")
@click.option("--baseline", type=Path, metavar="DIR|CSV", help="Check the runs in DIR against these.")
@click.option(
    "--max-growth", metavar="RATIO", help="With --baseline: the most that a cost may grow. [default: 1.2]"
)
@click.option(
    "--false-alarms",
    metavar="RATE",
    help="With --baseline: the most often that an unchanged random solver may fail; "
    "1 makes every change count. [default: 0.05]",
)
@test_options
@click.option("--tau", metavar="T", help="The accuracy in f that counts as solved. [default: the baseline's]")
@filter_options
@click.option("--junit", type=Path, metavar="FILE", help="Also write the verdicts as JUnit XML.")
@click.option("--fail-fast", is_flag=True, help="Stop at the first claim of a paper that is missed.")
@jobs_option
def check_command(
    targets: tuple[str, ...],
    baseline: Path | None,
    max_growth: str | None,
    false_alarms: str | None,
    test: str | None,
    by: str | None,
    tol: str | None,
    tau: str | None,
    junit: Path | None,
    fail_fast: bool,
    jobs: str | None,
    **filters: Any,
) -> None:
    """Rerun our solvers and test them against the published numbers, or test your runs against a baseline.

    \b
      dfobench check [dfl epgo merit mads funnel]
      dfobench check results/runs --baseline baseline

    Prints a line for each claim, and exits 1 if one is missed. A paper's line says whether it compares with a
    published number, a published trend or our own earlier value. Against a baseline, a miss is a problem that
    is missing, no longer solved, newly crashing, or costlier by more than --max-growth. Where the runs of
    several seeds differ, the change must also be beyond chance. The filters choose among the baseline's runs.
    """
    from dfobench.analysis.tables.verdicts import as_junit, as_summary
    from dfobench.files.writing import write_file

    if baseline is None:
        settings = {
            "max_growth": max_growth,
            "false_alarms": false_alarms,
            "test": test,
            "tol": tol,
            "tau": tau,
            "by": by,
        }
        verdicts = _check_papers(papers_to_check(targets, settings | filters), jobs, fail_fast)
    else:
        from dfobench.workflows.check import check_against_baseline, refuse_for_baseline
        from dfobench.workflows.scoring import Scoring
        from dfobench.workflows.selection import Selection

        refuse_for_baseline(len(targets), fail_fast)
        latest = Selection([Path(target) for target in targets])
        scoring = Scoring(test, tol, tau, by)
        verdicts, warnings, notes = check_against_baseline(
            latest,
            Selection([baseline], **filters),
            scoring,
            tell,
            max_growth=max_growth,
            false_alarms=false_alarms,
        )
        for remark in warnings + notes:
            tell(remark)
        for solver, of_solver in verdicts.items():
            _print_verdicts(solver, of_solver)

    if junit:
        write_file(junit, as_junit(verdicts))
    every_verdict = [verdict for group in verdicts.values() for verdict in group]
    click.echo(as_summary(every_verdict))
    if not all(verdict.holds for verdict in every_verdict):
        raise SystemExit(1)


def _check_papers(papers: list[Paper], jobs: str | None, fail_fast: bool) -> dict[str, list["Verdict"]]:
    """Each paper's verdicts are printed as soon as they are known, since the next may take minutes."""
    from dfobench.papers import reproduction

    verdicts = {}
    with interruptible("Nothing is kept of a check."):
        for paper in papers:
            with showing_progress() as listener:
                verdicts[paper.name] = reproduction.check(paper, listener, jobs, fail_fast)
            _print_verdicts(paper.name, verdicts[paper.name])
            if fail_fast and not verdicts[paper.name][-1].holds:
                tell("Stopped at the first miss: any later claims were not tested.")
                break
    return verdicts


def _print_verdicts(subject: str, verdicts: list["Verdict"]) -> None:
    from dfobench.analysis.tables.verdicts import as_line

    for verdict in verdicts:
        click.echo(as_line(subject, verdict))
