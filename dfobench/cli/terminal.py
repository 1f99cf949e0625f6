"""What the user sees beside the results: messages, and what to do after Ctrl-C."""

import signal
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

import click

from dfobench.analysis.tables.wrapping import has_width, terminal_width
from dfobench.core.printable import one_line

INTERRUPTED = 130  # the shell's exit status for SIGINT


def tell(text: str) -> None:
    """Print a line on standard error, apart from the results. It is wrapped only if a width is known."""
    text = one_line(text)
    if has_width(sys.stderr):
        # A path stays whole, to be copied.
        text = textwrap.fill(text, terminal_width(), break_long_words=False, break_on_hyphens=False)
    click.echo(text, err=True)


def log_line(text: str) -> None:
    """Print a line of progress on standard error. It is never wrapped, so that a log has one line for each."""
    click.echo(one_line(text), err=True)


@contextmanager
def interruptible(advice: str) -> Iterator[None]:
    """Ctrl-C, or the SIGTERM of a batch system, ends the block in good order and says how to go on."""
    previous_handlers = {
        number: signal.signal(number, signal.default_int_handler)
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    except KeyboardInterrupt:
        tell(f"Interrupted. {advice}")
        raise SystemExit(INTERRUPTED) from None
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)
