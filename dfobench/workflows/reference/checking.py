"""`reference --check`: run a sample again, and see that the solvers still give the reference runs.

Another processor rounds otherwise, and a run can then take another path. So the comparison leaves some slack,
and a few runs of the sample may differ.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.wording import listed
from dfobench.campaign.execute import run_here
from dfobench.campaign.task import PlannedProblem, Task
from dfobench.core.problem import Array
from dfobench.core.record import Record, Status
from dfobench.solvers.methods import METHODS, fault
from dfobench.solvers.registry import find_solver
from dfobench.solvers.solver import Solver
from dfobench.sources.lookup import Finder, FoundProblem
from dfobench.store.reference_file import ListedRun, ReferenceFile
from dfobench.workflows.reference.listing import reference_files
from dfobench.workflows.reference.making import SUITES

SAMPLE_SIZE = 8
MOST_DIFFERING = 2
# Rounding has least effect in few variables and early in a run.
MOST_VARIABLES = 4
EARLY_EVALUATIONS = 25
# As a share of max(1, |value|). Finite differences turn a last bit into about 1e-8.
SLACK = 1e-4
MOST_COST_RATIO = 2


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
    problems = {found.problem.name: found for found in Finder().find(SUITES)}
    for file in files:
        name = file.about.solver
        if reason := fault(METHODS[name]):
            yield Finding("skip", name, reason)
            continue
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
    differing = []
    for run in sample:
        planned = PlannedProblem.of(*problems[run.problem])
        again = run_here(Task(planned, solver, file.about.budget, seed))
        if not is_same_run(file.record(run), again):
            differing.append(run.problem)

    text = f"{len(sample) - len(differing)} of {len(sample)} runs agree"
    if differing:
        text += f"; not those on {listed(differing)}"
    is_met = len(differing) <= MOST_DIFFERING * len(sample) / SAMPLE_SIZE
    return Finding("ok" if is_met else "MISS", name, text)


def _sample(runs: list[ListedRun]) -> list[ListedRun]:
    """Evenly spaced among the small problems that the solver takes, and whose start can be evaluated."""
    eligible = [
        run for run in runs if run.n <= MOST_VARIABLES and run.status != Status.SKIPPED and run.start[0] < inf
    ]
    size = min(SAMPLE_SIZE, len(eligible))
    return [eligible[(2 * k + 1) * len(eligible) // (2 * size)] for k in range(size)]


def is_same_run(first: Record, second: Record) -> bool:
    """Whether they begin alike, and then both solve the problem at about the same cost or both do not."""
    one, other = (record.history[record.history[:, 0] <= EARLY_EVALUATIONS] for record in (first, second))
    if not (_keeps_up(one, other) and _keeps_up(other, one)):
        return False
    costs = Criterion().solved_at([first, second])
    return max(costs) <= MOST_COST_RATIO * min(costs)


def _keeps_up(history: Array, rival: Array) -> bool:
    """Whether each of the rival's rows is matched or beaten, but for the slack, by a row that is no later."""
    limits = rival + SLACK * np.maximum(1.0, np.abs(rival))
    return all((history <= limit).all(axis=1).any() for limit in limits)
