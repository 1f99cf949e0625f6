"""A record as the columns of the tables `runs` and `details`, and back."""

import json
import sqlite3
from functools import lru_cache
from typing import Any

import numpy as np

from dfobench.core.problem import Array
from dfobench.core.record import Record, Status
from dfobench.store.checksums import CHECKED_COLUMNS, checksum

ARRAY_COLUMNS = ("x", "history")
_FLOAT = np.dtype("<f8")


def run_columns(record: Record) -> dict[str, Any]:
    start_f, start_violation = record.start
    f, violation = record.returned or (None, None)
    return {
        "budget": record.budget,
        "status": record.status.value,
        "message": _storable(record.message),
        "evaluations": record.evaluations,
        "seconds": record.seconds,
        "start_f": start_f,
        "start_violation": start_violation,
        "f": f,
        "violation": violation,
        "x": _blob(record.x),
        "traced": record.traced,
        "history": _blob(record.history),
        "dependencies": json.dumps(record.dependencies, sort_keys=True) if record.dependencies else None,
    }


def detail_columns(record: Record) -> dict[str, Any]:
    return {"points": _blob(record.points), "log": _storable(record.log), "iterates": _blob(record.iterates)}


def with_checksum(table: str, columns: dict[str, Any]) -> dict[str, Any]:
    return columns | {f"{table}_checksum": checksum(columns[name] for name in CHECKED_COLUMNS[table])}


def insert(sql: sqlite3.Connection, table: str, columns: dict[str, Any]) -> int | None:
    """In place of any row with the same key. Returns the row's number."""
    names = ", ".join(columns)
    marks = ", ".join(f":{name}" for name in columns)
    return sql.execute(f"INSERT OR REPLACE INTO {table} ({names}) VALUES ({marks})", columns).lastrowid


def verify(table: str, row: sqlite3.Row) -> None:
    """Raises ValueError if the row is not as it was written."""
    if row[f"{table}_checksum"] != checksum(row[name] for name in CHECKED_COLUMNS[table]):
        raise ValueError(f"a run of {row['solver']} on {row['problem']} fails its checksum")


def dependencies_from(text: str | None) -> dict[str, dict[str, str]]:
    return json.loads(text) if text else {}


def record_from(row: sqlite3.Row, provenance: dict[str, Any], details: bool) -> Record:
    """`row` is of the view `current`, joined to the table `details` if those are wanted."""
    record = outline_from(row, provenance)
    record.history = _matrix(row["history"], 3)
    if row["x"] is not None:
        record.x = np.frombuffer(row["x"], _FLOAT)
        record.returned = row["f"], row["violation"]
    if details:
        record.points = _matrix(row["points"], record.n)
        record.iterates = _matrix(row["iterates"], 3)
        record.log = row["log"]
    record.fail_if_fruitless()  # format 1 has such runs under other statuses
    return record


def outline_from(row: sqlite3.Row, provenance: dict[str, Any]) -> Record:
    """The record less its arrays and its returned values. `row` need not have the `ARRAY_COLUMNS`."""
    record = Record(
        problem=row["problem"],
        solver=row["solver"],
        seed=row["seed"],
        n=row["n"],
        me=row["me"],
        mi=row["mi"],
        budget=row["budget"],
        status=Status(row["status"]),
        message=row["message"],
        evaluations=row["evaluations"],
        seconds=row["seconds"],
        f_best=row["f_best"],
        start=(row["start_f"], row["start_violation"]),
        traced=bool(row["traced"]),
        features=row["features"],
        problem_id=row["problem_id"],
        solver_id=row["solver_id"],
        provenance=provenance,
    )
    columns = row.keys()  # format 1 lacks those below
    if "dependencies" in columns:
        record.dependencies = dependencies_from(row["dependencies"])
    if "maximize" in columns:
        record.maximize = bool(row["maximize"])
        record.names = _tuple_from(row["names"])
        record.integer = _tuple_from(row["integers"])
    return record


@lru_cache  # all the runs of a problem share one
def _tuple_from(text: str) -> tuple[Any, ...]:
    return tuple(json.loads(text))


def _storable(text: str) -> str:
    """SQLite refuses a lone surrogate, and its tools stop at a zero byte."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\0")


def _blob(array: Array | None) -> bytes | None:
    return None if array is None else array.astype(_FLOAT, copy=False).tobytes()


def _matrix(blob: bytes | None, columns: int) -> Array:
    return np.frombuffer(blob or b"", _FLOAT).reshape(-1, columns)
