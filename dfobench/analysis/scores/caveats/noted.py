"""Records that bring caveats with them, from the way in which they came into a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.analysis.scores.wording import listed, tolerance_text
from dfobench.core.record import Record


@dataclass(slots=True, eq=False)
class NotedRecord(Record):
    caveats: tuple[Caveat, ...] = ()


@dataclass(slots=True, eq=False)
class ReferenceRecord(NotedRecord):
    """A run that ships with dfobench. Its seconds are CPU time on the `processor` that made it.

    `tol` is the tolerance on the constraints that its solver was told, if it takes one.
    """

    processor: str = ""
    tol: float | None = None


def with_caveats(record: Record, caveats: Sequence[Caveat]) -> Record:
    if not caveats:
        return record
    if isinstance(record, NotedRecord | OutsideRecord):
        return replace(record, caveats=(*record.caveats, *caveats))
    return NotedRecord(**fields_of(record), caveats=tuple(caveats))


def fields_of(record: Record) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(Record)}


def of_records(records: Sequence[Record]) -> list[Caveat]:
    """Each once."""
    noted = (record for record in records if isinstance(record, NotedRecord))
    return list(dict.fromkeys(caveat for record in noted for caveat in record.caveats))


def looser_references(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    """The reference runs whose solvers were content with a violation that this test refuses."""
    told = {
        record.solver: record.tol
        for record in records
        if isinstance(record, ReferenceRecord) and record.tol and record.mi + record.me
    }
    looser = {solver: tol for solver, tol in told.items() if tol > criterion.tol}
    if not looser:
        return []
    brief = (
        f"The reference runs of {listed(looser)} aimed only at tol = {tolerance_text(max(looser.values()))}."
    )
    return [Caveat(brief, "They are scored at your tol, but a run that aims at it may do better.")]
