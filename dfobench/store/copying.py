"""Copy all the runs of one store into another, those of earlier versions too."""

import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from dfobench.core.record import INCOMPLETE, Status
from dfobench.store.checksums import CHECKED_COLUMNS, checksum
from dfobench.store.keys import SLOT_COLUMNS, Slot, spare_key
from dfobench.store.rows import insert, with_checksum
from dfobench.store.store import Store

# A row of `runs` with its row of `details`.
Row = dict[str, Any]


@dataclass
class Copied:
    """The source's current runs that the target had as well, with another result.

    Both went to their end in those that are `disputed`. Of the `uneven` ones, one copy went further.
    """

    disputed: list[Slot] = field(default_factory=list)
    uneven: list[Slot] = field(default_factory=list)


def copy_runs(source: Store, target: Store, labels: Mapping[str, str], shown: set[Slot]) -> Copied:
    """`labels` has the new labels of the source's solvers. `shown` has the slots that the target showed before."""
    copied = Copied()
    with source.database.transaction() as old, target.database.transaction(write=True) as new:
        campaigns = _copy_campaigns(old, new)
        twice: dict[str, list[Slot]] = {}  # by key, the list in which its slots belong
        for row in _verified_rows(source, old):
            row["campaign"] = campaigns[row["campaign"]]
            rival = _row(new, row["key"])
            if rival is None:
                _save(new, row)
            elif not _same_result(row, rival):
                twice[row["key"]] = copied.disputed if _reach(row) == _reach(rival) else copied.uneven
                _save_both(new, rival, row)
            elif _reach(row) > _reach(rival):
                _save(new, row)

        columns = ", ".join(SLOT_COLUMNS)
        current = set(old.execute(f"SELECT {columns} FROM current"))
        for *cells, key in old.execute(f"SELECT {columns}, key FROM slots"):
            slot = Slot(*cells)
            is_current = slot in current
            slot = slot._replace(solver=labels.get(slot.solver, slot.solver))
            if is_current and key in twice:
                twice[key].append(slot)
            _fill(new, slot, key, may_replace=is_current, was_shown=slot in shown)
    return copied


def _copy_campaigns(old: sqlite3.Connection, new: sqlite3.Connection) -> dict[int, int | None]:
    """The new number of each."""
    by_text: dict[str, int | None] = dict(new.execute("SELECT provenance, id FROM campaigns"))
    numbers = {}
    for number, text in old.execute("SELECT id, provenance FROM campaigns"):
        if text not in by_text:
            by_text[text] = insert(new, "campaigns", {"provenance": text})
        numbers[number] = by_text[text]
    return numbers


def _verified_rows(source: Store, sql: sqlite3.Connection) -> Iterator[Row]:
    """One at a time. A new checksum must not vouch for damage."""
    rows = sql.execute("SELECT * FROM runs JOIN details USING (key)")
    rows.row_factory = sqlite3.Row
    for stored in rows:
        row = {"dependencies": None} | dict(stored)  # format 1 lacks that column, and the checksums
        for table, columns in CHECKED_COLUMNS.items():
            stated = row.get(f"{table}_checksum")
            if source.database.format > 1 and stated != checksum(row[name] for name in columns):
                raise source.database.damaged("a run fails its checksum")
        yield row


def _row(sql: sqlite3.Connection, key: str) -> Row | None:
    rows = sql.execute("SELECT * FROM runs JOIN details USING (key) WHERE key = ?", [key])
    rows.row_factory = sqlite3.Row
    row = rows.fetchone()
    return None if row is None else dict(row)


def _same_result(first: Row, second: Row) -> bool:
    """A trace has more rows than the plain history of the same run."""
    columns = ["status", "evaluations", "f", "violation", "x"]
    if first["traced"] == second["traced"]:
        columns += ["history", "points"]
    return all(first[name] == second[name] for name in columns)


def _reach(row: Row) -> tuple[bool, bool, int, int]:
    """Larger for a run that holds more: it did not fail, no target ended it, it went further, it is traced."""
    has_finished = row["status"] not in INCOMPLETE
    is_whole = has_finished and row["status"] != Status.TARGET
    return has_finished, is_whole, 0 if is_whole else row["evaluations"], row["traced"]


def _save_both(sql: sqlite3.Connection, first: Row, second: Row) -> None:
    """The one that holds more gets the key, or else the first. The other is kept under a spare one."""
    kept, spare = (second, first) if _reach(second) > _reach(first) else (first, second)
    content = checksum(spare[name] for name in CHECKED_COLUMNS["runs"])
    _save(sql, spare | {"key": spare_key(spare["key"], content)})
    if kept is second:
        _save(sql, kept)


def _save(sql: sqlite3.Connection, row: Row) -> None:
    run = {name: row[name] for name in ("campaign", *CHECKED_COLUMNS["runs"])}
    details = {name: row[name] for name in CHECKED_COLUMNS["details"]}
    insert(sql, "runs", with_checksum("runs", run))
    insert(sql, "details", with_checksum("details", details))


def _fill(sql: sqlite3.Connection, slot: Slot, key: str, may_replace: bool, was_shown: bool) -> None:
    """One slot can have two keys, since a run that failed early has loaded fewer files."""
    is_the_slot = " AND ".join(f"{name} = ?" for name in SLOT_COLUMNS)
    filled = sql.execute(f"SELECT key FROM slots WHERE {is_the_slot}", slot).fetchone()
    if filled and (filled[0] == key or not may_replace):
        return
    if filled and was_shown:
        old_run, new_run = _row(sql, filled[0]), _row(sql, key)
        if old_run and new_run and _reach(new_run) <= _reach(old_run):
            return
    insert(sql, "slots", slot._asdict() | {"key": key})
