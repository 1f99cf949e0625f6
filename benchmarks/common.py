"""What the benchmarks share. Each measures a ratio within one run, and exits 1 if it misses its target."""

import os
import sys
import time
from collections.abc import Callable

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


def report(what: str, value: float, at_most: float | None = None, at_least: float | None = None) -> None:
    met = value <= at_most if at_most is not None else value >= (at_least or 0)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} (target: {target})", flush=True)
    if not met:
        _misses.append(what)


def finish() -> None:
    sys.exit(1 if _misses else 0)
