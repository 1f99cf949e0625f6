"""`reference --check`: run a sample again, and see that the solvers still give the reference runs.

Another processor rounds otherwise, and a run can then take another path: Powell's methods often do within twenty
evaluations. So a run that differs is excused if altering the problem's values in their last bits parts it from
itself about as soon.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.wording import listed
from dfobench.campaign.execute import run_here
from dfobench.campaign.task import PlannedProblem, Task
from dfobench.core.problem import Array, LoadedProblem, Values
from dfobench.core.record import Record, Status
from dfobench.solvers.methods import METHODS, fault
from dfobench.solvers.registry import find_solver
from dfobench.solvers.solver import Solver
from dfobench.sources.lookup import Finder, FoundProblem
from dfobench.store.reference_file import ListedRun, ReferenceFile
from dfobench.workflows.reference.listing import reference_files
from dfobench.workflows.reference.making import suites_of

SAMPLE_SIZE = 8
# The share of the sample that may differ with no excuse, since a few tries can miss the effect of rounding.
MOST_UNEXPLAINED = 0.25
TRIES_OF_ROUNDING = 8
MOST_VARIABLES = 4
# As a share of max(1, |value|). Finite differences turn a last bit into about 1e-8.
SLACK = 1e-4
MOST_LENGTH_RATIO = 1.25


class Finding(NamedTuple):
    """`mark` is ok, MISS, or skip for a solver that cannot be checked here."""

    mark: str
    solver: str
    text: str

    def __str__(self) -> str:
        return f"{self.mark:4} {self.solver}: {self.text}"


def check_reference_runs(solvers: Sequence[str]) -> Iterator[Finding]:
    """With no solvers, of all that have reference runs."""
    files = reference_files(solvers)
    for file in files:
        name = file.about.solver
        if reason := fault(METHODS[name]):
            yield Finding("skip", name, reason)
            continue
        problems = {found.problem.name: found for found in Finder().find(suites_of(name))}
        finding = check_file(file, find_solver(name), problems)
        installed = METHODS[name].version()
        if (
            finding.mark == "MISS"
            and installed != file.about.release
            and METHODS[name].distribution != "dfobench"
        ):
            finding = Finding(
                "skip", name, f"{finding.text}, but they are of {file.about.release}, not {installed}"
            )
        yield finding


def check_file(file: ReferenceFile, solver: Solver, problems: dict[str, FoundProblem]) -> Finding:
    name = file.about.solver
    stored = {(run.problem, run.problem_id) for run in file.runs}
    lacking = [key for key, found in problems.items() if (key, found.problem.fingerprint) not in stored]
    if lacking:
        return Finding("MISS", name, f"no run on {listed(lacking)}, as now stated")

    # A solver that is said to need no seed must give the same with another.
    seed = 0 if file.about.is_random else 1
    sample = _sample([run for run in file.runs if run.problem in problems])
    rerun = partial(_run, solver=solver, budget=file.about.budget, seed=seed)
    by_rounding = 0
    unexplained = []
    for run in sample:
        problem = problems[run.problem].problem
        again = rerun(problem)
        parting = parting_of(file.record(run), again)
        if parting == inf:
            continue
        rounded_otherwise = (rerun(_with_other_rounding(problem, k)) for k in range(TRIES_OF_ROUNDING))
        if any(parting_of(again, other) <= 2 * parting for other in rounded_otherwise):
            by_rounding += 1
        else:
            unexplained.append(run.problem)

    text = f"{len(sample) - by_rounding - len(unexplained)} of {len(sample)} runs agree"
    if by_rounding:
        text += f"; rounding can explain {by_rounding} more"
    if unexplained:
        text += f"; no such cause on {listed(unexplained)}"
    return Finding("ok" if len(unexplained) <= MOST_UNEXPLAINED * len(sample) else "MISS", name, text)


def _run(problem: LoadedProblem, solver: Solver, budget: int, seed: int) -> Record:
    return run_here(Task(PlannedProblem.of(problem, lambda: problem), solver, budget, seed))


def _with_other_rounding(problem: LoadedProblem, seed: int) -> LoadedProblem:
    """Each value is off by up to two last bits. One that fits in single precision was hardly rounded, and stays."""
    rng = np.random.default_rng(seed)

    def altered(values: Sequence[float]) -> list[float]:
        exact = np.array(values, float)
        factors = 1 + rng.integers(-2, 3, len(exact)) * np.finfo(float).eps
        return list(np.where(exact == exact.astype(np.float32), exact, exact * factors).tolist())

    def function(x: Array) -> Values:
        f, g, h = problem.function(x)
        return altered([f])[0], altered(g), altered(h)

    # With no fingerprint, it cannot be taken for the problem that was loaded last.
    return replace(problem, function=function, batch=None, fingerprint="")


def _sample(runs: list[ListedRun]) -> list[ListedRun]:
    """Evenly spaced among the small problems that the solver takes, and whose start can be evaluated."""
    eligible = [
        run for run in runs if run.n <= MOST_VARIABLES and run.status != Status.SKIPPED and run.start[0] < inf
    ]
    size = min(SAMPLE_SIZE, len(eligible))
    return [eligible[(2 * k + 1) * len(eligible) // (2 * size)] for k in range(size)]


def parting_of(first: Record, second: Record) -> float:
    """The first evaluation at which one run is ahead of the other, or ends well before it; infinite if none is."""
    shorter, longer = sorted([first.evaluations, second.evaluations])
    early_end = shorter if longer > MOST_LENGTH_RATIO * shorter else inf
    return min(
        _first_lead(first.history, second.history), _first_lead(second.history, first.history), early_end
    )


def _first_lead(history: Array, rival: Array) -> float:
    """The number of the first row that no row of the rival's, as early, matches or beats but for the slack."""
    limits = history.copy()
    limits[:, 1:] += SLACK * np.maximum(1.0, np.abs(history[:, 1:]))
    return next((float(limit[0]) for limit in limits if not (rival <= limit).all(axis=1).any()), inf)
