"""Combine results from several places, so that each name means one problem or one solver."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import TypeVar

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.runs import is_one_budget
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.analysis.scores.wording import listed, short_name
from dfobench.core.errors import InputError
from dfobench.core.record import Record

Result = TypeVar("Result", bound=Record | Cost)
FromFile = TypeVar("FromFile", OutsideRecord, Cost)
# Results by the folder or file that they come from.
ByPlace = dict[Path, list[Result]]
# For (a name, something about it), the values that some runs give: such as a solver and the hash of a file.
Facts = dict[tuple[str, str], set[str | int]]


def combine_folders(records_by_folder: ByPlace[Record]) -> list[Record]:
    """A label that means different things gets the names of the folders that agree on each meaning.

    Of a repeated run, the first is kept.
    """
    if len(records_by_folder) > 1:
        _check_same_problems(records_by_folder)
        _tell_meanings_apart(records_by_folder)
    combined: dict[tuple[str, str, str, int], Record] = {}
    for records in records_by_folder.values():
        for record in records:
            combined.setdefault((record.solver, *_instance(record)), record)
    return list(combined.values())


def _tell_meanings_apart(records_by_folder: ByPlace[Record]) -> None:
    new_labels: dict[tuple[str, Path], str] = {}
    for label, by_folder in _by_label(records_by_folder).items():
        versions = _grouped(by_folder, same_solver)
        meanings = [folders for version in versions for folders in _split_by_budget(version)]
        if len(meanings) > 1:
            for folders in meanings:
                new_labels |= {(label, folder): _label_with(label, folders) for folder in folders}

    for folder, records in records_by_folder.items():
        for record in records:
            record.solver = new_labels.get((record.solver, folder), record.solver)


def changed_problem(first: Sequence[Record], second: Sequence[Record]) -> str | None:
    """A problem of which two sets of runs have different versions, if there is one."""
    return next(iter(changed_problems(first, second)), None)


def changed_problems(first: Sequence[Record], second: Sequence[Record]) -> list[str]:
    return _disputed(_versions(first, "problem"), _versions(second, "problem"))


def _check_same_problems(records_by_folder: ByPlace[Record]) -> None:
    versions = {folder: _versions(records, "problem") for folder, records in records_by_folder.items()}
    for first, second in combinations(versions, 2):
        if problems := _disputed(versions[first], versions[second]):
            raise InputError(f"{problems[0]} is not the same problem in {first} and in {second}")


def _versions(records: Sequence[Record], part: str) -> Facts:
    """The hashes of each "problem" or each "solver": its own, and those of the files that its runs loaded."""
    facts: Facts = defaultdict(set)
    for record in records:
        name = getattr(record, part)
        own_hash = getattr(record, f"{part}_id")
        if own_hash or not isinstance(record, OutsideRecord):  # a run made elsewhere has none
            facts[name, "id"].add(own_hash)
        for dependency, version in record.dependencies.get(part, {}).items():
            facts[name, dependency].add(version)
    return facts


def _budgets(records: Sequence[Record]) -> Facts:
    facts: Facts = defaultdict(set)
    for record in records:
        facts[record.problem, record.features].add(record.budget)
    return facts


def _disputed(first: Facts, second: Facts) -> list[str]:
    """The names on which they disagree. A fact that only one has, such as a file loaded late, is no dispute."""
    names = [name for (name, about), values in first.items() if second.get((name, about), values) != values]
    return list(dict.fromkeys(names))


def same_solver(first: list[Record], second: list[Record]) -> bool:
    """Whether the runs of two solvers, whatever their labels, are of one version and loaded the same files."""
    return not _disputed(_solver_versions(first), _solver_versions(second))


def _solver_versions(records: list[Record]) -> Facts:
    facts: Facts = defaultdict(set)
    for (_, about), values in _versions(records, "solver").items():
        facts["solver", about] |= values
    return facts


def same_budgets(first: list[Record], second: list[Record]) -> bool:
    """On the problems that they share."""
    return not _disputed(_budgets(first), _budgets(second))


def _one_budget(first: list[Record], second: list[Record]) -> bool:
    """On all their problems; or else they have the very same budgets."""
    budgets = [(record.budget, record.n) for record in first + second]
    return is_one_budget(budgets) or _budgets(first) == _budgets(second)


def _split_by_budget(by_folder: ByPlace[Record]) -> list[ByPlace[Record]]:
    """Budgets may differ between problems. Once they differ on one, each --budget is a meaning of its own."""
    if len(_grouped(by_folder, same_budgets)) == 1:
        return [by_folder]
    return _grouped(by_folder, _one_budget)


def combine_histories(runs_by_file: ByPlace[OutsideRecord], stored: list[Record]) -> list[OutsideRecord]:
    """Runs whose solvers' versions are not known. Their labels are settled as those of costs are."""
    return _combine_unversioned(runs_by_file, stored)


