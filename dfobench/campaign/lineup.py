"""The solvers that a folder shows, under which labels and in which order, once a campaign has joined them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from dfobench.core.same_solver import ShownSolver, is_same_solver, is_same_version
from dfobench.solvers.solver import Solver
from dfobench.store.store import Store
from dfobench.usercode.usage import changed


@dataclass
class Lineup:
    """`moves` give a stored solver's runs to another label. `changed` has the labels that had another version."""

    solvers: list[ShownSolver] = field(default_factory=list)
    moves: list[tuple[ShownSolver, str]] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def with_stored_names(solvers: Sequence[Solver], store: Store, notice: Callable[[str], None]) -> list[Solver]:
    """A solver that is given with no name keeps the one that this version of it has in the folder."""
    stored = store.solvers()
    taken = {solver.label for solver in solvers}
    named = []
    for solver in solvers:
        namesakes = [] if solver.spelling else [old for old in stored if is_same_solver(old, solver.shown)]
        if namesakes and all(old.spelling and old.label not in taken for old in namesakes):
            current = next((old for old in namesakes if _is_unchanged(old, solver, store)), None)
            if current:
                notice(f"{solver.label} is named {current.label} here.")
                taken.add(current.label)
                solver = solver.named(current.label)
            else:
                notice(f"{namesakes[-1].label} is another version of {solver.label}, and stays beside it.")
        named.append(solver)
    return named


def line_up(planned: Sequence[Solver], store: Store) -> Lineup:
    """Each planned solver takes the place of its earlier labels. The folder's other solvers stay."""
    stored = store.solvers()
    by_label = {solver.label: solver for solver in planned}
    # Those that the folder already shows under the label that they have now.
    settled = {
        old.label
        for old in stored
        if old.label in by_label and is_same_solver(old, by_label[old.label].shown)
    }
    taken = {*by_label, *(old.label for old in stored)}
    lineup = Lineup()
    shown: dict[str, ShownSolver] = {}
    earlier_ids: dict[str, set[str]] = {}

    for old in stored:
        heir = by_label[old.label] if old.label in settled else _heir(old, planned, settled, store)
        if heir:
            new = heir.shown
            earlier_ids.setdefault(new.label, set()).add(old.id)
        elif old.label not in by_label:
            new = old
        elif old.spelling and old.spelling not in taken:  # its name goes to another solver
            new = ShownSolver(old.spelling, old.id)
            taken.add(new.label)
        else:
            new = by_label[old.label].shown
            lineup.changed.append(new.label)
            shown.setdefault(new.label, new)
            continue
        shown.setdefault(new.label, new)
        if new.label != old.label:
            lineup.moves.append((old, new.label))
            lineup.notices.append(f"What was {old.label} here is now shown as {new.label}.")

    for solver in planned:
        shown.setdefault(solver.label, solver.shown)
        if solver.label in earlier_ids and solver.identity not in earlier_ids[solver.label]:
            lineup.changed.append(solver.label)
    lineup.solvers = [shown[label] for label in _ordered(list(shown), list(by_label))]
    return lineup


def _heir(old: ShownSolver, planned: Sequence[Solver], settled: set[str], store: Store) -> Solver | None:
    """The planned solver that a stored one is, under another label.

    A name belongs to one version, so that v1=mine.py stays when the edited file is run as v2.
    """
    if not old.spelling:
        return next((solver for solver in planned if is_same_solver(old, solver.shown)), None)
    newly_named = (solver for solver in planned if solver.spelling and solver.label not in settled)
    return next((solver for solver in newly_named if _is_unchanged(old, solver, store)), None)


def _is_unchanged(old: ShownSolver, solver: Solver, store: Store) -> bool:
    """With the files that its runs loaded late, which its identity does not cover."""
    if not is_same_version(old, solver.shown):
        return False
    folder = solver.folder
    used = store.solver_dependencies(old.label)
    return folder is None or not any(changed({name: version}, folder) for name, version in used)


def _ordered(labels: list[str], flags: list[str]) -> list[str]:
    """If the flags' order is another than the folder's, their solvers gather where the first of them is."""
    flagged = set(flags)
    if [label for label in labels if label in flagged] == flags:
        return labels
    first_place = next(place for place, label in enumerate(labels) if label in flagged)
    others = [label for label in labels if label not in flagged]
    return [*others[:first_place], *flags, *others[first_place:]]
