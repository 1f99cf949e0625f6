"""--against: the reference runs that answer the same problems as the user's runs."""

import shlex
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from math import isfinite

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.noted import ReferenceRecord, fields_of, with_caveats
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.wording import listed
from dfobench.core.errors import InputError
from dfobench.core.labels import NamedLabel, natural_order, split_name
from dfobench.core.record import Record, Status
from dfobench.core.solver_names import choose_solvers, rename
from dfobench.files.budget import Budget
from dfobench.store.reference_file import ListedRun, ReferenceFile, reference_paths
from dfobench.workflows.narrowing import labels_of
from dfobench.workflows.reference.matching import Matching, OwnProblem

ALL = "all"


class References:
    """The reference solvers that the flags ask for. With `all`, one whose budget is below `budget` is left out."""

    def __init__(self, flags: Sequence[str | NamedLabel], budget: Budget | None) -> None:
        paths = reference_paths()
        at_hand = dict.fromkeys(paths, "")
        named_flags = [flag for flag in flags if not _is_all(flag)]
        try:
            self._named = choose_solvers(named_flags, at_hand)
        except InputError as error:
            raise _refusal(error, named_flags, at_hand) from None
        # `all` stands in its place among the flags.
        every_flag = [one for flag in flags for one in (paths if _is_all(flag) else [flag])]
        self._names = choose_solvers(every_flag, at_hand)
        self._files = [ReferenceFile(paths[solver]) for solver in self._names]
        self._budget = budget

    def problems(self) -> list[Record]:
        """A record with no evaluations for each problem that they cover."""
        by_name = {run.problem: (file, run) for file in self._files for run in file.runs}
        outlines = [file.outline(run) for file, run in by_name.values()]
        return sorted(outlines, key=lambda outline: natural_order(outline.problem))

    def added_to(self, own: Comparison) -> Comparison:
        """The user's results and then the reference runs, with caveats that say what is there and what is not."""
        taken = set(labels_of(own))
        matching = Matching(self._files, own)
        references = self._records(matching, taken)
        records = [with_caveats(record, matching.caveats(record.features)) for record in own.records]
        return Comparison([*records, *references], own.outside)

    def alone(self, problems: list[Record]) -> Comparison:
        """The reference runs on these of their `problems`."""
        return Comparison(self._records(Matching(self._files, Comparison(problems)), taken=set()))

    def _records(self, matching: Matching, taken: set[str]) -> list[Record]:
        matching.check_any()
        by_file: dict[ReferenceFile, list[ReferenceRecord]] = {}
        left_out: dict[str, list[str]] = defaultdict(list)
        for file in self._files:
            pairs = matching.runs_of(file)
            if reason := self._reason_to_leave_out(file, [run for run, _ in pairs], len(matching.matched)):
                left_out[reason].append(file.about.solver)
                continue
            by_file[file] = [record for run, own in pairs for record in _for_each_seed(file, run, own)]
            self._give_name(by_file[file], taken)

        absences = [
            Caveat(f"Left out: {listed(solvers)}, {reason}.", _in_full(solvers))
            for reason, solvers in left_out.items()
        ]
        if not by_file:
            raise InputError(f"--against adds no runs. {' '.join(map(str, absences))}")
        caveats = (_origin(by_file), *absences, *_gaps(by_file, matching), *_one_seed(by_file, matching))
        records: list[Record] = []
        for runs in by_file.values():
            for record in runs:
                record.caveats = caveats
            records += runs
        return records

    def _reason_to_leave_out(self, file: ReferenceFile, runs: list[ListedRun], problems: int) -> str:
        if not runs:
            return "with no reference runs on these problems"
        if file.about.solver in self._named:
            return ""
        if len(runs) < problems:  # a profile would shrink to those
            return "with reference runs on only some of these problems"
        if all(run.status == Status.SKIPPED for run in runs):
            return "which can take none of these problems"
        if self._budget and any(file.about.budget < self._budget.evaluations(run.n) for run in runs):
            return f"whose reference runs have a budget below {self._budget}"
        return ""

    def _give_name(self, records: list[ReferenceRecord], taken: set[str]) -> None:
        """One of the user's own solvers may have the name already."""
        name = self._names[records[0].solver]
        for record in records:
            if name in taken:
                record.solver = f"{name} (reference)"
            else:
                rename(record, name)


