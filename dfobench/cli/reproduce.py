"""dfobench reproduce."""

from pathlib import Path

import click

from dfobench.analysis.tables.wrapping import wrapped
from dfobench.cli.options import OneOf, jobs_option
from dfobench.cli.progress import showing_progress
from dfobench.cli.terminal import interruptible
from dfobench.core.errors import InputError, unknown
from dfobench.papers.config import PAPERS, Experiment, Paper


@click.command("reproduce", short_help="Remake a paper's tables and figures.")
@click.argument("paper", type=OneOf([*PAPERS, "all"]))
@click.option("--full", is_flag=True, help="At the paper's own size, which can take many hours. It resumes.")
@click.option(
    "--except",
    "kept_small",
    multiple=True,
    metavar="EXPERIMENT",
    help="With --full, keep this experiment at its default size. Repeatable.",
)
@click.option(
    "--size",
    "size_texts",
    multiple=True,
    metavar="EXPERIMENT:KEY=N,...",
    help="Run this experiment at the paper's size, but with this budget, starts or seeds. Repeatable.",
)
@click.option(
    "--styrene",
    type=click.Path(exists=True, dir_okay=False, executable=True, path_type=Path),
    metavar="FILE",
    help="Your STYRENE program, for Figure 11 of mads.",
)
@click.option(
    "--format", "formats", multiple=True, type=OneOf(["png", "pdf", "svg"]), help="Of figures, besides png."
)
@jobs_option
@click.option(
    "--out",
    type=Path,
    default="results/reproduced",
    show_default=True,
    metavar="DIR",
    help="Each paper gets a folder here.",
)
def reproduce_command(
    paper: str,
    full: bool,
    kept_small: tuple[str, ...],
    size_texts: tuple[str, ...],
    styrene: Path | None,
    formats: tuple[str, ...],
    jobs: str | None,
    out: Path,
) -> None:
    """Run a paper's experiments, and write its tables and figures with ours beside the published ones.

    Without --full a paper takes at most 10 minutes on 2 cores; a table says where its runs are smaller.
    """
    from dfobench.papers import reproduction
    from dfobench.papers.sizes import parse_sizes, size_flags

    names = PAPERS if paper == "all" else [paper]
    papers = [Paper.named(name) for name in names]
    _check_experiment_names(kept_small, papers)
    own_sizes = parse_sizes(size_texts, papers)
    for name in kept_small:
        if name in own_sizes:
            raise InputError(f"--except and --size both set the size of {name}; give one of them")
    programs = {"styrene": styrene.resolve()} if styrene else {}
    with interruptible(f"Finished runs are stored in {out}; run the same command to go on."):
        for one in papers:
            experiments = one.experiments("full" if full else "default", kept_small, own_sizes)
            command = _command_line(one, experiments, full, kept_small, programs)
            command = " ".join([command, *size_flags(own_sizes, one)])
            with showing_progress() as listener:
                findings = reproduction.reproduce(
                    one,
                    experiments,
                    out / one.name,
                    listener,
                    jobs=jobs,
                    programs=programs,
                    formats=formats,
                    command=command,
                )
            click.echo(wrapped(one.config["title"]))
            for finding in findings:
                click.echo(wrapped(finding, indent=2))


def _check_experiment_names(names: tuple[str, ...], papers: list[Paper]) -> None:
    known = [name for paper in papers for name in paper.config["experiment"]]
    for name in names:
        if name not in known:
            raise unknown("experiment", name, known)


def _command_line(
    paper: Paper,
    experiments: list[Experiment],
    full: bool,
    kept_small: tuple[str, ...],
    programs: dict[str, Path],
) -> str:
    """The command that remakes this paper's outputs, for its README. It has none of the user's paths."""
    words = ["dfobench reproduce", paper.name]
    if full:
        words.append("--full")
        words += [
            f"--except {experiment.name}" for experiment in experiments if experiment.name in kept_small
        ]
    needed = {experiment.needs for experiment in experiments}
    words += [f"--{program} FILE" for program in programs if program in needed]
    return " ".join(words)
