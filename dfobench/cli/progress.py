"""Show how a campaign and its long runs are going: as bars on a terminal, and elsewhere as a line now and then."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from dfobench.cli.terminal import log_line, tell
from dfobench.core.errors import shorten
from dfobench.core.printable import one_line

if TYPE_CHECKING:
    from dfobench.campaign.plan import Listener
    from dfobench.campaign.status_report import Underway
    from dfobench.store.keys import RunKey

SECONDS_BETWEEN_LINES = 10
# In a log, a run's first line comes soon, and the later ones ever further apart.
SECONDS_TO_FIRST_RUN_LINE = 2
MOST_SECONDS_BETWEEN_RUN_LINES = 300
MOST_RUN_BARS = 8


@contextmanager
def showing_progress() -> Iterator["Listener"]:
    if sys.stderr.isatty():
        with _progress_bars() as listener:
            yield listener
    else:
        yield _progress_lines()


def _run_name(run: "RunKey") -> str:
    seed = f", seed {run.seed}" if run.seed else ""
    return f"{run.solver} on {run.problem}{seed}"


def _standing(report: "Underway") -> str:
    """Such as "2 failed, best f 1.25, violation 0, at most 0:03:20 left"."""
    parts = [f"{report.failures} failed"]
    if report.best:
        f, violation = report.best
        parts += [f"best f {f:.7g}", f"violation {violation:.2g}"]
    time_left = timedelta(seconds=round(min(report.seconds_left, 1e10)))
    return ", ".join([*parts, f"at most {time_left} left"])


def _progress_lines() -> "Listener":
    from dfobench.campaign.plan import Listener

    last_line_at = time.monotonic()
    # When each run was first heard of, and when its next line is due.
    run_times: dict[RunKey, tuple[float, float]] = {}

    def progress(what: str, done: int, total: int) -> None:
        nonlocal last_line_at
        if total > 1 and time.monotonic() - last_line_at >= SECONDS_BETWEEN_LINES:
            last_line_at = time.monotonic()
            log_line(f"{what}: {done} of {total}")

    def underway(report: "Underway") -> None:
        now = time.monotonic()
        seconds_so_far = report.record.seconds if report.record else 0.0
        began, due = run_times.setdefault(report.run, (now, now + SECONDS_TO_FIRST_RUN_LINE - seconds_so_far))
        if now >= due:
            pause = min(max((now - began) / 4, SECONDS_BETWEEN_LINES / 2), MOST_SECONDS_BETWEEN_RUN_LINES)
            run_times[report.run] = began, now + pause
            count = f"{report.evaluations} of {report.run.budget} evaluations"
            log_line(f"{_run_name(report.run)}: {count}, {_standing(report)}")

    def ended(run: "RunKey") -> None:
        run_times.pop(run, None)

    return Listener(progress=progress, notice=tell, warn=tell, underway=underway, ended=ended)


@contextmanager
def _progress_bars() -> Iterator["Listener"]:
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    from dfobench.campaign.plan import Listener

    console = Console(stderr=True)
    campaign = Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn(), console=console
    )
    task = campaign.add_task("", total=None)
    reports: dict[RunKey, Underway] = {}

    def screen() -> Group:
        shown = list(reports.values())[:MOST_RUN_BARS]
        is_lone_run = campaign.tasks[0].total == 1 and shown
        parts: list[Any] = [] if is_lone_run else [campaign.get_renderable()]
        for report in shown:
            bar = Table.grid(padding=(0, 1))
            bar.add_row(
                Text(shorten(one_line(_run_name(report.run)), 32)),
                ProgressBar(report.run.budget, report.evaluations, width=20),
                Text(f"{report.evaluations}/{report.run.budget} evaluations"),
            )
            parts += [bar, Text(f"  {_standing(report)}")]
        return Group(*parts)

    def above_bars(text: str) -> None:
        console.out(one_line(text), highlight=False)

    def progress(what: str, done: int, total: int) -> None:
        campaign.update(task, description=what, completed=done, total=total)

    def underway(report: "Underway") -> None:
        reports[report.run] = report._replace(record=None)

    def ended(run: "RunKey") -> None:
        reports.pop(run, None)

    with Live(console=console, transient=True, redirect_stdout=False, get_renderable=screen):
        yield Listener(progress=progress, notice=above_bars, warn=above_bars, underway=underway, ended=ended)
