import csv
import math
import shlex
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from dfobench.campaign.execute import run_here
from dfobench.campaign.task import PlannedProblem, Task
from dfobench.core.record import Record, Status
from dfobench.core.target import Target
from dfobench.features.registry import canonical
from dfobench.solvers.methods import METHODS, fault
from dfobench.solvers.registry import find_solver
from dfobench.sources.catalog import suite_members
from dfobench.sources.lookup import Finder
from dfobench.sources.problem_file import formula_problem
from dfobench.store.store import Store

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parent.parent


def stated(minimize, *subject_to, **keys):
    """A problem from the keys of a problem file."""
    return formula_problem(
        "test", {"minimize": minimize, "subject_to": list(subject_to), **keys}, "test.toml"
    )


def named(name):
    return Finder().find(problems=[name])[0].problem


def solve(solver, problem, budget=5000, seed=0, trace=False, features=""):
    """The record of one run in this process."""
    problem = named(problem) if isinstance(problem, str) else problem
    subject = PlannedProblem.of(problem, lambda: problem)
    return run_here(
        Task(subject, find_solver(solver), budget, seed, trace, features=canonical([features or "none"]))
    )


def evaluations_to_solve(solver, name, budget=5000):
    """`solved_at` by the default test, or inf. The run ends there."""
    problem = named(name)
    target = Target.near(problem.f_best, 1e-4, 1e-4, problem.maximize)
    run = run_here(
        Task(PlannedProblem.of(problem, lambda: problem), find_solver(solver), budget, target=target)
    )
    return run.evaluations if run.status is Status.TARGET else math.inf


def hs_ending_with(*slowest):
    """The suite, with the problems of these numbers last: a count against a floor can end before them."""
    last = [f"hs{number}" for number in slowest]
    return [name for name in suite_members("hs") if name not in last] + last


def record(problem, solver, history, f_best=0.0, n=1, seed=0, **fields):
    rows = np.array(history, float).reshape(-1, 3)
    return Record(
        problem, solver, seed, n, 0, 0, 100, Status.CONVERGED, f_best=f_best, history=rows, **fields
    )


def spawn(line, **options):
    """dfobench as a process of its own."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-m", "dfobench", *shlex.split(line)], **streams, **options)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)


def has_ended(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored(folder="results/runs"):
    with Store(Path(folder)) as store:
        return store.records(details=True)


def essence(folder):
    """All of a folder's records and results.csv but the times."""
    arrays = [(r.history.tolist(), r.points.tolist(), r.returned, r.start) for r in stored(folder)]
    return [row | {"seconds": ""} for row in read_csv(f"{folder}/results.csv")], arrays


def require(solver):
    """Skip, visibly, where a peer does not work."""
    method = METHODS[solver.partition("[")[0]]
    if method.remedy and fault(method):
        pytest.skip(f"{solver}: {fault(method)[:60]}")


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return path


def read_csv(path="results/runs/results.csv"):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
