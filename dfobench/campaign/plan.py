"""The runs that a campaign's settings call for."""

import os
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from dfobench.campaign.given_solvers import find_solvers
from dfobench.campaign.lineup import with_stored_names
from dfobench.campaign.settings import Settings
from dfobench.campaign.status_report import Underway
from dfobench.campaign.task import PlannedProblem, Task
from dfobench.core.errors import InputError, shorten
from dfobench.core.target import Target
from dfobench.solvers.program import SolverProgram
from dfobench.solvers.solver import Solver
from dfobench.sources.lookup import Finder, FoundProblem
from dfobench.sources.python import KnownCounts
from dfobench.store.database import FILE_NAME
from dfobench.store.keys import RunKey
from dfobench.store.store import Store, stored_problems

MOST_RUNS = 2_000_000


@dataclass(frozen=True)
class Plan:
    settings: Settings
    entries: list[FoundProblem]
    solvers: list[Solver]

    def __len__(self) -> int:
        return len(self.entries) * len(self.solvers) * self.settings.seeds

    def __iter__(self) -> Iterator[Task]:
        """Problem by problem, so that an interrupted campaign already compares its solvers."""
        settings = self.settings
        folder = settings.out.absolute()
        for problem, recipe in self.entries:
            planned = PlannedProblem.of(problem, recipe)
            target = None
            if settings.stop_at is not None and problem.f_best is not None:
                target = Target.near(problem.f_best, settings.stop_at, settings.tol, problem.maximize)
            for solver in self.solvers:
                for seed in range(settings.seeds):
                    yield Task(
                        planned,
                        solver,
                        settings.budget.evaluations(problem.n),
                        seed,
                        trace=settings.trace,
                        timeout=settings.timeout,
                        features=settings.feature,
                        target=target,
                        tol=settings.tol,
                        folder=folder,
                    )


@dataclass(frozen=True)
class Listener:
    """Told of a campaign's course. `progress(what, done, total)`; `warn` is for what bears on the results.

    `underway` is told now and then how a long run is going, until it has `ended`.
    """

    progress: Callable[[str, int, int], None] = lambda what, done, total: None
    notice: Callable[[str], None] = lambda text: None
    warn: Callable[[str], None] = lambda text: None
    underway: Callable[[Underway], None] = lambda report: None
    ended: Callable[[RunKey], None] = lambda run: None


def make_plan(settings: Settings, listener: Listener) -> Plan:
    """Checks every name and option, so that a mistake costs no run."""
    solvers = find_solvers(settings.solver, settings.tol, listener.warn)
    if not solvers:
        raise InputError("no solver is named: give --solver, such as --solver dfl")
    if os.path.isfile(settings.out / FILE_NAME):
        with Store(settings.out) as store:
            solvers = with_stored_names(solvers, store, listener.notice)
    for solver in solvers:
        if isinstance(solver.code, SolverProgram):
            listener.notice(f"{solver.label} runs the program: {shlex.join(solver.code.command.words)}")
    progress = partial(listener.progress, "Problems")
    finder = Finder(
        settings.source,
        settings.filter,
        listener.warn,
        progress,
        outlines=True,
        announce=listener.notice,
        known_counts=cache(partial(_known_counts, settings.out)),
    )
    entries = finder.find(settings.suite, settings.problem)
    if not entries:
        raise InputError("no problem is named: give --suite or --problem, such as --suite hs")
    unanchored = [entry.problem.name for entry in entries if entry.problem.f_best is None]
    if settings.stop_at is not None and unanchored:
        names = shorten(", ".join(unanchored), 200)
        listener.warn(f"--stop-at needs a best known value, so it ends no run on: {names}.")
    plan = Plan(settings, entries, solvers)
    if len(plan) > MOST_RUNS:
        raise InputError(f"that is {len(plan)} runs; the limit for one command is {MOST_RUNS}")
    return plan


def _known_counts(folder: Path) -> dict[str, KnownCounts]:
    return {
        problem.name: KnownCounts(problem.id, problem.mi, problem.me) for problem in stored_problems(folder)
    }
