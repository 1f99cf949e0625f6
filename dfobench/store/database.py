"""The store's SQLite file: its making, its transactions, and its faults in plain words."""

import os
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from dfobench.core.errors import InputError
from dfobench.store.formats import APPLICATION_ID, FORMAT_VERSION, create_tables, migrate

FILE_NAME = "store.sqlite"
SECONDS_TO_WAIT_FOR_A_WRITER = 120

_FAULTS = {
    sqlite3.SQLITE_FULL: "the disk is full. Finished runs are kept: make room, and run the command again",
    sqlite3.SQLITE_IOERR: "it cannot be read or written; the disk may be full. Finished runs are kept",
    sqlite3.SQLITE_READONLY: "it is read-only. Copy the folder, or choose another with --out",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened; its folder may be read-only. Choose another with --out",
    sqlite3.SQLITE_BUSY: "another command keeps it locked. Try again when that one ends",
}
_DAMAGED = "it is damaged, and was left as it is. Restore a copy, or choose another folder"


class Database:
    """An open store.sqlite. With `write`, it and its folder are made if they are absent."""

    def __init__(self, folder: Path, write: bool) -> None:
        self.path = folder / FILE_NAME
        if not os.path.lexists(self.path):
            if not write:
                raise InputError(
                    f"{folder} holds no runs. Make some with: dfobench run --suite hs --solver dfl"
                )
            self._create()
        with self._plain_faults():
            self._connection = _connect(self.path)
        try:
            self.format = self._checked_format(write)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Commits at the end of the outermost block, or rolls back if that raises."""
        if self._connection.in_transaction:
            yield self._connection
            return
        with self._plain_faults():
            self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            with self._connection:
                yield self._connection

    def compact(self) -> None:
        """Give the room of deleted rows back to the disk. That needs room and a free store, and can wait."""
        with suppress(sqlite3.OperationalError):
            self._connection.execute("VACUUM")

    def damaged(self, detail: object) -> InputError:
        return InputError(f"cannot use {self.path}: {_DAMAGED} ({detail})")

    def _create(self) -> None:
        """The file appears whole or not at all, so an empty one is a store that has lost its content."""
        folder = self.path.parent
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot make the folder {folder}: {reason}") from None
        draft = folder / f".{FILE_NAME}.{uuid.uuid4().hex}"
        try:
            with self._plain_faults(), closing(_connect(draft)) as sql:
                sql.execute("BEGIN")
                create_tables(sql)
                sql.execute("COMMIT")
            try:
                os.link(
                    draft, self.path
                )  # unlike a rename, it spares a store that another command has just made
            except OSError:
                if not os.path.lexists(self.path):  # the disk has no links
                    draft.rename(self.path)
        finally:
            with suppress(OSError):
                draft.unlink()

    def _checked_format(self, write: bool) -> int:
        """A store that is only read stays in its format, since its folder may be read-only or under git."""
        with self.transaction() as sql:
            (application,) = sql.execute("PRAGMA application_id").fetchone()
            version: int = sql.execute("PRAGMA user_version").fetchone()[0]
            (page_size,) = sql.execute("PRAGMA page_size").fetchone()
            size = self.path.stat().st_size
            if size == 0:
                raise self.damaged("it is empty; delete it to start afresh")
            if application != APPLICATION_ID:
                raise InputError(f"{self.path} is not a dfobench store, and was left as it is")
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{self.path} has format {version}, from a newer dfobench; this one reads format "
                    f"{FORMAT_VERSION}. Upgrade dfobench to open it."
                )
            if size % page_size:  # SQLite would fill the last page with zeros
                raise self.damaged("its end is cut off")
            if write and (verdict := sql.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise self.damaged(" ".join(verdict.split()))
        if not write or version == FORMAT_VERSION:
            return version
        with self.transaction(write=True) as sql:
            (version,) = sql.execute("PRAGMA user_version").fetchone()  # another command may have been first
            migrate(sql, version)
        return FORMAT_VERSION

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """What is written within this block can be read there, and is then undone."""
        with self.transaction(write=True) as sql:
            sql.execute("SAVEPOINT rehearsal")
            yield
            sql.execute("ROLLBACK TO rehearsal")

    @contextmanager
    def _plain_faults(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the primary code of an extended one
            raise InputError(f"cannot use {self.path}: {_FAULTS.get(code, _DAMAGED)} ({error})") from None


def _connect(path: Path) -> sqlite3.Connection:
    # The default rollback journal is kept: a write-ahead log cannot be used on a network disk, nor read in a
    # read-only folder.
    return sqlite3.connect(path, SECONDS_TO_WAIT_FOR_A_WRITER, isolation_level=None)
