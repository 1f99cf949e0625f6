"""`reference --remake`: run the solvers, and pack each one's runs in a file."""

import platform
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dfobench.campaign.execute import Run
from dfobench.campaign.ledger import Ledger
from dfobench.campaign.plan import Listener, make_plan
from dfobench.campaign.provenance import provenance
from dfobench.campaign.settings import make_settings
from dfobench.campaign.task import Task
from dfobench.core.errors import InputError, unknown
from dfobench.core.record import DEFAULT_BUDGET, Record
from dfobench.core.recorder import Recorder
from dfobench.files.bundled import DATA, REFERENCE
from dfobench.solvers.methods import METHODS
from dfobench.solvers.registry import find_solver
from dfobench.sources.catalog import suite_members
from dfobench.store.reference_file import About, reference_paths, write_reference_file
from dfobench.store.store import Store

SUITES = ("hs", "globallib", "cec2006", "more-wild")
SMALLER_BUDGETS = {
    # Slow: from 0.15 ms for each evaluation, in runs that use their whole budget, to 30 ms.
    "auto": 1000,
    "cma": 500,
    "cobyla": 500,
    "cobyqa": 500,
    "de": 500,
    "nlopt-direct": 500,
    "nomad": 100,
    # Quick, but at the default budget each has over 1.2 MB of history, of the 10 MB for all.
    "epgo-dfns": 1000,
    "mads-eb": 1000,
    "merit": 1000,
    "nlopt-cobyla": 500,
}
# Even at that budget, the other suites would take too long.
FEWER_SUITES = {"cobyla": ("hs",)}
# From a start that can be evaluated, these draw no random numbers. `checking` holds them to that.
DETERMINISTIC = {
    "cobyla",
    "cobyqa",
    "dfl",
    "dfn",
    "funnel",
    "gps-eb",
    "gps-filter",
    "lincoa",
    "nelder-mead",
    "nlopt-cobyla",
    "nlopt-direct",
    "slsqp",
}
# The whole runs are kept here, so that an interrupted command goes on where it stopped.
STORES = DATA / "build" / "reference"


def remake(solvers: Sequence[str], listener: Listener) -> Iterator[Path]:
    """The file of each solver, once it is written. With no solvers, of each that has one."""
    if not (DATA / "pyproject.toml").is_file():
        raise InputError("--remake rewrites files of dfobench itself, and so needs a checkout of it")
    names = [solver.lower() for solver in solvers] or list(reference_paths())
    for name in names:  # so that a mistake costs no run
        if name not in METHODS:
            raise unknown("solver", name, METHODS)
        find_solver(name)
    for name in names:
        run_solver(name, suites_of(name), STORES / name, listener)
        yield pack(name, suites_of(name), STORES / name, REFERENCE)


def suites_of(solver: str) -> Sequence[str]:
    return FEWER_SUITES.get(solver, SUITES)


def run_solver(solver: str, suites: Sequence[str], folder: Path, listener: Listener) -> None:
    """Do the runs that the folder's store lacks, in this process."""
    budget = SMALLER_BUDGETS.get(solver, DEFAULT_BUDGET)
    settings = make_settings(
        {"solver": solver, "suite": list(suites), "budget": budget, "jobs": 0, "out": folder}
    )
    plan = make_plan(settings, listener)
    origin = provenance(plan)
    with Store(folder, write=True) as store:
        ledger = Ledger(plan, store)
        tasks = [replace(task, folder=None) for task in ledger.open()]
        if tasks:  # off the record, so that no run's time includes the solver's imports
            timed_run(replace(tasks[0], budget=3))
        for done, task in enumerate(tasks):
            listener.progress(solver, done, len(tasks))
            store.save([ledger.enter(timed_run(task))], origin)
        listener.progress(solver, len(tasks), len(tasks))


def timed_run(task: Task) -> Record:
    """Its seconds are CPU time, which does not depend on what else the machine is doing."""
    run = Run(task, Recorder(task.n, trace=False))
    started = time.process_time()
    record = run.solve_here()
    record.seconds = time.process_time() - started
    return record


def pack(solver: str, suites: Sequence[str], folder: Path, out: Path) -> Path:
    """Write the file from the store in `folder`."""
    with Store(folder) as store:
        records = {record.problem: record for record in store.records()}
    by_suite = {suite: [records[name] for name in suite_members(suite)] for suite in suites}

    first = by_suite[suites[0]][0]
    processor = _processor()
    origin = dict(first.provenance or {})
    origin["platform"] = f"{platform.system()} {platform.machine()}, {processor}"
    origin["settings"] = origin["settings"] | {"suite": list(suites)}
    options = find_solver(solver).options
    about = About(
        solver=solver,
        solver_id=first.solver_id,
        release=(first.solver_version or "").partition(",")[0],
        budget=first.budget,
        tol=options.get("run_tol", options.get("tol")),
        is_random=solver not in DETERMINISTIC,
        processor=processor,
        provenance=origin,
    )
    return write_reference_file(out, about, by_suite)


def _processor() -> str:
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return model[1].strip()
    return platform.processor() or platform.machine()
