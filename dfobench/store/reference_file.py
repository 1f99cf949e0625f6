"""One solver's reference runs as a file. docs/reference-runs.md has the format."""

import io
import json
import lzma
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dfobench.core.errors import InputError, describe
from dfobench.core.problem import Array
from dfobench.core.record import Record, Status
from dfobench.files.bundled import REFERENCE
from dfobench.files.writing import write_file

SUFFIX = ".zip"
_INDEX = "runs.json"
_FLOAT = np.dtype("<f8")
# lp and pb tell the compressor that its input comes in words of 8 bytes.
_COMPRESSION = [{"id": lzma.FILTER_LZMA2, "preset": 6, "dict_size": 2**20, "lc": 1, "lp": 3, "pb": 3}]


@dataclass(frozen=True)
class About:
    """What all the runs of a file share.

    `release` is the solver's library and its version. `tol` is the tolerance that the solver was told, if it
    takes one. `is_random` says that its runs depend on their seed. `provenance` is as in a store.
    """

    solver: str
    solver_id: str
    release: str
    budget: int
    tol: float | None
    is_random: bool
    processor: str
    provenance: dict[str, Any]


class ListedRun(NamedTuple):
    """A run as the file's index has it. Its history is `rows` rows of its suite's, from `first_row` on."""

    suite: str
    problem: str
    problem_id: str
    n: int
    me: int
    mi: int
    f_best: float | None
    status: str
    message: str
    evaluations: int
    seconds: float
    start: Sequence[float]
    returned: Sequence[float] | None
    first_row: int
    rows: int


class ReferenceFile:
    """Opening it reads the index alone. A suite's histories are unpacked when one of them is asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        index = json.loads(self._member(_INDEX))
        self.about = About(**index["about"])
        self.runs = [ListedRun(*row) for row in index["runs"]]
        self._histories: dict[str, Array] = {}

    def outline(self, run: ListedRun) -> Record:
        """The record less its history."""
        return Record(
            problem=run.problem,
            solver=self.about.solver,
            seed=0,
            n=run.n,
            me=run.me,
            mi=run.mi,
            budget=self.about.budget,
            status=Status(run.status),
            message=run.message,
            evaluations=run.evaluations,
            seconds=run.seconds,
            f_best=run.f_best,
            start=(run.start[0], run.start[1]),
            returned=(run.returned[0], run.returned[1]) if run.returned else None,
            problem_id=run.problem_id,
            solver_id=self.about.solver_id,
            provenance=self.about.provenance,
        )

    def record(self, run: ListedRun) -> Record:
        if run.suite not in self._histories:
            self._histories[run.suite] = _unpacked(self._member(f"{run.suite}.xz"))
        record = self.outline(run)
        record.history = self._histories[run.suite][run.first_row : run.first_row + run.rows]
        return record

    def _member(self, name: str) -> bytes:
        try:
            with zipfile.ZipFile(self.path) as archive:
                return archive.read(name)
        except (OSError, EOFError, KeyError, zipfile.BadZipFile, lzma.LZMAError) as error:
            raise InputError(f"cannot read {self.path}; install dfobench again ({describe(error)})") from None


def reference_paths() -> dict[str, Path]:
    """The file of each solver that has reference runs."""
    return {path.stem: path for path in sorted(REFERENCE.glob(f"*{SUFFIX}"), key=lambda path: path.stem)}


def write_reference_file(folder: Path, about: About, by_suite: Mapping[str, Sequence[Record]]) -> Path:
    listed = []
    for suite, records in by_suite.items():
        first_row = 0
        for record in records:
            listed.append(_listed(record, suite, first_row))
            first_row += len(record.history)

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        # A ZipInfo has a fixed date, so the same runs give the same bytes.
        index = json.dumps({"about": asdict(about), "runs": listed})
        archive.writestr(zipfile.ZipInfo(_INDEX), index, zipfile.ZIP_LZMA)
        for suite, records in by_suite.items():
            history = np.concatenate([record.history for record in records])
            archive.writestr(zipfile.ZipInfo(f"{suite}.xz"), _packed(history))
    return write_file(folder / f"{about.solver}{SUFFIX}", content.getvalue())


def _listed(record: Record, suite: str, first_row: int) -> ListedRun:
    return ListedRun(
        suite=suite,
        problem=record.problem,
        problem_id=record.problem_id,
        n=record.n,
        me=record.me,
        mi=record.mi,
        f_best=record.f_best,
        status=record.status.value,
        message=record.message,
        evaluations=record.evaluations,
        seconds=round(record.seconds, 6),
        start=record.start,
        returned=record.returned,
        first_row=first_row,
        rows=len(record.history),
    )


def _packed(history: Array) -> bytes:
    """Column by column, with every bit of each value. The evaluations' numbers become their differences."""
    columns = history.T.astype(_FLOAT, order="C")
    columns[0] = np.diff(columns[0], prepend=0)
    return lzma.compress(columns.tobytes(), filters=_COMPRESSION)


def _unpacked(content: bytes) -> Array:
    history = np.frombuffer(lzma.decompress(content), _FLOAT).reshape(3, -1).T.copy()
    history[:, 0] = history[:, 0].cumsum()
    return history
