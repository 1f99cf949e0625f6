"""dfobench run."""

from pathlib import Path
from typing import Any

import click

from dfobench.cli.options import jobs_option, problem_filters
from dfobench.cli.progress import showing_progress
from dfobench.cli.terminal import interruptible, tell
from dfobench.core.errors import InputError


def _refuse_against(context: click.Context, option: click.Parameter, solvers: tuple[str, ...]) -> None:
    if solvers:
        raise InputError(
            "--against goes with table, profile and report. Run your own solver without it, and then: "
            f"dfobench table --against {solvers[0]}"
        )


@click.command("run")
@click.option(
    "--suite", multiple=True, metavar="NAME|FILE", help="A suite, or a TOML file of problems. Repeatable."
)
@click.option(
    "--problem",
    multiple=True,
    metavar="NAME|FILE",
    help="Such as hs71, mine.toml, mine.py:name, cutest:HS71 or s2mpj:HS71. Repeatable.",
)
@click.option(
    "--solver",
    multiple=True,
    metavar="NAME",
    help="Such as dfl, 'dfl[q=2]', mine.py:solve or mine.toml; with a name, Ours=mine.py; "
    "a sweep, 'dfl[q={1.1,2}]'. Repeatable, and shown in this order.",
)
@click.option(
    "--feature",
    multiple=True,
    metavar="NAME",
    help="A hard condition, such as noise or 'noise[level=0.01]'; see: list features. Several add up.",
)
@problem_filters
@click.option("--config", type=Path, metavar="FILE", help="A TOML file of these settings; flags override it.")
@click.option(
    "--budget", metavar="B", help="Evaluations for a run: 5000, or 500n for 500 a variable. [default: 5000]"
)
@click.option("--tol", metavar="T", help="The largest violation that counts as feasible. [default: 1e-4]")
@click.option("--tau", metavar="T", help="The accuracy in f that counts as solved. [default: 1e-4]")
@click.option(
    "--stop-at", metavar="TAU", help="End a run once it passes at this accuracy; its status is target."
)
@click.option("--seeds", metavar="K", help="Repeat each run with the seeds 0 to K - 1. [default: 1]")
@click.option("--timeout", metavar="SECONDS", help="Kill a run after this long; its evaluations are kept.")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--trace", is_flag=True, default=None, help="Keep every evaluation, not only those that improve."
)
@click.option("--force", is_flag=True, default=None, help="Redo the runs that are already stored.")
@click.option("--out", metavar="DIR", help="The folder where runs add up. [default: results/runs]")
@click.option("--against", multiple=True, hidden=True, expose_value=False, callback=_refuse_against)
def run_command(config: Path | None, **flags: Any) -> None:
    """Run solvers on problems, and print a summary.

    Each run is stored as it ends. The same command again does only what is missing.
    """
    from dfobench.campaign.settings import make_settings
    from dfobench.workflows.run import run

    settings = make_settings(flags, config)
    again = "the same command, without --force," if settings.force else "the same command"
    advice = f"Finished runs are stored in {settings.out}; run {again} to go on."
    with interruptible(advice), showing_progress() as listener:
        finished = run(settings, listener)
    for line in finished.failures():
        tell(line)
    click.echo(finished.summary().render("text"), nl=False)
    tell(f"Results: {finished.results_file}")
    if finished.all_failed():
        raise SystemExit(1)
