"""The records of a folder.

A run is kept for good under its identity. A slot (problem, solver, features, seed) points to the run last asked
for, and only slots of the present version of each problem and solver are current.
"""

import json
import os
import sqlite3
import struct
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

from dfobench.core.labels import natural_order
from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, INCOMPLETE, Record, Status
from dfobench.core.recorder import FAILURE_WORDING
from dfobench.core.same_solver import ShownSolver
from dfobench.store.database import FILE_NAME, Database
from dfobench.store.formats import add_optional_tables, optional_rows
from dfobench.store.keys import SLOT_COLUMNS, ProblemVersion, RunKey, StoredRun, stored_key
from dfobench.store.rows import (
    ARRAY_COLUMNS,
    dependencies_from,
    detail_columns,
    insert,
    outline_from,
    record_from,
    run_columns,
    verify,
    with_checksum,
)

DEFAULT_FOLDER = Path("results/runs")
_THE_SLOT = " AND ".join(f"{name} = :{name}" for name in SLOT_COLUMNS)
_IN_ORDER = "ORDER BY solver_order, features, seed"
_THE_RUN = f"{_THE_SLOT} AND budget = :budget"


class Store:
    """Use it in a `with` block. Each method is one transaction."""

    def __init__(self, folder: Path, write: bool = False) -> None:
        self.folder = folder
        self.database = Database(folder, write)
        self._campaign_ids: dict[str, int | None] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def locked(self) -> AbstractContextManager[object]:
        """All within this block is one transaction, and no other command changes the store meanwhile."""
        return self.database.transaction(write=True)

    def make_current(self, problems: Sequence[ProblemVersion], solver_ids: dict[str, str]) -> list[str]:
        """Show these versions from now on. Returns the names that had another version before."""
        with self.database.transaction(write=True) as sql:
            changed = _changed(sql, "problems", "name", {problem.name: problem.id for problem in problems})
            changed += _changed(sql, "solvers", "label", solver_ids)
            add_optional_tables(sql)
            for *row, _kind in problems:
                sql.execute("INSERT OR REPLACE INTO problems VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
            kinds = [(problem.id, problem.kind) for problem in problems if problem.kind]
            sql.executemany("INSERT OR REPLACE INTO kinds VALUES (?, ?)", kinds)
            # Updated in place, since the order of the rows is the order in which solvers are shown.
            sql.executemany(
                "INSERT INTO solvers VALUES (?, ?) ON CONFLICT DO UPDATE SET id = ?2", solver_ids.items()
            )
        return changed

    def solvers(self) -> list[ShownSolver]:
        """In the order in which they are shown."""
        with self._reading() as sql:
            spellings = _spellings(sql)
            rows = sql.execute("SELECT label, id FROM solvers ORDER BY rowid")
            return [
                ShownSolver(label, version, spellings.get((label, version), "")) for label, version in rows
            ]

    def set_solvers(
        self, solvers: Sequence[ShownSolver], moves: Iterable[tuple[ShownSolver, str]] = ()
    ) -> None:
        """Show just these, in this order. Each move gives a solver's slots to another label."""
        with self.database.transaction(write=True) as sql:
            add_optional_tables(sql)
            for old, label in moves:
                query = "UPDATE OR REPLACE slots SET solver = ? WHERE solver = ? AND solver_id = ?"
                sql.execute(query, (label, old.label, old.id))
            sql.execute("DELETE FROM solvers")
            sql.executemany("INSERT INTO solvers VALUES (?, ?)", [(one.label, one.id) for one in solvers])
            sql.executemany("INSERT OR REPLACE INTO spellings VALUES (?, ?, ?)", solvers)

    def solver_dependencies(self, label: str) -> set[tuple[str, str]]:
        """Each file, program and library that the solver's current runs used, with its version."""
        if self.database.format == 1:
            return set()
        with self._reading() as sql:
            rows = sql.execute("SELECT DISTINCT dependencies FROM current WHERE solver = ?", [label])
            return {used for (text,) in rows for used in dependencies_from(text).get("solver", {}).items()}

    def problems(self) -> list[ProblemVersion]:
        """The current version of each."""
        kinds = self.kinds()
        with self._reading() as sql:
            versions = [ProblemVersion(*row) for row in sql.execute("SELECT * FROM problems")]
        return [version._replace(kind=kinds.get(version.id, "")) for version in versions]

    def arrivals(self) -> list[list[str]]:
        """The labels of the solvers of each campaign, the earliest first."""
        with self._reading() as sql:
            rows = sql.execute("SELECT provenance FROM campaigns ORDER BY id")
            return [list(json.loads(text).get("solvers", ())) for (text,) in rows]

    def kinds(self) -> dict[str, str]:
        """The kind of each problem's constraints, by its hash. An older dfobench did not keep it."""
        with self._reading() as sql:
            return dict(optional_rows(sql, "kinds"))

    def finished_runs(self, traced: bool) -> dict[str, list[StoredRun]]:
        """By identity, the runs that did not fail; with `traced`, only those that kept every evaluation."""
        # Format 1 has runs with no successful evaluation under any status. A trace keeps failed evaluations too.
        query = """
            SELECT key, status, dependencies, CASE status WHEN 'target' THEN substr(history, -16) END,
                length(history) = 0 OR instr(message, evaluations || ' ' || :failure_wording)
            FROM runs WHERE traced >= :traced
        """
        found = defaultdict(list)
        with self._reading() as sql:
            rows = sql.execute(query, {"failure_wording": FAILURE_WORDING, "traced": traced})
            for key, status, dependencies, last_values, is_fruitless in rows:
                if status == Status.SKIPPED or not (status in INCOMPLETE or is_fruitless):
                    stopped_at = struct.unpack("<2d", last_values) if last_values else None
                    run = StoredRun(key, dependencies_from(dependencies), stopped_at)
                    found[key.partition("+")[0]].append(run)
        return found

    def show(self, runs: Iterable[tuple[RunKey, str]]) -> None:
        """Point the slot of each run at this stored key."""
        with self.database.transaction(write=True) as sql:
            for run, key in runs:
                _fill_slot(sql, run, key)

    def set_aside(self, is_outdated: Callable[[RunKey, dict[str, dict[str, str]]], bool]) -> None:
        """Empty the slots of the current runs that, given their dependencies, are outdated. The runs stay."""
        with self._reading() as sql:
            rows = sql.execute(f"SELECT {', '.join(RunKey._fields)}, dependencies FROM current").fetchall()
            for *fields, dependencies in rows:
                run = RunKey(*fields)
                if is_outdated(run, dependencies_from(dependencies)):
                    sql.execute(f"DELETE FROM slots WHERE {_THE_SLOT}", run._asdict())

    def rehearsal(self) -> AbstractContextManager[None]:
        """What is changed within this block can be read there, and is then undone."""
        return self.database.rehearsal()

    def save(self, records: Iterable[Record], provenance: dict[str, Any]) -> None:
        """Commit these runs, all or none. A run made on a cluster adds its own versions to `provenance`."""
        campaign_ids = dict(self._campaign_ids)  # kept only if the transaction commits
        with self.database.transaction(write=True) as sql:
            for record in records:
                if record.status in INCOMPLETE and (
                    longer := _longer_attempt(sql, record, campaign_ids.values())
                ):
                    if record.status is Status.UNFINISHED:
                        continue
                    record = _with_evaluations_of(longer, record)
                origin = json.dumps(provenance | (record.provenance or {}))
                if origin not in campaign_ids:
                    campaign_ids[origin] = insert(sql, "campaigns", {"provenance": origin})
                key = stored_key(record)
                run = {"key": key, "campaign": campaign_ids[origin]} | run_columns(record)
                insert(sql, "runs", with_checksum("runs", run))
                insert(sql, "details", with_checksum("details", {"key": key} | detail_columns(record)))
                _fill_slot(sql, RunKey.of(record), key)
        self._campaign_ids = campaign_ids

    def records(self, details: bool = False) -> list[Record]:
        """The current records by problem, solver and seed; with `details`, their points and logs too."""
        return _by_problem(self._select(_IN_ORDER, {}, details))

    def outlines(self) -> list[Record]:
        """As `records`, but with no evaluations: enough to choose runs, each then read by `record`."""
        outlines = []
        with self._reading() as sql:
            provenance = cache(partial(_provenance, sql))
            spellings = _spellings(sql)
            columns = [name for _, name, *_ in sql.execute("PRAGMA table_info(current)")]
            wanted = ", ".join(name for name in columns if name not in ARRAY_COLUMNS)
            rows = sql.execute(f"SELECT {wanted} FROM current {_IN_ORDER}")
            rows.row_factory = sqlite3.Row
            for row in rows:
                outline = outline_from(row, provenance(row["campaign"]))
                outline.spelling = spellings.get((outline.solver, outline.solver_id), "")
                outlines.append(outline)
        return _by_problem(outlines)

    def record(self, run: RunKey) -> Record | None:
        """One run with its details, if it is current."""
        return next(iter(self._select(f"WHERE {_THE_RUN}", run._asdict(), details=True)), None)

    def _select(self, clause: str, parameters: dict[str, Any], details: bool) -> list[Record]:
        tables = "current JOIN details USING (key)" if details else "current"
        checked_tables = ["runs", "details"] if details else ["runs"]
        records = []
        with self._reading() as sql:
            provenance = cache(partial(_provenance, sql))  # the runs of a campaign share one
            spellings = _spellings(sql)
            rows = sql.execute(f"SELECT * FROM {tables} {clause}", parameters)
            rows.row_factory = sqlite3.Row
            for row in rows:
                if self.database.format > 1:
                    for table in checked_tables:
                        verify(table, row)
                record = record_from(row, provenance(row["campaign"]), details)
                record.spelling = spellings.get((record.solver, record.solver_id), "")
                records.append(record)
        return records

    def tolerances(self) -> tuple[float, float]:
        """The tol and tau of the latest `run` in this folder."""
        with self.database.transaction() as sql:
            settings = dict(sql.execute("SELECT name, value FROM settings"))
        return settings.get("tol", DEFAULT_TOL), settings.get("tau", DEFAULT_TAU)

    def set_tolerances(self, tol: float, tau: float) -> None:
        with self.database.transaction(write=True) as sql:
            sql.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", [("tol", tol), ("tau", tau)])

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        """A transaction in which a value that makes no sense is taken as damage."""
        with self.database.transaction() as sql:
            try:
                yield sql
            except (ValueError, TypeError, KeyError, IndexError) as error:
                raise self.database.damaged(error) from None


def stored_problems(folder: Path) -> list[ProblemVersion]:
    """The current version of each problem in the folder's store, if it has one."""
    if not os.path.isfile(folder / FILE_NAME):
        return []
    with closing(Database(folder, write=False)) as database, database.transaction() as sql:
        return [
            ProblemVersion(*row) for row in sql.execute("SELECT name, id, n, me, mi, f_best FROM problems")
        ]


def _spellings(sql: sqlite3.Connection) -> dict[tuple[str, str], str]:
    return {(label, solver_id): spelling for label, solver_id, spelling in optional_rows(sql, "spellings")}


def _provenance(sql: sqlite3.Connection, campaign: int) -> dict[str, Any]:
    (text,) = sql.execute("SELECT provenance FROM campaigns WHERE id = ?", [campaign]).fetchone()
    provenance: dict[str, Any] = json.loads(text)
    return provenance


def _by_problem(records: list[Record]) -> list[Record]:
    problems = sorted({record.problem for record in records}, key=natural_order)
    place = {name: i for i, name in enumerate(problems)}
    return sorted(records, key=lambda record: place[record.problem])


def _longer_attempt(
    sql: sqlite3.Connection, record: Record, own_campaigns: Collection[int | None]
) -> Record | None:
    """An earlier attempt at this run if it got further; or if it got to its end, and this one is under way."""
    query = f"SELECT * FROM current JOIN details USING (key) WHERE {_THE_RUN}"
    rows = sql.execute(query, RunKey.of(record)._asdict())
    rows.row_factory = sqlite3.Row
    row = rows.fetchone()
    if row is None or row["campaign"] in own_campaigns:  # then it is this attempt, as it stood earlier
        return None
    is_whole = row["status"] not in INCOMPLETE and row["status"] != Status.TARGET
    if row["evaluations"] > record.evaluations or (is_whole and record.status is Status.UNFINISHED):
        return record_from(row, {}, details=True)
    return None


def _with_evaluations_of(longer: Record, failed: Record) -> Record:
    """A retry that fails sooner tells how it failed, and loses none of the history."""
    message = f"{failed.message}; its {longer.evaluations} evaluations are those of an earlier attempt"
    return replace(
        longer,
        status=failed.status,
        message=message,
        log=failed.log,
        dependencies=failed.dependencies,
        provenance=failed.provenance,
    )


def _changed(sql: sqlite3.Connection, table: str, name_column: str, ids: dict[str, str]) -> list[str]:
    before = dict(sql.execute(f"SELECT {name_column}, id FROM {table}"))
    return [name for name, now in ids.items() if before.get(name, now) != now]


def _fill_slot(sql: sqlite3.Connection, run: RunKey, key: str) -> None:
    insert(sql, "slots", {name: getattr(run, name) for name in SLOT_COLUMNS} | {"key": key})
