"""dfobench merge and dfobench remove."""

from pathlib import Path
from typing import Any

import click

from dfobench.cli.options import filter_options
from dfobench.cli.terminal import tell


@click.command("merge", short_help="Join folders of runs into one.")
@click.argument("folders", nargs=-1, required=True, type=Path, metavar="DIR...")
@click.option(
    "--out", required=True, type=Path, metavar="DIR", help="A new folder, or one with runs to add to."
)
def merge_command(folders: tuple[Path, ...], out: Path) -> None:
    """Copy all the runs of these folders into one, and name each conflict. The folders stay as they are."""
    from dfobench.analysis.scores.wording import counted
    from dfobench.workflows.merge import merge

    merged = merge(folders, out)
    for conflict in merged.conflicts:
        tell(f"Conflict: {conflict}")
    click.echo(f"Added {counted(merged.added, 'run')}; the folder now has {merged.runs}.")
    tell(f"Results: {merged.results_file}")


@click.command("remove", short_help="Delete runs from a folder.")
@click.argument("folder", type=Path, metavar="DIR")
@filter_options
@click.option("--yes", is_flag=True, help="Do not ask first.")
def remove_command(folder: Path, yes: bool, **filters: Any) -> None:
    """Say which runs pass the filters, ask, and delete them for good. With no filter, that is all of them."""
    from dfobench.analysis.scores.wording import counted
    from dfobench.workflows.remove import find_runs, remove
    from dfobench.workflows.selection import Selection

    removal = find_runs(Selection([folder], **filters), tell)
    click.echo(removal.table().render("text"), nl=False)
    if not yes and not _is_confirmed():
        tell("Nothing was deleted. Answer y, or give --yes.")
        raise SystemExit(1)
    click.echo(f"Deleted {counted(remove(removal), 'run')}.")


def _is_confirmed() -> bool:
    try:
        return click.confirm("Delete them?", err=True)
    except click.Abort:  # Ctrl-C, or no input to read, as in a script
        click.echo(err=True)
        return False
