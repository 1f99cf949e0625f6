import csv
import textwrap
from pathlib import Path

import numpy as np
import pytest

from dfobench.campaign.execute import run_here
from dfobench.campaign.plan import Task
from dfobench.core.record import Record, Status
from dfobench.solvers.methods import METHODS, fault
from dfobench.solvers.registry import find_solver
from dfobench.sources.lookup import Finder
from dfobench.sources.problem_file import formula_problem

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parent.parent


def stated(minimize, *subject_to, **keys):
    """A problem from the keys of a problem file."""
    return formula_problem(
        "test", {"minimize": minimize, "subject_to": list(subject_to), **keys}, "test.toml"
    )


def named(name):
    return Finder().find(problems=[name])[0].problem


def solve(solver, problem, budget=5000, seed=0, trace=False):
    """The record of one run in this process."""
    problem = named(problem) if isinstance(problem, str) else problem
    sizes = (problem.n, problem.me, problem.mi)
    return run_here(Task(lambda: problem, problem.name, "", sizes, find_solver(solver), budget, seed, trace))


def record(problem, solver, history, f_best=0.0, n=1, seed=0, **fields):
    rows = np.array(history, float).reshape(-1, 3)
    return Record(
        problem, solver, seed, n, 0, 0, 100, Status.CONVERGED, f_best=f_best, history=rows, **fields
    )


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