def combine_files(costs_by_file: ByPlace[Cost], records: list[Record]) -> list[Cost]:
    """Names of problems match in any letter case."""
    return _combine_unversioned(_spelled_alike(costs_by_file, records), records)


def _combine_unversioned(results_by_file: ByPlace[FromFile], records: list[Record]) -> list[FromFile]:
    """Files that add runs to a label, and contradict none, are one solver.

    Any other use of it gets its files' names.
    """
    stored = {(record.solver, record.problem) for record in records}
    stored_labels = {record.solver for record in records}

    new_labels: dict[tuple[str, Path], str] = {}
    pooled: dict[str, tuple[Caveat, ...]] = {}
    for label, by_file in _by_label(results_by_file).items():
        meanings = _grouped(by_file, _extends)
        for number, files in enumerate(meanings):
            rivals_stored = any((label, run.problem) in stored for runs in files.values() for run in runs)
            keeps_label = number == 0 and not rivals_stored
            new_label = label if keeps_label else _label_with(label, files)
            new_labels |= {(label, file): new_label for file in files}

            sources = [str(file) for file in files]
            if keeps_label and label in stored_labels:
                sources.insert(0, "the stored runs")
            if len(sources) > 1:
                brief = f"{short_name(new_label)} is taken for one solver in {listed(sources)}."
                pooled[new_label] = (Caveat(brief, "A CSV does not give its version."),)

    combined: dict[tuple[str, str, str, int], FromFile] = {}
    for file, results in results_by_file.items():
        for result in results:
            solver = new_labels[result.solver, file]
            caveats = result.caveats + pooled.get(solver, ())
            key = (solver, result.problem, result.features, result.seed)
            if key not in combined:
                combined[key] = replace(result, solver=solver, caveats=caveats)
    return list(combined.values())


def _spelled_alike(costs_by_file: ByPlace[Cost], records: list[Record]) -> ByPlace[Cost]:
    """Each problem under the first spelling of its name."""
    spellings = {record.problem.lower(): record.problem for record in records}
    stored_names = {record.problem for record in records}
    respelled: ByPlace[Cost] = defaultdict(list)
    for file, costs in costs_by_file.items():
        for cost in costs:
            first_spelling = spellings.setdefault(cost.problem.lower(), cost.problem)
            problem = cost.problem if cost.problem in stored_names else first_spelling
            respelled[file].append(replace(cost, problem=problem))
    return respelled


def _extends(known: Sequence[Record | Cost], more: Sequence[Record | Cost]) -> bool:
    """Whether they agree on the runs that they share, and are not simply two results of the same runs."""
    first = {_instance(result): _outcome(result) for result in known}
    second = {_instance(result): _outcome(result) for result in more}
    shared = first.keys() & second.keys()
    return len(shared) < len(second) and all(first[run] == second[run] for run in shared)


def _outcome(result: Record | Cost) -> tuple[object, ...]:
    history = result.history.tobytes() if isinstance(result, Record) else b""
    return result.evaluations, result.budget, history


def _by_label(results_by_place: ByPlace[Result]) -> dict[str, ByPlace[Result]]:
    by_label: dict[str, ByPlace[Result]] = defaultdict(lambda: defaultdict(list))
    for place, results in results_by_place.items():
        for result in results:
            by_label[result.solver][place].append(result)
    return by_label


def _grouped(
    by_place: ByPlace[Result], agree: Callable[[list[Result], list[Result]], bool]
) -> list[ByPlace[Result]]:
    """Each place joins the first group with whose results it agrees, or else begins a new one."""
    groups: list[ByPlace[Result]] = []
    for place, results in by_place.items():
        for group in groups:
            pooled = [result for members in group.values() for result in members]
            if agree(pooled, results):
                group[place] = results
                break
        else:
            groups.append({place: results})
    return groups


def _label_with(label: str, places: Iterable[Path]) -> str:
    """Such as "dfl (before)", or "dfl (a and b)"."""
    first, *others = places
    if len(others) > 1:
        return f"{label} ({first} and {len(others)} more)"
    return f"{label} ({first} and {others[0]})" if others else f"{label} ({first})"


def _instance(result: Record | Cost) -> tuple[str, str, int]:
    return result.problem, result.features, result.seed
