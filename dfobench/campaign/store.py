"""The records of a folder.

A run is kept for good under its identity. A slot (problem, solver, features, seed) points to the run last asked
for, and only slots of the present version of each problem and solver are current.
"""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from dfobench.campaign.database import Database
from dfobench.core.labels import natural_order
from dfobench.core.problem import Array
from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, FAILED, Record, Status

if TYPE_CHECKING:
    from dfobench.campaign.plan import Plan
    from dfobench.campaign.task import Task

_FLOAT = np.dtype("<f8")
_COLUMNS = """problem, solver, seed, n, me, mi, budget, status, message, evaluations, seconds, f_best,
    start_f, start_violation, f, violation, x, history, traced, problem_id, solver_id, features, campaign"""
_FILL_SLOT = "INSERT OR REPLACE INTO slots VALUES (?, ?, ?, ?, ?, ?, ?)"


class Store:
    def __init__(self, folder: Path, write: bool = False) -> None:
        self.folder = folder
        self._database = Database(folder, write)
        self._campaigns: dict[str, int | None] = {}
        self._provenance: dict[str, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def begin(self, plan: "Plan", provenance: dict[str, Any]) -> tuple[list["Task"], list[str]]:
        """Make the plan's problems and solvers current. Returns the tasks still to do, and what changed."""
        self._provenance = provenance
        settings = plan.settings
        problems = [(p.name, p.fingerprint, p.n, p.me, p.mi, p.f_best) for p, _ in plan.entries]
        solvers = [(solver.label, solver.identity) for solver in plan.solvers]
        with self._database.transaction(write=True) as sql:
            changed = _changed(sql, "SELECT name, id FROM problems", problems)
            changed += _changed(sql, "SELECT label, id FROM solvers", solvers)
            sql.executemany("INSERT OR REPLACE INTO problems VALUES (?, ?, ?, ?, ?, ?)", problems)
            sql.executemany("INSERT INTO solvers VALUES (?, ?) ON CONFLICT DO UPDATE SET id = ?2", solvers)
            sql.executemany(
                "INSERT OR REPLACE INTO settings VALUES (?, ?)",
                [("tol", settings.tol), ("tau", settings.tau)],
            )
            stored = sql.execute("SELECT key, status FROM runs WHERE traced >= ?", (settings.trace,))
            done = set() if settings.force else {key for key, status in stored if status not in FAILED}
            to_do = []
            for task in plan:
                if (key := task.key) in done:
                    sql.execute(_FILL_SLOT, _slot(task, key))
                else:
                    to_do.append(task)
        return to_do, changed

    def save(self, finished: Iterable[tuple["Task", Record]]) -> None:
        """Commit these runs, all or none."""
        with self._database.transaction(write=True) as sql:
            campaigns = dict(self._campaigns)
            for task, record in finished:
                # A run on a cluster has its own versions and platform.
                origin = json.dumps(record.provenance)
                if origin not in campaigns:
                    text = json.dumps(self._provenance | (record.provenance or {}))
                    campaigns[origin] = sql.execute(
                        "INSERT INTO campaigns VALUES (NULL, ?)", (text,)
                    ).lastrowid
                key, campaign = task.key, campaigns[origin]
                sql.execute(
                    "INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    (
                        *(key, campaign, record.budget, record.status.value, _text(record.message)),
                        *(
                            record.evaluations,
                            record.seconds,
                            *record.start,
                            *(record.returned or (None, None)),
                        ),
                        *(_blob(record.x), record.traced, _blob(record.history)),
                    ),
                )
                sql.execute(
                    "INSERT OR REPLACE INTO details VALUES (?, ?, ?, ?)",
                    (key, _blob(record.points), _text(record.log), _blob(record.iterates)),
                )
                sql.execute(_FILL_SLOT, _slot(task, key))
        self._campaigns = campaigns

    def records(self, details: bool = False) -> list[Record]:
        """The current records by problem, solver and seed; with `details`, their points and logs too."""
        extra, join = (", points, log, iterates", "JOIN details USING (key)") if details else ("", "")
        query = f"SELECT {_COLUMNS}{extra} FROM current {join} ORDER BY solver_order, features, seed"
        with self._database.transaction() as sql:
            try:
                campaigns = {i: json.loads(text) for i, text in sql.execute("SELECT * FROM campaigns")}
                records = [_record(row, campaigns) for row in sql.execute(query)]
            except (ValueError, TypeError, KeyError) as error:
                raise self._database.damaged(error) from None
        rank = {name: i for i, name in enumerate(sorted({r.problem for r in records}, key=natural_order))}
        return sorted(records, key=lambda record: rank[record.problem])

    def tolerances(self) -> tuple[float, float]:
        """The tol and tau of the latest `run` in this folder."""
        with self._database.transaction() as sql:
            settings = dict(sql.execute("SELECT name, value FROM settings"))
        return settings.get("tol", DEFAULT_TOL), settings.get("tau", DEFAULT_TAU)

    def frozen(self) -> AbstractContextManager[object]:
        """No other command changes the store within this block."""
        return self._database.transaction(write=True)


def _changed(sql: sqlite3.Connection, query: str, rows: list[Any]) -> list[str]:
    before = dict(sql.execute(query))
    return [name for name, identity, *_ in rows if before.get(name, identity) != identity]


def _slot(task: "Task", key: str) -> tuple[Any, ...]:
    return (
        task.problem.name,
        task.problem.identity,
        task.solver.label,
        task.solver.identity,
        task.features,
        task.seed,
        key,
    )


def _text(text: str) -> str:
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\0")


def _blob(array: Array | None) -> bytes | None:
    return None if array is None else array.astype(_FLOAT, copy=False).tobytes()


def _record(row: tuple[Any, ...], campaigns: dict[int, dict[str, Any]]) -> Record:
    (
        start_f,
        start_violation,
        f,
        violation,
        x,
        history,
        traced,
        problem_id,
        solver_id,
        features,
        campaign,
        *details,
    ) = row[12:]
    record = Record(*row[:12])
    record.status = Status(record.status)
    record.start = start_f, start_violation
    record.history = np.frombuffer(history, _FLOAT).reshape(-1, 3)
    if x is not None:
        record.returned, record.x = (f, violation), np.frombuffer(x, _FLOAT)
    record.traced, record.problem_id, record.solver_id = bool(traced), problem_id, solver_id
    record.features, record.provenance = features, campaigns[campaign]
    if details:
        points, record.log, iterates = details
        record.points = np.frombuffer(points or b"", _FLOAT).reshape(-1, record.n)
        record.iterates = np.frombuffer(iterates or b"", _FLOAT).reshape(-1, 3)
    return record
