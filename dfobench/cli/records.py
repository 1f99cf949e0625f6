"""dfobench log."""

import json
from pathlib import Path

import click

from dfobench.cli.shared import problem_filter, solver_filter


@click.command()
@click.argument("places", nargs=-1, type=Path, metavar="[DIR]...")
@problem_filter
@solver_filter
def log(places: tuple[Path, ...], problems: tuple[str, ...], solvers: tuple[str, ...]) -> None:
    """Print each run's ending, point, provenance, and what its solver printed."""
    from dfobench.workflows.loading import load

    for record in load(places, solvers, problems, details=True).records:
        click.echo(
            f"== {record.problem}, {record.solver}, seed {record.seed}: {record.status} {record.message}"
        )
        if record.x is not None:
            click.echo(f"returned: {record.x.tolist()}")
        click.echo(f"provenance: {json.dumps(record.provenance)}\n{record.log}")