def _is_all(flag: str | NamedLabel) -> bool:
    return isinstance(flag, str) and flag.strip().lower() == ALL


def _refusal(error: InputError, flags: list[str | NamedLabel], at_hand: Collection[str]) -> InputError:
    """A solver that `run` knows is no slip of the pen."""
    from dfobench.solvers.methods import METHODS  # it loads the solvers' adapters

    def is_known(label: str) -> bool:
        return label.lower().partition("[")[0] in METHODS

    for flag in flags:
        _, label = flag if isinstance(flag, NamedLabel) else split_name(flag, is_known)
        if is_known(label) and label.lower() not in at_hand:
            return InputError(
                f"there are no reference runs of {label}. Run it yourself, with: dfobench run --solver "
                f"{shlex.quote(label)}. There are some of {', '.join(at_hand)}, at their defaults."
            )
    return InputError(f"--against: {error}")


def _in_full(solvers: list[str]) -> str:
    """For a list that `listed` cuts short."""
    is_whole = solvers[-1] in listed(solvers).split()
    return "" if is_whole else f"They are {', '.join(solvers)}."


def _for_each_seed(file: ReferenceFile, run: ListedRun, own: OwnProblem) -> list[ReferenceRecord]:
    """A run that drew no random number is the run of every seed. Any other is that of the user's first."""
    record = ReferenceRecord(
        **fields_of(file.record(run)), processor=file.about.processor, tol=file.about.tol
    )
    record.problem, record.f_best = own.model.problem, own.model.f_best
    record.names = own.model.names
    record.seed, *later_seeds = sorted(own.seeds)
    if _is_random(file, run):
        return [record]
    return [record, *(replace(record, seed=seed) for seed in later_seeds)]


def _is_random(file: ReferenceFile, run: ListedRun) -> bool:
    """Where the start is undefined, even a deterministic solver may look for another at random."""
    if run.status == Status.SKIPPED:
        return False
    return file.about.is_random or not isfinite(run.start[0])


def _origin(by_file: dict[ReferenceFile, list[ReferenceRecord]]) -> Caveat:
    """Each solver's version and budget."""
    solvers_by_origin = defaultdict(list)
    for file, records in by_file.items():
        solvers_by_origin[f"{file.about.release}, budget {file.about.budget}"].append(records[0].solver)
    origins = "; ".join(f"{', '.join(solvers)} ({origin})" for origin, solvers in solvers_by_origin.items())
    if len(by_file) <= 3:
        return Caveat(f"dfobench's reference runs: {origins}.")
    return Caveat(f"{len(by_file)} solvers are dfobench's reference runs.", f"They are {origins}.")


def _gaps(by_file: dict[ReferenceFile, list[ReferenceRecord]], matching: Matching) -> list[Caveat]:
    """For the solvers that were not run on all the suites."""
    caveats = []
    for records in by_file.values():
        covered = {record.problem for record in records}
        if lacking := [own.model.problem for _, own in matching.matched if own.model.problem not in covered]:
            caveats.append(Caveat(f"{records[0].solver} has no reference runs on {listed(lacking)}."))
    return caveats


def _one_seed(by_file: dict[ReferenceFile, list[ReferenceRecord]], matching: Matching) -> list[Caveat]:
    solvers = [
        records[0].solver
        for file, records in by_file.items()
        if any(len(own.seeds) > 1 and _is_random(file, run) for run, own in matching.runs_of(file))
    ]
    if not solvers:
        return []
    brief = f"Where {listed(solvers)} drew random numbers, there is a reference run for one seed only."
    return [Caveat(brief, "To compare several seeds, run such a solver yourself.")]
