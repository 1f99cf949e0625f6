"""One run, in this process."""

import random
import time
import traceback
import warnings
from collections.abc import Callable

import numpy as np

from dfobench.campaign.repeatability import repeatability_note
from dfobench.campaign.replay import replay_for
from dfobench.campaign.status_report import Reporter, Underway
from dfobench.campaign.task import PlannedProblem, Task, edited_message, fill_record, recorded_values
from dfobench.campaign.threads import one_thread_here
from dfobench.campaign.unwind import Unwind, tracers_restored, unwind_solver
from dfobench.core.blackbox import ONE_PROCESS, Blackbox, BudgetSpent
from dfobench.core.errors import InputError, describe
from dfobench.core.problem import Array, CodeInUse, LoadedProblem
from dfobench.core.record import ROUNDED, Record, Status
from dfobench.core.recorder import Recorder
from dfobench.features.registry import altered
from dfobench.solvers.interface import Outcome, Unsupported, call_solver
from dfobench.solvers.solver import load_solver
from dfobench.usercode.dialogue import ProgramFault

OVERRUN = "the solver kept calling after its budget was spent, and was stopped"


class Run:
    """Creating it loads the problem and the solver; `solve` is the part on the clock."""

    def __init__(self, task: Task, recorder: Recorder) -> None:
        self.task = task
        self.recorder = recorder
        recorder.target = task.target
        self.log = ""
        self.on_clock: Callable[[], None] = lambda: None
        _seed_global_generators(task.seed)
        self.on_report: Callable[[Underway], None] = lambda report: None
        self.problem = _load(task.problem)
        self._start = self.problem.x0
        self.solver = load_solver(task.solver.code, task.solver.interface)
        self._replay = replay_for(task, self.problem)
        if self._replay:
            self.problem = self._replay.problem
        self._started = time.perf_counter()

    def solve(self, on_overrun: Callable[[], None]) -> Record:
        try:
            return self._solve(on_overrun)
        finally:
            if self._replay:
                self._replay.release()

    def solve_here(self) -> Record:
        """`solve` for a process that is no worker, and must be left as it was found."""
        with tracers_restored(), one_thread_here():
            return self.solve(unwind_solver)

    def _solve(self, on_overrun: Callable[[], None]) -> Record:
        _seed_global_generators(self.task.seed)
        Reporter(self.task, self.recorder, self._replay, self.on_report)
        box = Blackbox(
            self.problem,
            self.task.budget,
            self.task.seed,
            recorder=self.recorder,
            on_overrun=on_overrun,
            jobs=self.task.solver.jobs,
            start_many=self._replay.start_many if self._replay else None,
        )
        box = altered(box, self.task.features, self.problem.name, self.task.seed)
        self._start = box.full_point(box.x0)
        self.on_clock()
        self._started = time.perf_counter()
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            try:
                with self.solver.scope:
                    outcome = call_solver(self.solver.solve, box, dict(self.task.solver.options))
                return self.finish(*self._interpret(outcome, box))
            except Unsupported as reason:
                return self.finish(Status.SKIPPED, str(reason))
            except ProgramFault as fault:
                return self.finish(Status.ERROR, str(fault))
            except Unwind:
                return self.finish(Status.BUDGET, OVERRUN)
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                if _caused_by_budget(error):
                    return self.finish(Status.BUDGET)
                self.log = traceback.format_exc()
                return self.finish(Status.ERROR, describe(error))

    def _interpret(self, result: Outcome, box: Blackbox) -> tuple[Status, str, Array | None]:
        if result.status not in (Status.CONVERGED, Status.STOPPED, Status.BUDGET):
            return Status.ERROR, f"a solver cannot claim the status {result.status!r}", None
        try:
            x = None if result.x is None else box.full_point(result.x)
        except (TypeError, ValueError) as error:
            return Status.ERROR, f"the solver must return a point or None: {error}", None
        return Status(result.status), str(result.message), x

    def finish(self, status: Status, message: str = "", x: Array | None = None) -> Record:
        seconds = time.perf_counter() - self._started
        self.on_clock()
        recorder = self.recorder
        if recorder.had_forked_call:
            return self.task.record(Status.ERROR, ONE_PROCESS)
        if recorder.target and recorder.has_met_target:  # whatever the solver made of being refused
            status, x = Status.TARGET, None
            message = f"ended by --stop-at, at {recorder.target}"
        replay = self._replay
        if replay and replay.fault:
            status, message, x = Status.ERROR, replay.fault, None
        record = self.task.record(status)
        # An evaluation may be dear, so the start's values are taken from the record if they are in it.
        fill_record(record, recorder.count, recorder.rows(), self._start)
        if recorder.count and recorded_values(record, self._start) is None:
            record.start = self.problem.value(self._start)
        if x is not None:
            record.x, record.returned = x, self.problem.value(x)
        remarks = [message, repeatability_note(record, self.problem, replay)]
        if replay:
            remarks.append(replay.close())
            seconds += replay.seconds_saved
        if recorder.has_rounded:
            remarks.append(ROUNDED)
        remarks.append(recorder.failure_note())
        record.message = "; ".join(filter(None, remarks))
        record.iterates = np.array(recorder.iterates, float).reshape(-1, 3)
        record.seconds, record.log = seconds, self.log
        record.fail_if_fruitless()
        return self._vouched_for(record)

    def _vouched_for(self, record: Record) -> Record:
        """With what the user's code used; or an error with no evaluations, if that is not what was planned."""
        watched: dict[str, CodeInUse | None] = {"problem": self.problem.code, "solver": self.solver.watched}
        for part, code in watched.items():
            if code is None:
                continue
            if edited := code.edited():
                return self.task.record(Status.ERROR, edited_message(edited))
            dependencies = code.dependencies()
            if part == "problem" and self._replay:  # a replayed evaluation loads nothing
                dependencies |= self._replay.log.dependencies
            if dependencies:
                record.dependencies[part] = dependencies
        return record


_loaded: dict[tuple[str, str], LoadedProblem] = {}


def _load(planned: PlannedProblem) -> LoadedProblem:
    """Tasks come problem by problem, so the last is kept, unless it is Python that may hold state."""
    key = planned.name, planned.identity
    problem = _loaded.pop(key, None)
    _loaded.clear()  # before the next is built, or two would be held at once
    problem = problem or planned.recipe()
    if problem.fingerprint != planned.identity:
        raise InputError(f"{planned.name} is not the same here as where the run was planned")
    if problem.fingerprint and not problem.may_hold_state:
        _loaded[key] = problem
    return problem


def run_here(task: Task, on_report: Callable[[Underway], None] = lambda report: None) -> Record:
    """The run in this process, with nothing to protect it from a hang or a crash."""
    try:
        run = Run(task, Recorder(task.n, task.trace))
    except Exception as error:
        return task.record(Status.ERROR, describe(error))
    run.on_report = on_report
    return run.solve_here()


def _seed_global_generators(seed: int) -> None:
    """For solvers and problems that draw from them and not from box.rng."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def _caused_by_budget(error: BaseException | None) -> bool:
    """Libraries often wrap a callback's exception in one of their own."""
    while error is not None and not isinstance(error, BudgetSpent):
        # A C extension that ignores the exception is reported as a SystemError, with no stated cause.
        context = error.__context__ if isinstance(error, SystemError) else None
        error = error.__cause__ or context
    return error is not None
