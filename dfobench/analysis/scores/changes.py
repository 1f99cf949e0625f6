"""How a solver's runs of one problem differ from those of a baseline."""

from enum import IntEnum
from typing import NamedTuple

from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.verdict import Verdict


class Case(NamedTuple):
    """What one claim is about."""

    solver: str
    problem: str
    features: str

    def with_features(self, name: str) -> str:
        return f"{name} with {self.features}" if self.features else name


class Worse(IntEnum):
    """The ways in which runs can be worse."""

    UNSOLVED = 0
    FAILED = 1
    COSTLIER = 2


class Change(NamedTuple):
    """The runs of one case, by seed: the baseline's, and those of the same seeds now."""

    before: list[Cost]
    after: list[Cost]

    def verdict(self, case: Case, most_growth: float) -> Verdict:
        """Whether the runs are no worse, with no allowance for chance."""
        name = case.with_features(case.problem)
        if not self.after:
            return Verdict(name, False, "missing")
        if missing := len(self.before) - len(self.after):
            return Verdict(name, False, f"missing {missing} of {len(self.before)} seeds")
        if complaints := self.complaints(most_growth):
            return Verdict(name, False, complaints[min(complaints)])
        if costs := self.mean_costs():
            old, new = costs
            return Verdict(name, True, f"cost {new:g}, was {old:g}")
        return Verdict(name, True, "newly solved" if solved(self.after) else "unsolved, as before")

    def complaints(self, most_growth: float) -> dict[Worse, str]:
        """Each way in which the runs are worse, in words."""
        complaints = {}
        solved_before, solved_after = solved(self.before), solved(self.after)
        if solved_after < solved_before:
            with_seeds = f" with {solved_before} seeds, only with {solved_after}" if solved_after else ""
            complaints[Worse.UNSOLVED] = f"no longer solved{with_seeds}"
        if len(failures(self.after)) > len(failures(self.before)):
            complaints[Worse.FAILED] = f"the run now fails: {failures(self.after)[0]}"
        if costs := self.mean_costs():
            old, new = costs
            if new > most_growth * old:
                complaints[Worse.COSTLIER] = (
                    f"the cost grew from {old:g} to {new:g}, past {most_growth:g} times"
                )
        return complaints

    def mean_costs(self) -> tuple[float, float] | None:
        """Before and after, over as many of the cheapest runs as both sides solved: which seeds solve may change."""
        count = min(solved(self.before), solved(self.after))
        if not count:
            return None
        return _mean_of_cheapest(self.before, count), _mean_of_cheapest(self.after, count)


def solved(costs: list[Cost]) -> int:
    return sum(cost.solved for cost in costs)


def failures(costs: list[Cost]) -> list[str]:
    return [cost.failure for cost in costs if cost.failure]


def _mean_of_cheapest(costs: list[Cost], count: int) -> float:
    ascending = sorted(cost.evaluations for cost in costs)
    return sum(ascending[:count]) / count
