"""The labels under which stored results are shown: one for each solver, and the names that --solver gives."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from dfobench.core.errors import InputError, shorten, unknown
from dfobench.core.labels import NamedLabel, expand_sweep, split_name, without_options
from dfobench.core.record import Record
from dfobench.core.same_solver import Meaning, ShownSolver, is_same_solver, is_same_version, meaning_of


def choose_solvers(flags: Iterable[str | NamedLabel], spellings: Mapping[str, str]) -> dict[str, str]:
    """For each label that the flags ask for, in their order, the name to show.

    `spellings` has every label at hand, each with its `Record.spelling`. A flag is as for `run`: it may have a
    name and a sweep, and spell its solver in any way.
    """
    labels = _Labels(spellings)
    chosen: dict[str, str] = {}
    for flag in flags:
        given = flag if isinstance(flag, NamedLabel) else split_name(flag, labels.has)
        for name, typed in [given] if given.label in spellings else expand_sweep(given):
            for label in labels.called(typed, name):
                earlier_name = chosen.get(label, label)
                if name and earlier_name not in (label, name):
                    raise InputError(f"{label} is given two names, {earlier_name!r} and {name!r}")
                chosen[label] = name or earlier_name

    label_by_name: dict[str, str] = {}
    for label, name in chosen.items():
        if label_by_name.setdefault(name, label) != label:
            raise InputError(f"two different solvers are named {name!r}: {label_by_name[name]} and {label}")
    return chosen


def rename(record: Record, name: str) -> None:
    """The record remembers what its name stands for."""
    if name != record.solver:
        record.spelling = record.spelling or record.solver
        record.solver = name


class _Labels:
    def __init__(self, spellings: Mapping[str, str]) -> None:
        self._spellings = spellings
        self._meanings = {label: meaning_of(spelling or label) for label, spelling in spellings.items()}

    def has(self, typed: str) -> bool:
        """Whether it is a label at hand, or a sweep of their code."""
        places = {meaning.place for meaning in self._meanings.values()}
        return typed in self._spellings or meaning_of(without_options(typed)).place in places

    def called(self, typed: str, name: str) -> list[str]:
        """Several names can stand for one label, each for a version of its code."""
        labels = self._matches(typed)
        if not labels:
            raise unknown("solver", typed, self._spellings)
        if name in labels:
            return [name]
        if name and len(labels) > 1:
            listed = shorten(", ".join(labels), 200)
            raise InputError(f"{typed} is here as {listed}; say which of them is to be {name!r}")
        return labels

    def _matches(self, typed: str) -> list[str]:
        if typed in self._spellings:
            return [typed]
        wanted = meaning_of(typed)
        exact = [label for label, meaning in self._meanings.items() if meaning == wanted]
        if exact or wanted.function or wanted.is_file:
            return exact
        return [label for label, meaning in self._meanings.items() if _loosely(meaning) == _loosely(wanted)]


def _loosely(meaning: Meaning) -> tuple[str, str, set[tuple[str, str]]]:
    """A solver that is known by name takes any letter case, and 2 for 2.0."""
    options = {(key.lower(), value.lower().removesuffix(".0")) for key, value in meaning.options}
    return meaning.place.lower(), meaning.function, options


@dataclass
class _Column:
    """The runs that one place has under one label."""

    place: int
    solver: ShownSolver
    records: list[Record] = field(default_factory=list)

    def facts(self) -> dict[tuple[str, ...], object]:
        """The versions of the files that its runs loaded, and their budgets."""
        facts: dict[tuple[str, ...], object] = {}
        for record in self.records:
            facts["budget", record.problem, record.features] = record.budget
            for dependency, version in record.dependencies.get("solver", {}).items():
                facts["dependency", dependency] = version
        return facts


def unify_labels(places: Iterable[Sequence[Record]]) -> None:
    """Give the records of one solver one label: a name if it has one, or else its first spelling.

    Two names stay two. Between places, one label may then cover several versions or budgets, as it may when it
    is spelled alike. Within a place it does not, but it may then have a run twice.
    """
    columns = _columns(places)
    groups: list[list[_Column]] = []
    for column in sorted(columns, key=lambda column: not column.solver.spelling):  # those with names first
        group = next((group for group in groups if _belongs(column, group)), None)
        if group is None:
            groups.append([column])
        else:
            group.append(column)

    for first, *others in groups:
        for column in others:
            if _label_is_free(first.solver.label, column, columns, [first, *others]):
                for record in column.records:
                    record.solver, record.spelling = first.solver.label, first.solver.spelling


def _columns(places: Iterable[Sequence[Record]]) -> list[_Column]:
    columns = []
    for place, records in enumerate(places):
        by_label = defaultdict(list)
        for record in records:
            if record.solver_id:  # a run that was made elsewhere has only its label
                by_label[record.solver].append(record)
        for label, runs in by_label.items():
            columns.append(_Column(place, ShownSolver(label, runs[0].solver_id, runs[0].spelling), runs))
    return columns


def _belongs(column: _Column, group: list[_Column]) -> bool:
    if column.solver.spelling:
        return False
    # A name is for one version, and may be there to tell its runs from those of another.
    is_named = bool(group[0].solver.spelling)
    for member in group:
        if (is_named or member.place == column.place) and not _agree(member, column):
            return False
    return any(is_same_solver(member.solver, column.solver) for member in group)


def _agree(first: _Column, second: _Column) -> bool:
    if not is_same_version(first.solver, second.solver):
        return False
    facts = first.facts()
    return all(facts.get(about, value) == value for about, value in second.facts().items())


def _label_is_free(label: str, column: _Column, columns: list[_Column], group: list[_Column]) -> bool:
    """Whether no other solver has the label in the column's place."""
    rivals = [other for other in columns if other.place == column.place and other.solver.label == label]
    return all(any(rival is member for member in group) for rival in rivals)
