"""A run's evaluations, on disk as they are made, so that they outlive the process that made them."""

import mmap
from array import array
from pathlib import Path

import numpy as np

from dfobench.core.problem import Array
from dfobench.core.recorder import Recorder

HEADER_BYTES = 8


class Journal:
    """The file is the count of evaluations and then the kept rows. One file serves a worker's runs in turn."""

    def __init__(self, path: Path) -> None:
        self.file = path.open("r+b", buffering=0)
        # Mapped, because the count changes at every evaluation and a system call would double its cost.
        self.count = memoryview(mmap.mmap(self.file.fileno(), HEADER_BYTES)).cast("q")

    def clear(self) -> None:
        self.count[0] = 0
        self.file.truncate(HEADER_BYTES)
        self.file.seek(HEADER_BYTES)


def create_journal(path: Path) -> None:
    path.write_bytes(bytes(HEADER_BYTES))


def read_journal(path: Path, n: int) -> tuple[int, Array]:
    """The count and the rows, less a last row that was cut short."""
    content = path.read_bytes()
    rows = (len(content) - HEADER_BYTES) // (8 * (3 + n))
    count = int(np.frombuffer(content, np.int64, 1)[0])
    return count, np.frombuffer(content, float, rows * (3 + n), HEADER_BYTES).reshape(rows, 3 + n)


class JournalRecorder(Recorder):
    def __init__(self, n: int, trace: bool, journal: Journal) -> None:
        super().__init__(n, trace)
        self._count = journal.count
        self._write = journal.file.write

    def charge(self, evaluations: int) -> None:
        self.count += evaluations
        self._count[0] = self.count

    def keep(self, row: list[float]) -> None:
        self._rows.fromlist(row)
        try:
            self._write(array("d", row))
        except OSError:  # a full scratch disk must not fail the run, whose rows are also in memory
            self._write = lambda row: 0
