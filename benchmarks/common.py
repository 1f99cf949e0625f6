"""What the benchmarks share. Each measures a ratio within one run, and exits 1 if it misses its target."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_misses = []


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least wall time of several tries."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


class Usage(NamedTuple):
    seconds: float
    gigabytes: float


def dfobench(*arguments: str) -> Usage:
    """The wall time and peak memory of a whole command."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "dfobench", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    said = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, said.decode()
    return Usage(time.perf_counter() - started, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6))


def report(what: str, value: float, at_most: float | None = None, at_least: float | None = None) -> None:
    met = value <= at_most if at_most is not None else value >= (at_least or 0)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} (target: {target})", flush=True)
    if not met:
        _misses.append(what)


def finish() -> None:
    sys.exit(1 if _misses else 0)
