"""One run to be done: all that a process needs for it."""

from dataclasses import dataclass
from pathlib import Path

from dfobench.core.errors import shorten
from dfobench.core.problem import Array, LoadedProblem, Recipe
from dfobench.core.record import DEFAULT_TOL, Record, Status
from dfobench.core.target import Target
from dfobench.solvers.solver import Solver
from dfobench.store.evaluation_log import log_path
from dfobench.store.keys import RunKey


@dataclass(frozen=True, slots=True)
class PlannedProblem:
    """What is known of a problem without loading it."""

    recipe: Recipe
    name: str
    identity: str
    x0: Array
    me: int
    mi: int
    maximize: bool = False

    @classmethod
    def of(cls, problem: LoadedProblem, recipe: Recipe) -> "PlannedProblem":
        return cls(
            recipe, problem.name, problem.fingerprint, problem.x0, problem.me, problem.mi, problem.maximize
        )


@dataclass(frozen=True, slots=True)
class Task:
    """`features` is in canonical spelling, and `timeout` in seconds. Meeting `target` ends the run.

    `tol` serves only to report the best point so far. `folder` is the store's, where dear evaluations are logged.
    """

    problem: PlannedProblem
    solver: Solver
    budget: int
    seed: int = 0
    trace: bool = False
    timeout: float | None = None
    features: str = ""
    target: Target | None = None
    tol: float = DEFAULT_TOL
    folder: Path | None = None

    @property
    def n(self) -> int:
        return len(self.problem.x0)

    @property
    def key(self) -> RunKey:
        return RunKey(
            problem=self.problem.name,
            problem_id=self.problem.identity,
            solver=self.solver.label,
            solver_id=self.solver.identity,
            features=self.features,
            seed=self.seed,
            budget=self.budget,
        )

    @property
    def log_path(self) -> Path | None:
        if self.folder is None:
            return None
        problem = self.problem
        return log_path(
            self.folder, problem.name, problem.identity, self.solver.code_identity, self.features, self.seed
        )

    def record(self, status: Status, message: str = "") -> Record:
        """This run's record, before any evaluation is put in it."""
        return Record(
            **self.key._asdict(),
            n=self.n,
            me=self.problem.me,
            mi=self.problem.mi,
            maximize=self.problem.maximize,
            status=status,
            message=message,
            traced=self.trace,
            spelling=self.solver.spelling,
        )


def fill_record(record: Record, evaluations: int, rows: Array, start: Array | None) -> None:
    """Put a recorder's rows in the record, and its values at the start if they are among them."""
    record.evaluations = evaluations
    record.history, record.points = rows[:, :3], rows[:, 3:]
    if start is not None:
        record.start = recorded_values(record, start) or record.start


def recorded_values(record: Record, x: Array) -> tuple[float, float] | None:
    """(f, violation) of the first kept evaluation at x."""
    assert record.points is not None
    at_x = record.history[(record.points == x).all(axis=1)]
    if not len(at_x):
        return None
    _, f, violation = at_x[0].tolist()
    return f, violation


def edited_message(files: list[str]) -> str:
    return (
        f"{shorten(', '.join(files), 200)} changed after it was loaded or the campaign began, so this run would "
        "belong to no one version. Run the command again; in a Python session, reload the module first"
    )
