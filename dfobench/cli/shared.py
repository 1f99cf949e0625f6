"""Options and messages that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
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


def options(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def format_option(command: Any) -> Any:
    choices = OneOf(["text", "md", "csv", "latex"])
    return click.option(
        "--format", type=choices, default="text", show_default=True, help="Form of the table."
    )(command)


def tell(text: str) -> None:
    """A line for the user, kept apart from the results."""
    click.echo("".join(c if c.isprintable() else " " for c in text), err=True)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields `update(done, total)`. Away from a terminal, long work gets a plain line now and then."""
    import sys
    import time

    if not sys.stderr.isatty():
        told = time.monotonic()

        def report(done: int, total: int) -> None:
            nonlocal told
            if time.monotonic() - told >= 10:
                told = time.monotonic()
                tell(f"{description}: {done} of {total}")

        yield report
        return

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
