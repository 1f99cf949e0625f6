"""dfobench table, dfobench profile and dfobench report."""

import sys
from pathlib import Path
from typing import Any

import click

from dfobench.cli.options import OneOf, format_option, selection_options
from dfobench.cli.scoring_options import cost_options, profile_test_options, test_options
from dfobench.cli.terminal import tell
from dfobench.workflows.choices import FIGURE_FORMATS, PROFILE_KINDS, TABLE_KINDS

_tau_option = click.option(
    "--tau", metavar="T", help="The accuracy in f that counts as solved. [default: that of the last run]"
)


@click.command("table", short_help="Print results as a table.")
@selection_options("[DIR|CSV]...")
@test_options
@_tau_option
@click.option(
    "--kind",
    type=OneOf(TABLE_KINDS),
    help="A row for each run, each solver or each problem; the solvers ranked; or each pair of them tested. "
    "[default: runs, then summary]",
)
@format_option
def table_command(
    tol: str | None,
    tau: str | None,
    test: str | None,
    by: str | None,
    kind: str | None,
    format: str,
    **selected: Any,
) -> None:
    """Print stored runs, or results from elsewhere, as a table. DIR defaults to results/runs.

    A CSV has a cost for each run, or a row for each evaluation. Name a history file of NOMAD as
    'history.txt[problem=hs71,solver=NOMAD]'.
    """
    from dfobench.workflows.scoring import Scoring
    from dfobench.workflows.selection import Selection
    from dfobench.workflows.table import table

    as_csv = format == "csv"
    made = table(Selection(**selected), Scoring(test, tol, tau, by), tell, kind=kind, as_data=as_csv)
    click.echo(made.render(format), nl=False)
    if as_csv:  # which has no room for the caveats or the test
        for caveat in made.tables[-1].caveats:
            tell(str(caveat))
        tell(f"Solved: {made.test}.")


@click.command("profile", short_help="Draw profiles, and rank the solvers.")
@selection_options("[DIR|CSV]...")
@profile_test_options
@click.option(
    "--tau", "taus", multiple=True, metavar="T", help="The accuracy in f; a panel for each one given."
)
@cost_options
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=OneOf(PROFILE_KINDS),
    help="Repeatable. [default: performance and data]",
)
@click.option("--format", "formats", multiple=True, type=OneOf(FIGURE_FORMATS), help="[default: png]")
@click.option(
    "--width",
    metavar="column|page|LENGTH",
    help="Size the figures for a journal: column, page, or a length such as 84mm or 3.3in.",
)
@click.option(
    "--out", type=Path, metavar="DIR", help="Where to write. [default: the first DIR, or else here]"
)
def profile_command(
    tol: str | None,
    taus: tuple[str, ...],
    test: str | None,
    by: tuple[str, ...],
    cost: str | None,
    evaluation_seconds: str | None,
    kinds: tuple[str, ...],
    formats: tuple[str, ...],
    width: str | None,
    out: Path | None,
    **selected: Any,
) -> None:
    """Draw profiles, each with a CSV of its curves, and rank the solvers. DIR defaults to results/runs."""
    from dfobench.workflows.profile import profile, save_profiles
    from dfobench.workflows.scoring import Scoring
    from dfobench.workflows.selection import Selection

    selection = Selection(**selected)
    scorings = [
        Scoring(test, tol, tau, one_by, cost, evaluation_seconds)
        for one_by in dict.fromkeys(by or [None])
        for tau in taus or [None]
    ]
    profiles = profile(selection, scorings, tell, kinds=kinds, width=width)
    paths = save_profiles(profiles, out or selection.output_folder(), formats or ["png"], selection)
    # A ranking has the caveats under it, so on a terminal they would be seen twice.
    if not (profiles.rankings and sys.stdout.isatty()):
        for caveat in profiles.caveats:
            tell(str(caveat))
    for ranking in profiles.rankings.values():
        click.echo(ranking.render("text"))
    for path in paths:
        click.echo(path)


@click.command("report", short_help="Write one HTML report.")
@selection_options("[DIR|CSV]...")
@test_options
@_tau_option
@click.option("--out", type=Path, metavar="FILE", help="[default: report.html in the first DIR]")
def report_command(
    tol: str | None, tau: str | None, test: str | None, by: str | None, out: Path | None, **selected: Any
) -> None:
    """Write one HTML file with the ranking, the profiles, each problem, the failures and the provenance.

    It needs no network. DIR defaults to results/runs.
    """
    from dfobench.workflows.report import report
    from dfobench.workflows.scoring import Scoring
    from dfobench.workflows.selection import Selection

    path = report(Selection(**selected), Scoring(test, tol, tau, by), tell, out=out)
    click.echo(path)
