"""The commands. Each imports what it needs when it is called, so that --help stays quick."""

from typing import Any

import click

from dfobench.cli.browse import list_command, show
from dfobench.cli.compare import profile, report, table
from dfobench.cli.papers import check, reproduce
from dfobench.cli.records import export, log
from dfobench.cli.run import run
from dfobench.core.errors import InputError, unknown
from dfobench.core.version import __version__


class _Mistake(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _Mistake(str(error)) from None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.commands and not args[0].startswith("-") and not ctx.resilient_parsing:
            raise unknown("command", args[0], self.commands)
        return super().resolve_command(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Commands,
    commands=[run, table, profile, report, reproduce, check, list_command, show, log, export],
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
