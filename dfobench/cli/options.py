"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from dfobench.core.errors import InputError, unknown

Decorator = Callable[[Any], Any]


class OneOf(click.Choice[str]):
    """A choice in any letter case, whose error names the nearest match."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if str(value).lower() not in self.choices:
            error: InputError = unknown("choice", str(value), self.choices)
            self.fail(str(error), param, ctx)
        return str(value).lower()


def option_group(*decorators: Decorator) -> Decorator:
    """Several options as one decorator. --help lists them in this order."""

    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


jobs_option = click.option(
    "--jobs", metavar="J", help="Worker processes; 0 runs in this one, for a debugger. [default: all cores]"
)
problem_filters = option_group(
    click.option("--source", metavar="LIBRARY", help="Take the problems from catalog, cutest or s2mpj."),
    click.option("--min-n", metavar="N", help="Only problems with at least N variables."),
    click.option("--max-n", metavar="N", help="Only problems with at most N variables."),
    click.option(
        "--constraints",
        multiple=True,
        metavar="KIND",
        help="Only problems whose constraints are none, bounds, linear or nonlinear; equality or inequality.",
    ),
    click.option(
        "--name", multiple=True, metavar="PATTERN", help="Only problems named like 'hs1*'. Repeatable."
    ),
)
format_option = click.option(
    "--format",
    type=OneOf(["text", "md", "csv", "latex"]),
    default="text",
    show_default=True,
    help="Form of the table.",
)

filter_options = option_group(
    click.option(
        "--solver",
        "solvers",
        multiple=True,
        metavar="LABEL",
        help="Only this solver; 'Name=LABEL' also names it. Repeatable, and shown in this order.",
    ),
    click.option(
        "--suite",
        "suites",
        multiple=True,
        metavar="NAME|FILE",
        help="Only this suite's problems. Repeatable.",
    ),
    click.option(
        "--problem", "problems", multiple=True, metavar="NAME", help="Only this problem. Repeatable."
    ),
    click.option(
        "--feature",
        "features",
        multiple=True,
        metavar="NAME",
        help="Only the runs under just these features; none for the plain ones. Repeatable.",
    ),
    problem_filters,
)


def places_argument(metavar: str) -> Decorator:
    return click.argument("places", nargs=-1, type=Path, metavar=metavar)


def selection_options(metavar: str) -> Decorator:
    """Which results to compare, as parameters for `workflows.selection.Selection`."""
    return option_group(
        places_argument(metavar),
        click.option(
            "--against",
            multiple=True,
            metavar="SOLVER|all",
            help="Add this solver's reference runs; see: dfobench reference. Repeatable.",
        ),
        click.option(
            "--budget",
            metavar="B",
            help="Compare only up to B evaluations. With --against all, leave out the solvers that had fewer.",
        ),
        filter_options,
    )
