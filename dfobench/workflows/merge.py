"""`merge`: join folders of runs into one. The folders that are read stay as they are."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations, count
from pathlib import Path

from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.wording import counted, listed, tolerance_text
from dfobench.core.errors import InputError
from dfobench.core.record import Record
from dfobench.core.same_solver import ShownSolver, is_same_solver, is_same_version
from dfobench.store.copying import copy_runs
from dfobench.store.database import FILE_NAME
from dfobench.store.evaluation_log import copy_logs
from dfobench.store.keys import Slot
from dfobench.store.store import Store
from dfobench.workflows.combining import changed_problems, same_budgets, same_solver
from dfobench.workflows.results_file import RESULTS_FILE, check_results_file, write_results
from dfobench.workflows.selection import store_folder


@dataclass(frozen=True)
class Merged:
    """The folder now shows `runs` runs, of which `added` are new. Each conflict says how it was settled."""

    runs: int
    added: int
    conflicts: list[str]
    results_file: Path


def merge(folders: Sequence[Path], out: Path) -> Merged:
    """`out` may hold runs already, and then counts as the first folder. It gets all the runs, or none."""
    by_real_path = {
        store_folder(folder, "merge").resolve(): store_folder(folder, "merge") for folder in folders
    }
    by_real_path.pop(out.resolve(), None)
    sources = list(by_real_path.values())
    if not sources:
        raise InputError(f"name at least one folder to merge into {out}")
    _check_same_problems([out, *sources] if os.path.lexists(out / FILE_NAME) else sources)
    check_results_file(out)

    conflicts = []
    with Store(out, write=True) as target, target.locked():
        before = len(target.outlines())
        for folder in sources:
            with Store(folder) as source:
                conflicts += _add(source, target)
            copy_logs(folder, out)
        records, _ = write_results(target, Criterion(*target.tolerances()))
    return Merged(len(records), len(records) - before, conflicts, out / RESULTS_FILE)


def _check_same_problems(folders: list[Path]) -> None:
    """A folder has one problem under each name, and no table could mix the two."""
    outlines = {}
    for folder in folders:
        with Store(folder) as store:
            outlines[folder] = store.outlines()
    disputes = [
        f"{first} and {second} mean different problems by {', '.join(problems)}."
        for first, second in combinations(folders, 2)
        if (problems := changed_problems(outlines[first], outlines[second]))
    ]
    if disputes:
        raise InputError(
            f"nothing was merged. {' '.join(disputes)} "
            "Run one version in both, or take the other out with: dfobench remove DIR --problem NAME"
        )


def _add(source: Store, target: Store) -> list[str]:
    """Returns the conflicts."""
    old, new = target.outlines(), source.outlines()
    conflicts = _settle_tolerances(source, target, is_first=not old)
    conflicts += _add_problems(source, target, old, new)

    labels = _Labels(target.solvers(), old, source.folder)
    runs = _by_solver(new)
    new_labels = {solver.label: labels.place(solver, runs[solver.label]) for solver in source.solvers()}
    target.set_solvers(labels.solvers, labels.moves)
    conflicts += labels.conflicts

    renamed = {solver.label: label for solver, label in labels.moves}
    new_labels = {label: renamed.get(placed, placed) for label, placed in new_labels.items()}
    shown = {Slot.of(run)._replace(solver=renamed.get(run.solver, run.solver)) for run in old}
    copied = copy_runs(source, target, new_labels, shown)
    if copied.disputed:
        conflicts.append(
            f"{source.folder} has another result for {_worded(copied.disputed)}, as can happen on another "
            "processor. The earlier folder's is shown, and both are stored."
        )
    if copied.uneven:
        conflicts.append(
            f"{source.folder} repeats {_worded(copied.uneven)}, which failed or ended early in one folder. "
            "The one that went further is shown, and both are stored."
        )
    return conflicts


def _worded(slots: list[Slot]) -> str:
    problems = defaultdict(list)
    for slot in slots:
        problems[slot.solver].append(slot.problem)
    runs = "; ".join(f"{solver} on {listed(names)}" for solver, names in problems.items())
    return f"{counted(len(slots), 'run')} ({runs})"


def _settle_tolerances(source: Store, target: Store, is_first: bool) -> list[str]:
    if is_first:
        target.set_tolerances(*source.tolerances())
    if source.tolerances() == target.tolerances():
        return []
    theirs, kept = (
        "tol = {} and tau = {}".format(*map(tolerance_text, store.tolerances())) for store in (source, target)
    )
    return [f"{source.folder} is scored at {theirs}. The default is now the earlier folder's, {kept}."]


def _add_problems(source: Store, target: Store, old: list[Record], new: list[Record]) -> list[str]:
    """A problem keeps its row if the target shows runs on it. Returns the conflicts."""
    best_values = {run.problem: run.f_best for run in old}
    with_new_runs = {run.problem for run in new}
    known = {problem.name for problem in target.problems()}
    taken = []
    disputed = []
    for problem in source.problems():
        name = problem.name
        if name not in known or (name in with_new_runs and best_values.get(name) is None):
            taken.append(problem)
        elif name in with_new_runs and problem.f_best not in (None, best_values[name]):
            disputed.append(name)
    target.make_current(taken, {})
    if not disputed:
        return []
    return [
        f"{source.folder} has another best known value for {listed(disputed)}. The earlier folder's is used."
    ]


def _by_solver(runs: list[Record]) -> dict[str, list[Record]]:
    by_solver = defaultdict(list)
    for run in runs:
        by_solver[run.solver].append(run)
    return by_solver


class _Labels:
    """The target's solvers, as those of a source join them. `moves` are the target's own that take a name."""

    def __init__(self, solvers: list[ShownSolver], runs: list[Record], source: Path) -> None:
        self.solvers = solvers
        self.moves: list[tuple[ShownSolver, str]] = []
        self.conflicts: list[str] = []
        self._runs = _by_solver(runs)
        self._source = source

    def place(self, solver: ShownSolver, runs: list[Record]) -> str:
        """The label under which the target is to have these runs."""
        same_label_first = sorted(self.solvers, key=lambda present: present.label != solver.label)
        twin = next((present for present in same_label_first if self._may_join(solver, runs, present)), None)
        if twin is None:
            placed = self._added(solver, runs)
        elif solver.spelling and not twin.spelling and self._is_free(solver.label):
            placed = self.solvers[self.solvers.index(twin)] = solver
            self.moves.append((twin, solver.label))
            self._runs[solver.label] = self._runs.pop(twin.label, [])
        else:
            placed = twin
        self._runs[placed.label] += runs
        return placed.label

    def _may_join(self, solver: ShownSolver, runs: list[Record], present: ShownSolver) -> bool:
        """Two names stay two, unless one was made from the other by an earlier merge."""
        is_its_name = present.label == solver.label or present.label.startswith(f"{solver.label} (")
        are_two_names = solver.spelling and present.spelling and not is_its_name
        if are_two_names or present.id != solver.id:
            return False
        is_alike = present.label == solver.label or is_same_version(present, solver)
        present_runs = self._runs[present.label]
        return is_alike and same_solver(present_runs, runs) and same_budgets(present_runs, runs)

    def _added(self, solver: ShownSolver, runs: list[Record]) -> ShownSolver:
        rivals = [present for present in self.solvers if present.label == solver.label]
        if not solver.spelling:
            rivals += [one for one in self.solvers if not one.spelling and is_same_solver(one, solver)]
        placed = solver
        if rivals:
            rival = rivals[0]
            is_one_version = rival.id == solver.id and same_solver(self._runs[rival.label], runs)
            placed = ShownSolver(self._label_with_folder(solver.label), solver.id, solver.typed)
            self.conflicts.append(
                f"{solver.label} has {'another budget' if is_one_version else 'other code or options'} "
                f"in {self._source}, and is named {placed.label!r}."
            )
        self.solvers.append(placed)
        return placed

    def _label_with_folder(self, label: str) -> str:
        numbered = (f"{label} ({self._source}, {number})" for number in count(2))
        return next(filter(self._is_free, chain([f"{label} ({self._source})"], numbered)))

    def _is_free(self, label: str) -> bool:
        return all(present.label != label for present in self.solvers)
