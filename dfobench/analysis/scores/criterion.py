"""When a run counts as having solved its problem. Every table and plot asks here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

from dfobench.analysis.scores.goals import Goal, default_goal, merit_goal, more_wild_goal
from dfobench.analysis.scores.timing import Timing
from dfobench.analysis.scores.wording import tolerance_text
from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, Record

TESTS = ("default", "more-wild", "merit")


@dataclass(frozen=True)
class Criterion:
    """A convergence test, one of `TESTS`, with its tolerances: `tol` on the violation and `tau` on f.

    With `by_returned` it is applied to the point that a run returned, and else to each evaluation.
    With `timing` the cost is in seconds, and else in evaluations.
    """

    tol: float = DEFAULT_TOL
    tau: float = DEFAULT_TAU
    test: str = "default"
    by_returned: bool = False
    timing: Timing | None = None
    # These change the wording alone.
    mentions_violation: bool = field(default=True, compare=False)
    some_maximize: bool = field(default=False, compare=False)
    all_maximize: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return self.wording(tolerance_text(self.tau))

    def worded_for(self, records: Sequence[Record]) -> "Criterion":
        """The same test, in the sign of these runs' f, and with no word of a violation that plays no part."""
        senses = {record.maximize for record in records}
        return replace(
            self,
            mentions_violation=violation_matters(records),
            some_maximize=True in senses,
            all_maximize=senses == {True},
        )

    def wording(self, tau: str) -> str:
        """The test as a formula, with this text in the place of tau."""
        if self.test == "merit":
            test = f"merit <= least + {tau} (merit at x0 - least), as in OptiProfiler"
        else:
            test = self._test_of_f(tau)
        has_users_sign = self.all_maximize and self.test != "merit"
        if self.some_maximize and not has_users_sign:
            test += ", for -f where f is maximized"
        if self.by_returned:
            test += ", at the returned point, for the cost of the whole run"
        if self.timing:
            test += f". Seconds: {self.timing}"
        return test

    def _test_of_f(self, tau: str) -> str:
        feasible = f"violation <= {tolerance_text(self.tol)} and " if self.mentions_violation else ""
        if self.test == "more-wild":
            if self.all_maximize:
                return f"{feasible}f >= f_L - {tau} (f_L - f_0), as in Moré-Wild"
            return f"{feasible}f <= f_L + {tau} (f_0 - f_L), as in Moré-Wild"
        if self.all_maximize:
            return f"{feasible}f >= f_ref - {tau} max(1, |f_ref|)"
        return f"{feasible}f <= f_ref + {tau} max(1, |f_ref|)"

    def solved_at(self, records: Sequence[Record]) -> list[float]:
        """For each run, the evaluations that it took to pass; infinite if it did not."""
        return list(map(Goal.reached_at, self.goals(records), records))

    def digits(self, records: Sequence[Record]) -> list[float]:
        """For each run, -log10 of the least tau at which it would pass; -inf if it passes at none."""
        return list(map(Goal.digits, self.goals(records), records))

    def goals(self, records: Sequence[Record]) -> list[Goal]:
        """For each run, the goal that it shares with the runs that it is compared with."""
        goal_of_group = {self._group_of(runs[0]): self._goal(runs) for runs in self.groups(records)}
        return [goal_of_group[self._group_of(record)] for record in records]

    def groups(self, records: Sequence[Record]) -> list[list[Record]]:
        """The sets of runs that are compared with each other."""
        groups: dict[tuple[object, ...], list[Record]] = defaultdict(list)
        for record in records:
            groups[self._group_of(record)].append(record)
        return list(groups.values())

    def _group_of(self, record: Record) -> tuple[object, ...]:
        """The default test has one f_ref for all seeds. The others compare the runs of one seed."""
        if self.test == "default":
            return record.problem, record.features
        return record.problem, record.features, record.seed

    def _goal(self, runs: Sequence[Record]) -> Goal:
        """The target comes from the histories either way, as in OptiProfiler's output-based profiles."""
        return self._goal_of_histories(runs)._replace(by_returned=self.by_returned)

    def _goal_of_histories(self, runs: Sequence[Record]) -> Goal:
        match self.test:
            case "default":
                return default_goal(runs, self.tol, self.tau)
            case "more-wild":
                return more_wild_goal(runs, self.tol, self.tau)
            case "merit":
                return merit_goal(runs, self.tau)
        raise ValueError(f"no convergence test is named {self.test!r}")


def violation_matters(records: Sequence[Record]) -> bool:
    """Whether a problem has constraints, or a run broke a bound. A failed evaluation has no violation."""
    for record in records:
        violations = record.history[:, 2]
        if record.mi + record.me or ((violations > 0) & (violations < inf)).any():
            return True
    return False


def best_feasible(record: Record, tol: float) -> float | None:
    """The least f among the evaluations within `tol`; None if there is none."""
    feasible = record.history[:, 2] <= tol
    values = record.history[feasible, 1]
    return float(values.min()) if len(values) else None


def reference_values(records: Sequence[Record], tol: float) -> dict[str, float | None]:
    """Each problem's f_ref in the default test, for runs that share one set of features."""
    goals = Criterion(tol).goals(records)
    return {record.problem: goal.reference for record, goal in zip(records, goals, strict=True)}
