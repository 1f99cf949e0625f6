"""One worker process, seen from outside: start it, time it, kill it, and salvage its run."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from dfobench.campaign import guard
from dfobench.campaign.journal import create_journal, read_journal
from dfobench.campaign.status_report import Underway
from dfobench.campaign.task import Task, fill_record
from dfobench.campaign.threads import ONE_THREAD_ENVIRONMENT
from dfobench.campaign.worker import CLOCK_STARTS, JOURNAL, LOG, Answer
from dfobench.core.errors import InputError
from dfobench.core.record import Record, Status
from dfobench.usercode.processes import ending

_SIGKILL = 9  # which the signal module lacks on Windows
MOST_LOG_BYTES = 64 * 1024
# A worker this large after a run has leaked, and is replaced.
MOST_IDLE_BYTES = 2**30
# No garbage is made by importing, so to look for it there, and later among the modules, is time lost.
_WORKER = "import gc; gc.disable(); from dfobench.campaign.worker import main; gc.freeze(); gc.enable()"
# The read returns when the driver's end of the pipe closes. Most guards are ended before that, with nothing imported.
_GUARD = "sys.stdin.read(); from dfobench.campaign.guard import main"


class Closed(Exception):
    """The supervisor was closed during a run, which therefore has no record."""


class Supervisor:
    """`run` blocks, and is for one thread at a time. `close` may come from any thread."""

    def __init__(self) -> None:
        self._worker: _Worker | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task, on_report: Callable[[Underway], None] = lambda report: None) -> Record:
        with self._lock:
            if self._closed:
                raise Closed
            if self._worker and self._worker.process.poll() is not None:
                self._retire()
            worker = self._worker = self._worker or _Worker()
            worker.busy = True
        retire_worker = True
        try:
            record, retire_worker = worker.run(task, on_report)
        finally:
            with self._lock:
                worker.busy = False
                if retire_worker or self._closed:
                    self._retire()
        if self._closed:
            raise Closed
        return record

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._worker and self._worker.busy:
                self._worker.kill()  # the thread in `run` clears up
            else:
                self._retire()

    def _retire(self) -> None:
        if self._worker:
            self._worker.dispose()
        self._worker = None


class _Worker:
    def __init__(self) -> None:
        self.busy = False
        self._timed_out = False
        try:
            self._scratch = Path(tempfile.mkdtemp(prefix="dfobench-"))
            create_journal(self._scratch / JOURNAL)
            self._log = (self._scratch / LOG).open("a+b", buffering=0)
            scratch = str(self._scratch)
            # Its temporary files go in the scratch folder, to be removed even if it is killed.
            environment = os.environ | ONE_THREAD_ENVIRONMENT | {guard.MARK: scratch, "TMPDIR": scratch}
            self.process = _start(
                _WORKER, [scratch], stdout=subprocess.PIPE, stderr=self._log, env=environment
            )
            silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            self._guard = _start(_GUARD, [scratch, str(self.process.pid)], **silent)
        except OSError as error:
            raise InputError(
                f"cannot start a worker: {error}. TMPDIR sets the folder of its files."
            ) from None
        self._usage = psutil.Process(self.process.pid)

    def run(self, task: Task, on_report: Callable[[Underway], None]) -> Answer:
        assert self.process.stdin
        assert self.process.stdout
        self._log.truncate(0)
        timer = None
        started = None
        try:
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()
            while not isinstance(answer := pickle.load(self.process.stdout), Answer):
                if answer == CLOCK_STARTS:
                    started = started or time.perf_counter()
                    timer = self._restart_timer(timer, task.timeout)
                else:
                    on_report(answer)
        except (EOFError, OSError, pickle.UnpicklingError):
            answer = Answer(self._salvage(task, started), retire_worker=True)
        finally:
            self._restart_timer(timer, None)
        answer.record.log = self._read_log() + answer.record.log
        return Answer(answer.record, answer.retire_worker or self._timed_out or self._has_leaked())

    def _restart_timer(self, timer: threading.Timer | None, seconds: float | None) -> threading.Timer | None:
        if timer:
            timer.cancel()
            timer.join()
        if seconds is None:
            return None
        timer = threading.Timer(seconds, self._time_out)
        timer.start()
        return timer

    def _time_out(self) -> None:
        self._timed_out = True
        self.kill()

    def _salvage(self, task: Task, started: float | None) -> Record:
        """The record of a run whose worker died or was killed, from its journal."""
        seconds = time.perf_counter() - started if started else 0.0
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.kill()
        if self._timed_out:
            record = task.record(Status.TIMEOUT, f"killed after {task.timeout:g} s")
        else:
            code = self.process.wait()
            hint = " (perhaps for lack of memory)" if code == -_SIGKILL else ""
            when = "" if started else " while it loaded the problem or solver"
            record = task.record(Status.CRASHED, f"the process {ending(code)}{hint}{when}")
        record.seconds = seconds
        if started:  # before that, the journal may still be the last run's
            evaluations, rows = read_journal(self._scratch / JOURNAL, task.n)
            start = None if task.features else task.problem.x0  # a feature may have moved it
            fill_record(record, evaluations, rows, start)
        return record

    def _read_log(self) -> str:
        size = self._log.seek(0, os.SEEK_END)
        self._log.seek(0)
        if size <= MOST_LOG_BYTES:
            return self._log.read(size).decode(errors="replace")
        head = self._log.read(MOST_LOG_BYTES // 2)
        self._log.seek(size - MOST_LOG_BYTES // 2)
        cut = f"\n[{size - MOST_LOG_BYTES} bytes left out]\n".encode()
        return (head + cut + self._log.read(MOST_LOG_BYTES // 2)).decode(errors="replace")

    def _has_leaked(self) -> bool:
        try:
            return self._usage.memory_info().rss > MOST_IDLE_BYTES
        except psutil.Error:
            return True

    def kill(self) -> None:
        guard.end_worker(str(self._scratch), self.process.pid)

    def dispose(self) -> None:
        self.kill()
        for process in (self.process, self._guard):
            with suppress(OSError), process:
                process.kill()
        self._log.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


def _start(preamble: str, arguments: list[str], **streams: Any) -> subprocess.Popen[bytes]:
    """A new interpreter with our import path, which runs the `main` that the preamble imports.

    It is in a process group of its own, so that Ctrl-C is ours to handle.
    """
    code = f"import sys; sys.path[:] = {list(map(str, sys.path))!a}; {preamble}; main(*sys.argv[1:])"
    command = [sys.executable, "-P", "-u", "-c", code, *arguments]
    if sys.platform == "win32":
        streams["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True, **streams)
