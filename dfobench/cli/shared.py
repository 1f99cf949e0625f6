"""Options and messages that several commands share."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from dfobench.core.errors import InputError, unknown

if TYPE_CHECKING:
    from dfobench.campaign.plan import Listener

INTERRUPTED = 130
SECONDS_BETWEEN_LINES = 10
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


result_filters = options(
    click.option("--solver", "solvers", multiple=True, metavar="LABEL", help="Only this solver. Repeatable."),
    click.option("--problem", "problems", multiple=True, metavar="NAME", help="Only this problem. Repeatable."),
    click.option(
        "--feature", "features", multiple=True, metavar="NAME",
        help="Only the runs under just these features; none for the plain ones. Repeatable.",
    ),
)  # fmt: skip
jobs_option = click.option(
    "--jobs", metavar="J", help="Worker processes; 0 runs in this one, for a debugger. [default: all cores]"
)
test_options = options(
    click.option(
        "--test", type=OneOf(["default", "more-wild", "merit"]),
        help="When a run has solved its problem: near the best known value, by Moré and Wild, or by OptiProfiler.",
    ),
    click.option("--tol", metavar="T", help="The largest feasible violation. [default: that of the last run]"),
)  # fmt: skip
problem_filters = options(
    click.option("--source", metavar="LIBRARY", help="Take the problems from catalog, cutest or s2mpj."),
    click.option("--min-n", metavar="N", help="Only problems with at least N variables."),
    click.option("--max-n", metavar="N", help="Only problems with at most N variables."),
    click.option(
        "--constraints", multiple=True, metavar="KIND",
        help="Only problems whose constraints are none, bounds, linear or nonlinear; equality or inequality.",
    ),
    click.option("--name", multiple=True, metavar="PATTERN", help="Only problems named like 'hs1*'. Repeatable."),
)  # fmt: skip


def format_option(command: Any) -> Any:
    choices = OneOf(["text", "md", "csv", "latex"])
    return click.option(
        "--format", type=choices, default="text", show_default=True, help="Form of the table."
    )(command)


def tell(text: str) -> None:
    """A line for the user, kept apart from the results."""
    click.echo(_printable(text), err=True)


@contextmanager
def interruptible(advice: str) -> Iterator[None]:
    """Ctrl-C, or the SIGTERM of a batch system, ends the block in good order and says how to go on."""
    handlers = {
        number: signal.signal(number, signal.default_int_handler)
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    except KeyboardInterrupt:
        tell(f"Interrupted. {advice}")
        raise SystemExit(INTERRUPTED) from None
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


@contextmanager
def reporting() -> Iterator["Listener"]:
    """A progress bar on a terminal. Away from one, long work gets a plain line now and then."""
    from dfobench.campaign.plan import Listener

    if not sys.stderr.isatty():
        told = time.monotonic()

        def report(what: str, done: int, total: int) -> None:
            nonlocal told
            if time.monotonic() - told >= SECONDS_BETWEEN_LINES:
                told = time.monotonic()
                tell(f"{what}: {done} of {total}")

        yield Listener(report, tell, tell)
        return

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)

        def above_bar(text: str) -> None:
            bar.console.out(_printable(text), highlight=False)

        yield Listener(
            lambda what, done, total: bar.update(task, description=what, completed=done, total=total),
            above_bar,
            above_bar,
        )


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)
