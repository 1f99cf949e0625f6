"""`export`: the stored evaluations as CSV. Only one run is in memory at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dfobench.analysis.outside.export_file import ExportLayout
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.core.errors import InputError
from dfobench.files.csv_file import MOST_COLUMNS, MOST_CSV_BYTES
from dfobench.files.csv_text import csv_line
from dfobench.files.writing import write_pieces
from dfobench.workflows.results import Notice, choose_runs
from dfobench.workflows.selection import Selection


class Export:
    """A row for each kept evaluation. `complete` says that every run was traced, so that none is missing."""

    def __init__(self, selection: Selection, notice: Notice) -> None:
        self._selection, self._notice = selection, notice
        self._runs = choose_runs(selection, notice, "export")
        outlines = self._runs.outlines
        if any(isinstance(run, OutsideRecord) for run in outlines):
            raise InputError(
                "export needs folders of runs; table, profile and report read a file of evaluations"
            )
        self._layout = ExportLayout(outlines, self._runs.default_tol, self._runs.default_tau)
        self.columns = self._layout.columns
        self.complete = all(run.traced for run in outlines)

    def rows(self) -> Iterator[list[Any]]:
        for record in self._runs.records():
            yield from self._layout.rows(record)

    def csv(self) -> Iterator[str]:
        """The file's text, in pieces."""
        size = 0
        for piece in self._pieces():
            size += len(piece.encode(errors="backslashreplace"))
            yield piece
        if len(self.columns) > MOST_COLUMNS or size > MOST_CSV_BYTES:
            self._notice(
                f"dfobench cannot read this export back: its limits are {MOST_CSV_BYTES // 2**20} MiB and "
                f"{MOST_COLUMNS} columns. For that, export a part at a time, with --solver or --problem."
            )

    def write(self, path: Path) -> None:
        self._selection.check_output(path)
        write_pieces(path, self.csv())

    def _pieces(self) -> Iterator[str]:
        yield csv_line(self.columns)
        for record in self._runs.records():
            yield from self._layout.csv(record)
            del record  # or it would be held while the next is read
