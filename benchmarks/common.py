"""What the benchmarks share. Each measures a ratio within one run, and exits 1 if it misses its target."""

import compileall
import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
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


def compile_dfobench() -> None:
    """As pip does for any package that it installs. In a checkout, Python may not be allowed to keep bytecode."""
    import dfobench as package

    compileall.compile_dir(os.path.dirname(package.__file__), quiet=2)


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


def own_seconds_per_evaluation(solver: str, problems: list[str], budget: int, repeats: int = 1) -> float:
    """The time of the runs less that of their evaluations, over the number of evaluations."""
    from dfobench.campaign.execute import run_here
    from dfobench.campaign.task import PlannedProblem, Task
    from dfobench.core.blackbox import Blackbox
    from dfobench.solvers.registry import find_solver
    from dfobench.sources.lookup import Finder

    own, evaluations = 0.0, 0
    for problem, recipe in Finder().find(problems=problems):
        task = Task(PlannedProblem.of(problem, recipe), find_solver(solver), budget)
        record = min((run_here(task) for _ in range(repeats)), key=lambda record: record.seconds)
        box, start = Blackbox(problem, 10**9), problem.x0
        own += record.seconds - record.evaluations * min(timeit.repeat(partial(box, start), number=20)) / 20
        evaluations += record.evaluations
    return own / evaluations


def s2mpj_outside_the_catalog() -> list[str]:
    """Those with n <= 6, from 1 to 20 constraints and fewer than n equalities. No solver of ours was tuned on them."""
    from dfobench.sources.lookup import Finder

    in_catalog = {problem.name for problem in Finder().summaries(["hs", "funnel", "funnel-linear"])}
    return [
        problem.name
        for problem in Finder().summaries(["s2mpj"])
        if problem.n <= 6
        and 0 < problem.mi + problem.me <= 20
        and problem.me < problem.n
        and problem.name.split(":")[-1].lower() not in in_catalog
    ]


def report(what: str, value: float, at_most: float | None = None, at_least: float | None = None) -> None:
    met = value <= at_most if at_most is not None else value >= (at_least or 0)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} (target: {target})", flush=True)
    if not met:
        _misses.append(what)


def finish() -> None:
    sys.exit(1 if _misses else 0)
