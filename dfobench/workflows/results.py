"""Read the selected results from folders and files."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dfobench.analysis.scores.comparison import Comparison
from dfobench.core.errors import InputError
from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, Record
from dfobench.files.budget import parse_budget
from dfobench.store.database import FILE_NAME
from dfobench.store.keys import RunKey
from dfobench.store.store import DEFAULT_FOLDER, Store
from dfobench.workflows.common_budget import within_common_budget
from dfobench.workflows.gathering import Gathered, Notice
from dfobench.workflows.narrowing import in_order_of_solvers, labels_of, narrowed, with_problems
from dfobench.workflows.reference.against import References
from dfobench.workflows.selection import Selection

__all__ = ["ChosenRuns", "Notice", "Results", "choose_runs", "read_results"]

OWN_RUNS_ONLY = (
    "The filters choose among your own runs, and --against chooses, names and orders the reference runs. "
    f"To see those alone, work in a folder with no {DEFAULT_FOLDER}."
)


class Results(NamedTuple):
    """What was read. The default tolerances are those of the latest `run` in the first folder or export, if any.

    `labels` has every solver that was read, even if a filter left it out: for its name as shown, the label that it
    was run under. They are in the order in which they first came into their folders.
    """

    comparison: Comparison
    default_tol: float
    default_tau: float
    has_tolerances: bool
    labels: dict[str, str]


def read_results(selection: Selection, notice: Notice) -> Results:
    """The records have their histories, but not their points and logs."""
    budget = None if selection.budget is None else parse_budget(selection.budget)
    references = References(selection.against, budget) if selection.against else None
    gathered = Gathered(selection, notice)

    if references and not selection.places and not os.path.lexists(DEFAULT_FOLDER / FILE_NAME):
        notice(f"{DEFAULT_FOLDER} holds no runs, so these are the reference runs alone.")
        comparison = _references_alone(references, selection, notice)
        labels: dict[str, str] = {}
        order: list[str] = []
    else:
        comparison, labels = _own_results(gathered, selection, notice)
        labels = gathered.by_arrival(labels)
        order = comparison.order
        if references:
            comparison = references.added_to(comparison)
    if references:
        added = labels_of(comparison)
        comparison = in_order_of_solvers(comparison, list(added))
        labels |= added
    if references or budget:
        comparison = within_common_budget(comparison, budget)
    comparison.order = order

    tol, tau = gathered.tolerances[0] if gathered.tolerances else (DEFAULT_TOL, DEFAULT_TAU)
    return Results(comparison, tol, tau, bool(gathered.tolerances), labels)


def _own_results(
    gathered: Gathered, selection: Selection, notice: Notice
) -> tuple[Comparison, dict[str, str]]:
    everything = gathered.read_all()
    try:
        return narrowed(everything, selection, gathered.kinds, notice)
    except InputError as error:
        if not selection.against:
            raise
        raise InputError(f"{str(error).rstrip('.')}. {OWN_RUNS_ONLY}") from None


def _references_alone(references: References, selection: Selection, notice: Notice) -> Comparison:
    if selection.solvers:
        raise InputError("--solver chooses among your own runs, and there are none; choose with --against")
    problems = with_problems(Comparison(references.problems()), selection, kinds={}, notice=notice)
    return references.alone(problems.records)


class ChosenRuns(NamedTuple):
    """Runs whose evaluations are not yet read. `outlines` have all else that a record has, but its returned values.

    `origins` says where each stored one is. One that is not there came from a file, and is whole.
    """

    outlines: Sequence[Record]
    origins: dict[Record, tuple[Path, RunKey]]
    default_tol: float
    default_tau: float

    def records(self) -> Iterator[Record]:
        """Each whole, with its points and log. Only one is read at a time."""
        with ExitStack() as stack:
            stores: dict[Path, Store] = {}
            for outline in self.outlines:
                if outline not in self.origins:
                    yield outline
                    continue
                folder, run = self.origins[outline]
                if folder not in stores:
                    stores[folder] = stack.enter_context(Store(folder))
                yield _whole_record(stores[folder], run, outline)


def _whole_record(store: Store, run: RunKey, outline: Record) -> Record:
    record = store.record(run)
    if record is None:
        raise InputError(f"another command changed {store.folder} while it was being read; try again")
    return replace(record, solver=outline.solver, spelling=outline.spelling)


def choose_runs(selection: Selection, notice: Notice, what: str) -> ChosenRuns:
    """For an output, which `what` names, that goes through the runs one by one."""
    if selection.against or selection.budget is not None:
        raise InputError(f"{what} shows the runs as they are stored, and takes neither against nor budget")
    gathered = Gathered(selection, notice, outlines=True)
    comparison, _ = narrowed(gathered.read_all(), selection, gathered.kinds, notice)
    tol, tau = gathered.tolerances[0] if gathered.tolerances else (DEFAULT_TOL, DEFAULT_TAU)
    return ChosenRuns(comparison.stored_only(what), gathered.origins, tol, tau)
