"""dfobench reference."""

import click

from dfobench.cli.options import format_option
from dfobench.cli.terminal import interruptible
from dfobench.core.errors import InputError


@click.command("reference", short_help="List the runs that --against adds; check or remake them.")
@click.argument("solvers", nargs=-1, metavar="[SOLVER]...")
@click.option("--check", is_flag=True, help="Run a sample again, and exit 1 if it differs.")
@click.option("--remake", is_flag=True, help="Run them all again, and rewrite the files in this checkout.")
@format_option
def reference_command(solvers: tuple[str, ...], check: bool, remake: bool, format: str) -> None:
    """List the reference runs that ship with dfobench, by default of all solvers.

    table, profile and report add them to yours with --against.
    """
    if check and remake:
        raise InputError("give --check or --remake, not both")
    if check:
        _check(solvers)
    elif remake:
        _remake(solvers)
    else:
        from dfobench.workflows.reference.listing import reference_table

        click.echo(reference_table(solvers).render(format), nl=False)


def _check(solvers: tuple[str, ...]) -> None:
    from dfobench.workflows.reference.checking import check_reference_runs

    missed = []
    for finding in check_reference_runs(solvers):
        click.echo(str(finding))
        if finding.mark == "MISS":
            missed.append(finding.solver)
    if missed:
        click.echo(f"If the change is meant, run: dfobench reference --remake {' '.join(missed)}")
        raise SystemExit(1)


def _remake(solvers: tuple[str, ...]) -> None:
    from dfobench.cli.progress import showing_progress
    from dfobench.workflows.reference.making import remake

    with interruptible("The same command goes on from here."), showing_progress() as listener:
        paths = list(remake(solvers, listener))
    for path in paths:
        click.echo(path)
