"""The evaluations of one run that were dear, each on disk as soon as it is made.

The file has a line for each: a checksum, and then JSON. It is only ever added to, so a kill at any moment spoils
at most its last line, which is then passed over. docs/store.md has the format.
"""

import json
import os
import sys
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import IO, Any, NamedTuple

from dfobench.core.errors import InputError
from dfobench.core.problem import Values, fingerprint
from dfobench.files.writing import write_file

FOLDER_NAME = "evaluations"
# A call that took this long is worth the wait for the disk, which makes it outlast a power cut too.
SECONDS_WORTH_SYNCING = 0.1


class PaidEvaluation(NamedTuple):
    """`values` is (f, g, h); or None, and then `cause` says why the evaluation failed."""

    x: tuple[float, ...]
    values: Values | None
    cause: str = ""
    seconds: float = 0.0


class EvaluationLog:
    """`dependencies` has what the problem's code was seen to use while it made the `evaluations`.

    A run opens its log `exclusively`, and must `release` it. So a command that is started again at once waits for
    the killed one's worker to end, and two commands never pay for the same run.
    """

    def __init__(self, path: Path, exclusively: bool = False) -> None:
        self.path = path
        self._is_exclusive = exclusively
        self._held: IO[bytes] | None = None
        self._hold(wait=True)
        self.evaluations: list[PaidEvaluation] = []
        self.dependencies: dict[str, str] = {}
        self._has_written = False
        with suppress(FileNotFoundError, NotADirectoryError), path.open("rb") as file:
            for line in file:
                self._take(line)

    def _hold(self, wait: bool) -> None:
        if not self._is_exclusive or self._held or sys.platform == "win32":
            return
        import fcntl

        with suppress(OSError):  # there is no log yet, or the disk has no locks
            self._held = self.path.open("r+b")
            fcntl.flock(self._held, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)

    def release(self) -> None:
        if self._held:
            self._held.close()
        self._held = None

    def _take(self, line: bytes) -> None:
        checksum, _, text = line.strip().partition(b" ")
        if checksum != _checksum(text):
            return
        entry = json.loads(text)
        if "dependencies" in entry:
            self.dependencies |= entry["dependencies"]
        elif "x" in entry:
            values = (entry["f"], entry["g"], entry["h"]) if "f" in entry else None
            self.evaluations.append(
                PaidEvaluation(tuple(entry["x"]), values, entry.get("cause", ""), entry["seconds"])
            )

    def append(self, evaluation: PaidEvaluation, dependencies: dict[str, str]) -> None:
        """Raises OSError if it cannot be written."""
        entries: list[dict[str, Any]] = []
        if not dependencies.items() <= self.dependencies.items():
            entries.append({"dependencies": dependencies})
        entry: dict[str, Any] = {"x": evaluation.x, "seconds": round(evaluation.seconds, 6)}
        if evaluation.values is None:
            entry["cause"] = evaluation.cause
        else:
            f, g, h = evaluation.values
            entry |= {"f": float(f), "g": _floats(g), "h": _floats(h)}
        self._write([*entries, entry], sync=evaluation.seconds >= SECONDS_WORTH_SYNCING)
        self.dependencies |= dependencies
        self.evaluations.append(evaluation)

    def _write(self, entries: list[dict[str, Any]], sync: bool) -> None:
        texts = [json.dumps(entry).encode() for entry in entries]
        lines = b"".join(b"%s %s\n" % (_checksum(text), text) for text in texts)
        if not self._has_written:
            self.path.parent.mkdir(exist_ok=True)
            lines = b"\n" + lines  # ends a line that a kill cut short
        with self.path.open("ab") as file:
            file.write(lines)
            file.flush()
            if sync:
                os.fsync(file.fileno())
        self._has_written = True
        self._hold(wait=False)

    def set_aside(self) -> None:
        """Start afresh. What was paid for stays on disk, under another name."""
        kept = next(path for path in _old_paths(self.path) if not path.exists())
        with suppress(FileNotFoundError):
            self.path.rename(kept)
        self.evaluations, self.dependencies = [], {}
        self.release()

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
        with suppress(OSError):  # other runs have logs there
            self.path.parent.rmdir()


def log_path(folder: Path, problem: str, problem_id: str, solver_id: str, features: str, seed: int) -> Path:
    """Of a run's identity less its budget, so that a larger budget goes on from a smaller one."""
    return folder / FOLDER_NAME / f"{fingerprint(problem, problem_id, solver_id, features, seed)}.jsonl"


def copy_logs(source: Path, target: Path) -> None:
    """From one folder of runs to another. Of two logs that part ways, the second is kept as an old one."""
    for path in sorted((source / FOLDER_NAME).glob("*.*")):
        content = _content(path)
        first_choice = target / FOLDER_NAME / path.name
        for copy in chain([first_choice], _old_paths(first_choice)):
            present = _content(copy)
            if present.startswith(content):
                break
            if content.startswith(present):
                write_file(copy, content)
                break


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _old_paths(path: Path) -> Iterator[Path]:
    return (path.with_suffix(f".old{number}") for number in count(1))


def _checksum(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)


def _floats(values: Sequence[float]) -> list[float]:
    return [float(value) for value in values]
