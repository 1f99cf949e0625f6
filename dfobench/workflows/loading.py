"""Gather the records of one or more folders for a comparison."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dfobench.analysis.scoring import Criterion
from dfobench.campaign.settings import DEFAULT_FOLDER, checked_number
from dfobench.campaign.store import Store
from dfobench.core.errors import InputError, unknown
from dfobench.core.record import Record


class Loaded(NamedTuple):
    """`tol` and `tau` are those of the latest run in the first folder."""

    records: list[Record]
    tol: float
    tau: float

    def criterion(self, tol: float | str | None = None, tau: float | str | None = None) -> Criterion:
        return Criterion(
            self.tol if tol is None else checked_number("tol", tol),
            self.tau if tau is None else checked_number("tau", tau),
        )


def load(
    places: Sequence[Path], solvers: Sequence[str] = (), problems: Sequence[str] = (), details: bool = False
) -> Loaded:
    by_folder: dict[Path, list[Record]] = {}
    tolerances = []
    for folder in {place.resolve(): place for place in places or [DEFAULT_FOLDER]}.values():
        with Store(folder) as store:
            by_folder[folder] = store.records(details)
            tolerances.append(store.tolerances())
        if not by_folder[folder]:
            raise InputError(f"{folder} holds no finished runs")
    records = _merged(by_folder)
    for field, wanted in (("solver", solvers), ("problem", problems)):
        known = dict.fromkeys(getattr(record, field) for record in records)
        for name in wanted:
            if name not in known:
                raise unknown(field, name, known)
        records = [record for record in records if not wanted or getattr(record, field) in wanted]
    return Loaded(records, *tolerances[0])


def _merged(by_folder: dict[Path, list[Record]]) -> list[Record]:
    """One label for one solver: where folders disagree on what a label is, it gets the folder's name."""
    if len(by_folder) == 1:
        return next(iter(by_folder.values()))
    problems: dict[str, tuple[str, Path]] = {}
    versions: dict[str, set[str]] = defaultdict(set)
    budgets: dict[tuple[str, str], int] = {}
    for folder, records in by_folder.items():
        for r in records:
            content, first = problems.setdefault(r.problem, (r.problem_id, folder))
            if content != r.problem_id:
                raise InputError(f"{r.problem} is not the same problem in {first} and in {folder}")
            versions[r.solver].add(r.solver_id)
            if budgets.setdefault((r.solver, r.problem), r.budget) != r.budget:
                versions[r.solver].add("another budget")
    merged: dict[tuple[str, str, int], Record] = {}
    for folder, records in by_folder.items():
        for r in records:
            if len(versions[r.solver]) > 1:
                r.solver = f"{r.solver} ({folder})"
            merged.setdefault((r.problem, r.solver, r.seed), r)
    return list(merged.values())
