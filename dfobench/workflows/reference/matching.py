"""Which of the user's problems are those of the reference runs, and why the others are not."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isclose

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.wording import listed
from dfobench.core.errors import InputError
from dfobench.core.record import Record
from dfobench.store.reference_file import ListedRun, ReferenceFile

# A file may round its numbers.
SAME_START = 1e-5

# Why a problem gets no reference runs. Its name takes the place of {}.
NOT_COVERED = Caveat(
    "The solvers asked for have no reference runs on {}.", "To see what they cover, run: dfobench reference"
)
OTHER_CONTENT = Caveat(
    "There are no reference runs on {}, as stated here.", "Theirs has another statement, bounds or start."
)
OTHER_FEATURES = Caveat("There are no reference runs with {}.", "They were made with no features.")
ONLY_COSTS = Caveat(
    "No reference runs are added on {}, for which there are only costs.",
    "A file of costs does not show which problem and start its name stands for.",
)
BY_NAME = Caveat(
    "A file's runs on {} are matched to the reference runs by name, n and the values at the start.",
    "The file does not state the problems.",
)


@dataclass
class OwnProblem:
    """A problem of the user's plain runs. `model` is one of those runs."""

    model: Record
    seeds: set[int] = field(default_factory=set)


class Matching:
    """Which of the user's problems are the same as those of the reference runs."""

    def __init__(self, files: list[ReferenceFile], own: Comparison) -> None:
        self._by_name = {run.problem: run for file in files for run in file.runs}
        self._by_hash = {run.problem_id: run for run in self._by_name.values()}
        self._findings: dict[Caveat, list[str]] = defaultdict(list)
        self._features = [features for features in own.by_features() if features]
        self.matched: list[tuple[str, OwnProblem]] = []  # with the problem's name in the reference runs

        problems = _plain_problems(own.records)
        for problem in problems.values():
            if same := self._same_problem(problem.model):
                self.matched.append((same.problem, problem))
        for cost in own.outside:
            if not cost.features and cost.problem not in problems:
                self._findings[ONLY_COSTS].append(cost.problem)

    def _same_problem(self, own: Record) -> ListedRun | None:
        """A problem's hash covers its statement, bounds and start, but not its name."""
        namesake = self._by_name.get(own.problem.lower())
        if namesake and namesake.problem_id == own.problem_id:
            return namesake
        if own.problem_id in self._by_hash:
            return self._by_hash[own.problem_id]
        if namesake and not own.problem_id and _looks_the_same(own, namesake):
            self._findings[BY_NAME].append(own.problem)
            return namesake
        is_variant = own.problem.lower().partition("[")[0].rpartition(":")[2] in self._by_name
        self._findings[OTHER_CONTENT if is_variant else NOT_COVERED].append(own.problem)
        return None

    def runs_of(self, file: ReferenceFile) -> list[tuple[ListedRun, OwnProblem]]:
        runs = {(run.problem, run.problem_id): run for run in file.runs}
        wanted = [((name, self._by_name[name].problem_id), own) for name, own in self.matched]
        return [(runs[key], own) for key, own in wanted if key in runs]

    def caveats(self, features: str) -> list[Caveat]:
        if features:
            return [_naming(OTHER_FEATURES, [features])]
        return [_naming(caveat, names) for caveat, names in self._findings.items()]

    def check_any(self) -> None:
        if self.matched:
            return
        reasons = self.caveats(features="")
        if self._features:
            reasons.append(_naming(OTHER_FEATURES, self._features))
        raise InputError(f"--against adds no runs. {' '.join(map(str, reasons))}")


def _plain_problems(records: list[Record]) -> dict[str, OwnProblem]:
    problems: dict[str, OwnProblem] = {}
    for record in records:
        if not record.features:
            problems.setdefault(record.problem, OwnProblem(record)).seeds.add(record.seed)
    return problems


def _looks_the_same(own: Record, reference: ListedRun) -> bool:
    """For a run that was made elsewhere. It has the catalog's best known value only if it passed for its problem."""
    if own.n != reference.n or own.maximize or not _close(own.f_best or 0.0, reference.f_best or 0.0):
        return False
    return all(map(_close, own.start, reference.start))


def _close(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=SAME_START, abs_tol=SAME_START)


def _naming(caveat: Caveat, names: Iterable[str]) -> Caveat:
    return caveat._replace(brief=caveat.brief.format(listed(names)))
