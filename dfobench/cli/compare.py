"""dfobench table and dfobench profile."""

from pathlib import Path

import click

from dfobench.cli.shared import OneOf, format_option, options, problem_filter, solver_filter, tell

_stored_runs = options(
    click.argument("places", nargs=-1, type=Path, metavar="[DIR]..."),
    solver_filter,
    problem_filter,
    click.option(
        "--tol", metavar="T", help="The largest feasible violation. [default: that of the last run]"
    ),
)


@click.command()
@_stored_runs
@click.option(
    "--tau", metavar="T", help="The accuracy in f that counts as solved. [default: that of the last run]"
)
@click.option(
    "--kind",
    type=OneOf(["runs", "summary", "costs"]),
    help="A row for each run, for each solver, or for each problem. [default: runs, then summary]",
)
@format_option
def table(
    places: tuple[Path, ...],
    solvers: tuple[str, ...],
    problems: tuple[str, ...],
    tol: str | None,
    tau: str | None,
    kind: str | None,
    format: str,
) -> None:
    """Print stored runs as a table. DIR defaults to results/runs."""
    from dfobench.analysis import results
    from dfobench.workflows.loading import load

    loaded = load(places, solvers, problems)
    records, criterion = loaded.records, loaded.criterion(tol, tau)
    makers = {
        "runs": lambda: (results.results_table if format == "csv" else results.runs_table)(
            records, criterion
        ),
        "summary": lambda: results.summary_table(records, criterion, criterion.solved_at(records)),
        "costs": lambda: results.costs_table(records, criterion),
    }
    kinds = [kind] if kind else ["runs"] if format == "csv" else ["runs", "summary"]
    click.echo("\n".join(makers[name]().render(format) for name in kinds), nl=False)
    if format == "csv":
        tell(f"Solved: {criterion}.")


@click.command()
@_stored_runs
@click.option(
    "--tau", "taus", multiple=True, metavar="T", help="The accuracy in f; a panel for each one given."
)
@click.option(
    "--kind", "kinds", multiple=True, type=OneOf(["performance", "data", "convergence"]),
    help="Repeatable. [default: performance and data]",
)  # fmt: skip
@click.option("--format", "formats", multiple=True, type=OneOf(["png", "pdf", "svg"]), help="[default: png]")
@click.option("--out", type=Path, metavar="DIR", help="Where to write. [default: the first DIR]")
def profile(
    places: tuple[Path, ...],
    solvers: tuple[str, ...],
    problems: tuple[str, ...],
    tol: str | None,
    taus: tuple[str, ...],
    kinds: tuple[str, ...],
    formats: tuple[str, ...],
    out: Path | None,
) -> None:
    """Draw profiles, each with a CSV of its curves. DIR defaults to results/runs."""
    from dfobench.campaign.settings import DEFAULT_FOLDER
    from dfobench.workflows import profiling
    from dfobench.workflows.loading import load

    loaded = load(places, solvers, problems)
    drawings, notes = profiling.draw(loaded, kinds, [loaded.criterion(tol, tau) for tau in taus or [None]])
    for note in notes:
        tell(note)
    for path in profiling.save(
        drawings, out or (places[0] if places else DEFAULT_FOLDER), formats or ["png"]
    ):
        click.echo(path)
