"""What is kept of a run."""

from dataclasses import dataclass, field
from enum import StrEnum
from math import inf
from typing import Any

import numpy as np

from dfobench.core.problem import Array, users_f

DEFAULT_BUDGET = 5000
DEFAULT_TOL = 1e-4
DEFAULT_TAU = 1e-4


class Status(StrEnum):
    """How a run ended. None of these says that it solved its problem."""

    CONVERGED = "converged"  # the solver ended by its own rule
    STOPPED = "stopped"  # the solver gave up
    BUDGET = "budget"  # no evaluations were left
    TARGET = "target"  # --stop-at ended it
    TIMEOUT = "timeout"  # no time was left
    ERROR = "error"  # an exception ended it
    CRASHED = "crashed"  # its process died
    SKIPPED = "skipped"  # the solver cannot take this problem
    UNFINISHED = "unfinished"  # it is under way, or was interrupted


FAILED = frozenset({Status.TIMEOUT, Status.ERROR, Status.CRASHED})
# The next command does these again.
INCOMPLETE = FAILED | {Status.UNFINISHED}
# Parts of a run's message that tables look for.
NO_SUCCESS = "no evaluation succeeded"
NOT_REPEATABLE = "the problem is not repeatable"
ROUNDED = "the solver gave fractions for integer variables, which were rounded"


@dataclass(slots=True, eq=False)
class Record:
    """One run. `history` has a row (index from 1, f, violation) for each kept evaluation, in order.

    An evaluation is kept if no earlier one matches or beats it in both f and violation. A traced run
    keeps them all, a failed one as (index, inf, inf). `points` has the x of each row, where it was loaded.
    """

    problem: str
    solver: str
    seed: int
    # The numbers of variables, equalities and inequalities.
    n: int
    me: int
    mi: int
    budget: int
    status: Status
    message: str = ""
    evaluations: int = 0
    seconds: float = 0.0
    # The problem's best known value, not the run's.
    f_best: float | None = None
    # As in LoadedProblem. With `maximize`, every f of the record is the negative of the user's: see `users_f`.
    names: tuple[str, ...] = ()
    integer: tuple[int, ...] = ()
    maximize: bool = False
    # (f, violation) at x0 and at the returned point, valued by the harness; infinite where undefined.
    start: tuple[float, float] = (inf, inf)
    returned: tuple[float, float] | None = None
    x: Array | None = None
    history: Array = field(default_factory=lambda: np.empty((0, 3)))
    points: Array | None = None
    # Rows (evaluations so far, f, violation) for the iterates that the solver logged.
    iterates: Array | None = None
    traced: bool = False
    features: str = ""
    log: str = ""
    # Hashes of the problem's content and of the solver's code and options.
    problem_id: str = ""
    solver_id: str = ""
    # If `solver` is a name that the user gave: the label that it stands for, such as mine.py[step=2].
    spelling: str = ""
    provenance: dict[str, Any] | None = None
    # Under "problem" and "solver": a hash of each file, program and library that the user's code turned out to use.
    dependencies: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def sense(self) -> str:
        return "maximize" if self.maximize else "minimize"

    @property
    def solver_version(self) -> str | None:
        """In words, from the provenance. The solver may have had another label when it ran."""
        provenance = self.provenance or {}
        if version := provenance.get("solver_ids", {}).get(self.solver_id):
            return str(version)
        by_label: dict[str, str] = provenance.get("solvers", {})
        if len(by_label) == 1:
            return next(iter(by_label.values()))
        return by_label.get(self.spelling or self.solver)

    def users_f(self, f: float | None) -> float | None:
        """One of the record's values of f, with the sign that it must be shown with."""
        return None if f is None else users_f(f, self.maximize)

    def fail_if_fruitless(self) -> None:
        """A run with no successful evaluation has failed, however its solver says that it ended."""
        if self.status in INCOMPLETE or self.status is Status.SKIPPED or (self.history[:, 1] < inf).any():
            return
        self.status = Status.ERROR
        self.message = f"{NO_SUCCESS}: {self.message or 'the solver never called the blackbox'}"

    def best_row(self, tol: float) -> int | None:
        """The row of least f within `tol`, or else of least violation; None if all failed."""
        f = self.history[:, 1]
        violation = self.history[:, 2]
        if not np.isfinite(f).any():
            return None
        allowed_violation = max(tol, violation.min())
        allowed_f = np.where(violation <= allowed_violation, f, inf)
        by_f_then_violation = np.lexsort((violation, allowed_f))
        return int(by_f_then_violation[0])

    def final(self, tol: float) -> tuple[float, float] | None:
        """(f, violation) at the returned point, or else at the best recorded one."""
        if self.returned is not None:
            return self.returned
        row = self.best_row(tol)
        if row is None:
            return None
        _, f, violation = self.history[row].tolist()
        return f, violation
