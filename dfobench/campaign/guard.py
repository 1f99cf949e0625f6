"""Outlives a killed driver just long enough to end its worker, which may be stuck in C and unable to notice."""

import os
import shutil
import signal
import sys
from contextlib import suppress

# In the environment of a worker and so of all that it starts, however they detach themselves. It is spelt
# out, here and in usercode.usage, so that this small process need not import NumPy.
MARK = "DFOBENCH_WORKER"


def main(scratch: str, worker: str) -> None:
    """Called once the driver is gone."""
    end_worker(scratch, int(worker))
    shutil.rmtree(scratch, ignore_errors=True)


def end_worker(scratch: str, worker: int) -> None:
    import psutil

    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker, signal.SIGKILL)
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            if process.environ().get(MARK) == scratch:
                process.kill()
