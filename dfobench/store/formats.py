"""The store's tables, and the steps from each released format to the next. docs/store.md describes them."""

import sqlite3
from typing import Any

from dfobench.store.checksums import CHECKED_COLUMNS, checksum

FORMAT_VERSION = 2
APPLICATION_ID = 0x44464F42  # "DFOB"

_FORMAT_1 = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value REAL);
CREATE TABLE campaigns (id INTEGER PRIMARY KEY, provenance TEXT NOT NULL);
CREATE TABLE problems (name TEXT PRIMARY KEY, id TEXT NOT NULL, n INT, me INT, mi INT, f_best REAL);
CREATE TABLE solvers (label TEXT PRIMARY KEY, id TEXT NOT NULL);
CREATE TABLE runs (
    key TEXT PRIMARY KEY, campaign INT NOT NULL, budget INT, status TEXT, message TEXT, evaluations INT,
    seconds REAL, start_f REAL, start_violation REAL, f REAL, violation REAL, x BLOB, traced INT, history BLOB
);
CREATE TABLE details (key TEXT PRIMARY KEY, points BLOB, log TEXT, iterates BLOB);
CREATE TABLE slots (
    problem TEXT, problem_id TEXT, solver TEXT, solver_id TEXT, features TEXT, seed INT, key TEXT NOT NULL,
    PRIMARY KEY (problem, problem_id, solver, solver_id, features, seed)
) WITHOUT ROWID;
CREATE VIEW current AS
    SELECT problem, solver, features, seed, n, me, mi, f_best, problem_id, solver_id,
        solvers.rowid AS solver_order, runs.*
    FROM slots
    JOIN problems ON name = problem AND problems.id = problem_id
    JOIN solvers ON label = solver AND solvers.id = solver_id
    JOIN runs USING (key)
"""
_DESIGN_COLUMNS = """
ALTER TABLE problems ADD COLUMN names TEXT NOT NULL DEFAULT '[]';
ALTER TABLE problems ADD COLUMN integers TEXT NOT NULL DEFAULT '[]';
ALTER TABLE problems ADD COLUMN maximize INT NOT NULL DEFAULT 0;
DROP VIEW current;
CREATE VIEW current AS
    SELECT problem, solver, features, seed, n, me, mi, f_best, names, integers, maximize, problem_id, solver_id,
        solvers.rowid AS solver_order, runs.*
    FROM slots
    JOIN problems ON name = problem AND problems.id = problem_id
    JOIN solvers ON label = solver AND solvers.id = solver_id
    JOIN runs USING (key)
"""
# A store may lack these, and a dfobench that does not know them can still read and write it. Their rows are
# filed under hashes, and so stay true whatever it does.
_OPTIONAL_TABLES = {
    "spellings": "(label TEXT, id TEXT, spelling TEXT NOT NULL, PRIMARY KEY (label, id))",
    "kinds": "(problem_id TEXT PRIMARY KEY, kind TEXT NOT NULL)",
}


def create_tables(sql: sqlite3.Connection) -> None:
    """A new store takes the same steps as an old one, so that the two cannot differ."""
    for statement in _FORMAT_1.split(";"):  # executescript would commit the transaction
        sql.execute(statement)
    sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    migrate(sql, 1)


def add_optional_tables(sql: sqlite3.Connection) -> None:
    for name, columns in _OPTIONAL_TABLES.items():
        sql.execute(f"CREATE TABLE IF NOT EXISTS {name} {columns}")


def optional_rows(sql: sqlite3.Connection, table: str) -> list[Any]:
    is_there = sql.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchone()
    return sql.execute(f"SELECT * FROM {table}").fetchall() if is_there else []


def migrate(sql: sqlite3.Connection, version: int) -> None:
    for step in _STEPS[version - 1 :]:
        step(sql)
    sql.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _to_format_2(sql: sqlite3.Connection) -> None:
    _add_dependencies_and_checksums(sql)
    for statement in _DESIGN_COLUMNS.split(";"):
        sql.execute(statement)


def _add_dependencies_and_checksums(sql: sqlite3.Connection) -> None:
    sql.execute("ALTER TABLE runs ADD COLUMN dependencies TEXT")
    sql.create_function("checksum", -1, lambda *values: checksum(values))
    for table, columns in CHECKED_COLUMNS.items():
        sql.execute(f"ALTER TABLE {table} ADD COLUMN {table}_checksum INT")
        sql.execute(f"UPDATE {table} SET {table}_checksum = checksum({', '.join(columns)})")


_STEPS = [_to_format_2]
