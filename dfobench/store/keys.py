"""What a run is filed under."""

import json
from typing import NamedTuple

from dfobench.core.problem import LoadedProblem, fingerprint
from dfobench.core.record import Record
from dfobench.core.target import Target


class RunKey(NamedTuple):
    """`problem_id` is a hash of the problem's content, and `solver_id` of the solver's code and options."""

    problem: str
    problem_id: str
    solver: str
    solver_id: str
    features: str
    seed: int
    budget: int

    @classmethod
    def of(cls, record: Record) -> "RunKey":
        return cls(*(getattr(record, field) for field in cls._fields))

    @property
    def identity(self) -> str:
        """Runs with one identity give one record. The solver's label is no part of it."""
        parts = [self.problem, self.problem_id, self.solver_id, self.budget, self.seed]
        if self.features:
            parts.append(self.features)
        return fingerprint(*parts)


def stored_key(record: Record) -> str:
    """Its identity, and after a + what else it depended on, so that a run never replaces one of other code."""
    identity = RunKey.of(record).identity
    return f"{identity}+{fingerprint(record.dependencies)}" if record.dependencies else identity


def spare_key(key: str, content: int) -> str:
    """For a second result of one run, which a merge keeps and which nothing shows or reuses."""
    return f"spare-{content:08x}:{key}"


def identity_in(key: str) -> str:
    """Of a stored or a spare key."""
    return key.rpartition(":")[2].partition("+")[0]


class Slot(NamedTuple):
    """The place of a run at any budget."""

    problem: str
    problem_id: str
    solver: str
    solver_id: str
    features: str
    seed: int

    @classmethod
    def of(cls, record: Record) -> "Slot":
        return cls(*(getattr(record, field) for field in cls._fields))


SLOT_COLUMNS = Slot._fields


class StoredRun(NamedTuple):
    """A run that did not fail, and so need not be done again while its dependencies stand.

    If a target ended it early, `stopped_at` has the (f, violation) of its last evaluation.
    """

    key: str
    dependencies: dict[str, dict[str, str]]
    stopped_at: tuple[float, float] | None = None

    def goes_as_far_as(self, target: Target | None) -> bool:
        """Whether it holds all that a run to this target, or with none, would."""
        return self.stopped_at is None or (target is not None and target.is_met(*self.stopped_at))


class ProblemVersion(NamedTuple):
    """A row of the table `problems`, and then its `kind` of constraints. `names` and `integers` are lists in JSON."""

    name: str
    id: str
    n: int
    me: int
    mi: int
    f_best: float | None
    names: str = "[]"
    integers: str = "[]"
    maximize: bool = False
    kind: str = ""

    @classmethod
    def of(cls, problem: LoadedProblem) -> "ProblemVersion":
        return cls(
            name=problem.name,
            id=problem.fingerprint,
            n=problem.n,
            me=problem.me,
            mi=problem.mi,
            f_best=problem.f_best,
            names=json.dumps(problem.names),
            integers=json.dumps(problem.integer),
            maximize=problem.maximize,
            kind=problem.kind,
        )
