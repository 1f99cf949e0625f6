"""The commands. Each parses its flags, calls a workflow and prints.

A command imports its workflow only when it is called, so that --help stays quick.
"""

import atexit
import gc
from typing import Any

import click

from dfobench.cli.browse import list_command, show_command
from dfobench.cli.check import check_command
from dfobench.cli.compare import profile_command, report_command, table_command
from dfobench.cli.folders import merge_command, remove_command
from dfobench.cli.records import export_command, log_command
from dfobench.cli.reference import reference_command
from dfobench.cli.repeats import check_repeats
from dfobench.cli.reproduce import reproduce_command
from dfobench.cli.run import run_command
from dfobench.cli.solve import solve_command
from dfobench.core.errors import InputError, unknown
from dfobench.core.printable import escape_controls
from dfobench.core.spelling import nearest_name
from dfobench.core.version import __version__


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Shows an InputError with no traceback, catches slips in the call, and lists the commands in our order."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """The entry of a process of our own, which would spend a quarter of a short command on Python's collector."""
        gc.set_threshold(50_000)  # importing makes objects by the hundred thousand, and none is garbage
        atexit.register(gc.freeze)  # spares the last collection
        return super().__call__(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(escape_controls(str(error))) from None
        except click.NoSuchOption as error:
            # Click also offers flags that have little but their dashes in common with this one.
            nearest = nearest_name(error.option_name, error.possibilities or [])
            advice = f" Did you mean {nearest!r}?" if nearest else ""
            raise click.UsageError(f"{error.message.rstrip('.')}.{advice}", error.ctx) from None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name = args[0]
        is_unknown = name not in self.commands and not name.startswith("-")
        if not ctx.resilient_parsing:  # which it is during a shell's completion
            if is_unknown:
                raise unknown("command", name, self.commands)
            if name in self.commands:
                check_repeats(self.commands[name], args[1:])
        return super().resolve_command(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Commands,
    commands=[
        run_command,
        solve_command,
        table_command,
        profile_command,
        report_command,
        reference_command,
        reproduce_command,
        check_command,
        list_command,
        show_command,
        log_command,
        export_command,
        merge_command,
        remove_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="dfobench")
def main() -> None:
    """Benchmark derivative-free solvers of constrained problems.

    \b
      dfobench run --suite hs --solver dfl --solver 'dfl[q=2]'
      dfobench profile

    Exit status: 0 done; 1 a check failed, or every run did; 2 a mistake in the call or its files.
    """
