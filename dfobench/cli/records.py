"""dfobench log and dfobench export."""

from pathlib import Path
from typing import Any

import click

from dfobench.cli.options import filter_options, places_argument
from dfobench.cli.terminal import tell


@click.command("log", short_help="Print each run's ending, provenance and output.")
@places_argument("[DIR]...")
@filter_options
def log_command(**selected: Any) -> None:
    """Print each run's ending, point, provenance, and what its solver printed."""
    from dfobench.workflows.log import log
    from dfobench.workflows.selection import Selection

    for entry in log(Selection(**selected), tell):
        click.echo(entry)


@click.command("export", short_help="Give the stored evaluations as CSV.")
@places_argument("[DIR]...")
@filter_options
@click.option("--out", type=Path, metavar="FILE", help="[default: standard output]")
def export_command(out: Path | None, **selected: Any) -> None:
    """Give the stored evaluations as CSV: a row for each, with its true f, violation and x.

    A run keeps those that no earlier one matches or beats in both f and violation; with run --trace, all.
    table, profile and report read the file as they would its folder.
    """
    from dfobench.workflows.export import Export
    from dfobench.workflows.selection import Selection

    exported = Export(Selection(**selected), tell)
    if out:
        exported.write(out)
        click.echo(out)
    else:
        for piece in exported.csv():
            click.echo(piece, nl=False)
    if not exported.complete:
        tell("These are the evaluations that improved f or the violation; run --trace keeps them all.")
