"""Stored evaluations as rows, which hold all that is needed to score the runs again. `history_file` reads them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dfobench.core.problem import Array
from dfobench.core.record import Record
from dfobench.files.csv_text import csv_line

# A run's evaluations are turned into Python's numbers about this many at a time.
NUMBERS_AT_A_TIME = 100_000


class ExportLayout:
    """The columns for these runs, which need not have their evaluations. `tol` and `tau` are their folder's.

    A problem with fewer variables leaves the last columns of x empty. The columns after those are about the whole
    run, and are filled in its first row. A run with no kept evaluation has a row with only those.
    """

    def __init__(self, runs: Sequence[Record], tol: float, tau: float) -> None:
        self._tol, self._tau = tol, tau
        self._run_columns = ["problem", "solver", "seed"]
        if any(run.features for run in runs):
            self._run_columns.append("features")
        self._largest_n = max(run.n for run in runs)
        self._fact_columns = list(self._facts(runs[0]))
        if not any(run.maximize for run in runs):
            self._fact_columns.remove("sense")
        x_columns = [f"x{i + 1}" for i in range(self._largest_n)]
        self.columns = [*self._run_columns, "evaluation", "f", "violation", *x_columns, *self._fact_columns]

    def rows(self, record: Record) -> Iterator[list[Any]]:
        """The record must have its points."""
        yield self._first_row(record)
        run_cells = self._run_cells(record)
        blanks = [None] * self._blanks_in_later_rows(record)
        for block in _later_evaluations(record):
            for index, *values in block:
                yield [*run_cells, int(index), *values, *blanks]

    def csv(self, record: Record) -> Iterator[str]:
        """The same rows as text, in pieces. Only the run's own cells can need quotes, so they are written once."""
        yield csv_line(self._first_row(record))
        opening = csv_line(self._run_cells(record)).removesuffix("\n")
        ending = "," * self._blanks_in_later_rows(record) + "\n"
        for block in _later_evaluations(record):
            lines = [
                f"{opening},{int(index)},{','.join(map(repr, values))}{ending}" for index, *values in block
            ]
            yield "".join(lines)

    def _first_row(self, record: Record) -> list[Any]:
        cells = self._run_cells(record)
        for index, *values in _evaluations(record, 0, 1).tolist():
            cells += [int(index), *values]
        padding = [None] * (len(self.columns) - len(cells) - len(self._fact_columns))
        facts = self._facts(record)
        return cells + padding + [facts[column] for column in self._fact_columns]

    def _run_cells(self, record: Record) -> list[Any]:
        return [getattr(record, column) for column in self._run_columns]

    def _blanks_in_later_rows(self, record: Record) -> int:
        return self._largest_n - record.n + len(self._fact_columns)

    def _facts(self, record: Record) -> dict[str, Any]:
        f_start, violation_start = record.start
        f_returned, violation_returned = record.returned or (None, None)
        return {
            "n": record.n,
            "me": record.me,
            "mi": record.mi,
            "status": record.status.value,
            "evaluations": record.evaluations,
            "budget": record.budget,
            "f_best": record.users_f(record.f_best),
            "f_start": record.users_f(f_start),
            "violation_start": violation_start,
            "f_returned": record.users_f(f_returned),
            "violation_returned": violation_returned,
            "seconds": round(record.seconds, 6),
            "message": record.message,
            "tol": self._tol,
            "tau": self._tau,
            "problem_id": record.problem_id,
            "solver_id": record.solver_id,
            "sense": record.sense,
        }


def _later_evaluations(record: Record) -> Iterator[list[list[float]]]:
    """All but the first, in blocks."""
    size = NUMBERS_AT_A_TIME // record.n + 1
    for first in range(1, len(record.history), size):
        yield _evaluations(record, first, first + size).tolist()


def _evaluations(record: Record, first: int, end: int) -> Array:
    """Rows (number, f with the user's sign, violation, x)."""
    assert record.points is not None
    rows = np.hstack([record.history[first:end], record.points[first:end]])
    if record.maximize:
        rows[:, 1] = 0.0 - rows[:, 1]
    return rows
