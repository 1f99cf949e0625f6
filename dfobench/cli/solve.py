"""dfobench solve."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from dfobench.cli.options import OneOf
from dfobench.cli.progress import showing_progress
from dfobench.cli.terminal import interruptible, tell
from dfobench.core.errors import InputError

if TYPE_CHECKING:
    from dfobench.workflows.solve import SolveResult


@click.command("solve", short_help="Find the best design of one problem.")
@click.argument("problem")
@click.option(
    "--solver",
    metavar="NAME",
    help="As for run. auto uses the whole budget; 'auto[stop_early=true]' ends by itself. [default: auto]",
)
@click.option("--budget", metavar="B", help="Evaluations: 5000, or 500n for 500 a variable. [default: 5000]")
@click.option("--jobs", metavar="J", help="Evaluations at a time; 0 makes them in this process. [default: 1]")
@click.option("--tol", metavar="T", help="The largest violation that counts as feasible. [default: 1e-4]")
@click.option("--timeout", metavar="SECONDS", help="Stop after this long, with the best design so far.")
@click.option("--force", is_flag=True, default=None, help="Start afresh, and pay for every evaluation again.")
@click.option(
    "--out", metavar="DIR", help="Where the run and its evaluations are kept. [default: results/runs]"
)
@click.option("--format", type=OneOf(["text", "json"]), default="text", show_default=True)
def solve_command(format: str, **flags: Any) -> None:
    """Print the best feasible design of PROBLEM: a name such as hs71, mine.toml or mine.py:name.

    No slow evaluation is lost: after an interruption, or with a larger budget, the same command goes on from
    where it was. It exits with 1 if no feasible point was found.
    """
    from dfobench.campaign.settings import make_settings
    from dfobench.workflows.solve import best_so_far, plan_solve, solve

    settings = make_settings(flags)
    again = "the same command, without --force," if settings.force else "the same command"
    plan = None
    with interruptible(f"The evaluations paid for are kept in {settings.out}; run {again} to go on."):
        try:
            with showing_progress() as listener:
                plan = plan_solve(settings, listener)
                result = solve(plan, listener)
        except KeyboardInterrupt:
            with suppress(InputError):  # nothing is stored yet
                if plan and (so_far := best_so_far(plan)).design:
                    _print(so_far, format)
            raise
    _print(result, format)
    if result.picture:
        tell(f"Convergence: {result.picture}")
    if not result.is_feasible:
        raise SystemExit(1)


def _print(result: "SolveResult", format: str) -> None:
    click.echo(json.dumps(result.fields()) if format == "json" else result.text())
