"""dfobench list and dfobench show."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from dfobench.cli.shared import OneOf, format_option
from dfobench.core.errors import InputError, describe

if TYPE_CHECKING:
    from dfobench.analysis.tables import Table
    from dfobench.core.problem import Problem


@click.command("list")
@click.argument("what", type=OneOf(["suites", "problems", "solvers"]))
@click.option(
    "--suite", multiple=True, metavar="NAME|FILE", help="List only this suite's problems. Repeatable."
)
@format_option
def list_command(what: str, suite: tuple[str, ...], format: str) -> None:
    """List the suites, the problems or the solvers."""
    table = _problems(suite) if what == "problems" else _suites() if what == "suites" else _solvers()
    click.echo(table.render(format), nl=False)


def _suites() -> "Table":
    from dfobench.analysis.tables import Table
    from dfobench.sources.catalog import suite_members, suites

    rows = [[name, len(suite_members(name)), suite["about"]] for name, suite in suites().items()]
    return Table(["suite", "problems", "about"], rows)


def _problems(suites: tuple[str, ...]) -> "Table":
    from dfobench.analysis.tables import Table
    from dfobench.sources.catalog import problem_names
    from dfobench.sources.lookup import find_problems

    problems = [entry.problem for entry in find_problems(suites, () if suites else problem_names())]
    return Table(
        ["problem", "n", "me", "mi", "f_best"], [[p.name, p.n, p.me, p.mi, p.f_best] for p in problems]
    )


def _solvers() -> "Table":
    from dfobench.analysis.tables import Table
    from dfobench.solvers.registry import METHODS

    return Table(
        ["solver", "version", "about"], [[name, m.version(), m.about] for name, m in METHODS.items()]
    )


@click.command()
@click.argument("problem")
@click.option(
    "--at", metavar="X1,X2,...", help="Also give f, the constraints and the violation at this point."
)
def show(problem: str, at: str | None) -> None:
    """Show a problem's statement, start, best known value and notes."""
    from dfobench.sources.lookup import find_problems

    for found, _ in find_problems(problems=[problem]):
        lines = [
            f"{found.name}: n = {found.n}, {found.me} equalities, {found.mi} inequalities",
            found.statement,
        ]
        lines += [_line("lower", found.lower), _line("upper", found.upper), _line("x0", found.x0)]
        lines += ["{:12}f = {:.10g}, violation = {:.4g}".format("at x0", *found.value(found.x0))]
        lines += [_line("f_best", [found.f_best])] if found.f_best is not None else []
        lines += [_line("x_best", found.x_best)] if found.x_best is not None else []
        lines += [f"note        {found.note}"] if found.note else []
        lines += _values_at(found, at) if at is not None else []
        click.echo("\n".join(filter(None, lines)))


def _line(name: str, numbers: Iterable[float]) -> str:
    return f"{name:12}" + ", ".join(f"{number:.12g}" for number in numbers)


def _values_at(problem: "Problem", text: str) -> list[str]:
    import numpy as np

    try:
        # Among semicolons a comma can only be a decimal one.
        items = text.replace(",", ".").split(";") if ";" in text else re.split(r"[,\s]+", text.strip("[]() "))
        x = np.array([float(item) for item in items])
    except ValueError:
        raise InputError(f"--at must be numbers separated by commas, not {text!r}") from None
    if len(x) != problem.n or not np.isfinite(x).all():
        raise InputError(f"--at needs {problem.n} finite numbers for {problem.name}; {text!r} is not that")
    try:
        f, g, h = problem.evaluate(x.copy())
    except Exception as error:
        return [_line("\nat x".ljust(13), x), f"The evaluation fails: {describe(error)}"]
    lines = [_line("\nat x".ljust(13), x), _line("f", [f])]
    lines += [_line(name, values) for name, values in (("g <= 0", g), ("h = 0", h)) if len(values)]
    return [*lines, _line("violation", [problem.violation(x, g, h)])]
