"""From the values of --solver to the solvers of a plan: names, sweeps, and one solver spelled twice."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dfobench.core.errors import InputError
from dfobench.core.labels import NamedLabel, checked_name, expand_sweep, split_name, without_options
from dfobench.core.same_solver import is_same_version, names_a_file
from dfobench.solvers.methods import METHODS
from dfobench.solvers.registry import find_solver, plugins
from dfobench.solvers.solver import Solver


@dataclass(frozen=True)
class GivenSolver:
    """A label or a function, whose name is already apart from it. The name is empty if it has none."""

    name: str
    solver: Any


def from_mapping(solver_by_name: Mapping[Any, Any]) -> list[GivenSolver]:
    """From a dict in Python, or a table in a configuration."""
    return [
        GivenSolver(checked_name(name), os.fspath(solver) if isinstance(solver, os.PathLike) else solver)
        for name, solver in solver_by_name.items()
    ]


def find_solvers(items: Sequence[Any], tol: float, warn: Callable[[str], None]) -> list[Solver]:
    """Each solver once, where it was first given. Only two names make two of one."""
    solvers: list[Solver] = []
    for given in _expanded(items):
        solver = find_solver(given.solver, tol)
        if given.name:
            solver = solver.named(given.name)
        twins = [other for other in solvers if _are_twins(other, solver)]
        if not twins:
            solvers.append(solver)
        elif not given.name or given.name in [twin.label for twin in twins if twin.spelling]:
            continue
        elif twins[0].spelling:
            warn(
                f"{twins[0].label} and {solver.label} are one solver, {solver.spelling}, with the same runs."
            )
            solvers.append(solver)
        else:
            solvers[solvers.index(twins[0])] = solver
    _check_labels_differ(solvers)
    return solvers


def _expanded(items: Sequence[Any]) -> Iterator[GivenSolver]:
    for item in items:
        if isinstance(item, str):
            _check_name_is_first(item)
            given = GivenSolver(*split_name(item, names_a_file))
        else:
            given = item if isinstance(item, GivenSolver) else GivenSolver("", item)
        if isinstance(given.solver, str):
            for name, label in expand_sweep(NamedLabel(given.name, given.solver)):
                yield replace(given, name=name, solver=label)
        else:
            yield given


def _check_name_is_first(text: str) -> None:
    solver, _, name = (part.strip() for part in text.rpartition("="))
    begins_with_solver = without_options(solver).lower() in METHODS or names_a_file(solver)
    ends_in_word = re.fullmatch(r"[\w -]+", name) and name.lower() not in METHODS
    has_whole_options = solver.endswith("]") or "[" not in solver
    if begins_with_solver and ends_in_word and has_whole_options and name.lower() not in plugins():
        raise InputError(f"{text!r}: the name comes first, as in '{name}={solver}'")


def _are_twins(first: Solver, second: Solver) -> bool:
    return first.identity == second.identity and is_same_version(first.shown, second.shown)


def _check_labels_differ(solvers: list[Solver]) -> None:
    labels = set()
    for solver in solvers:
        if solver.label in labels:
            raise InputError(
                f"two different solvers are named {solver.label!r}; give each a name of its own, "
                "as in --solver Ours=mine.py, or in Python by a dict"
            )
        labels.add(solver.label)
