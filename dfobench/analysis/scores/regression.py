"""Whether solvers have got worse since a baseline. docs/reproduce.md and docs/statistics.md state the rules."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import inf, log, nan
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from dfobench.analysis.scores.chance import deals_whole_seeds, worsening
from dfobench.analysis.scores.changes import Case, Change, Worse, failures, solved
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.verdict import Verdict
from dfobench.analysis.scores.wording import counted, short_name
from dfobench.core.problem import Array
from dfobench.core.record import Record

DEFAULT_FALSE_ALARMS = 0.05
# A cost of 0, which a file may give, has no logarithm.
LEAST_COST = 1e-12


class Findings(NamedTuple):
    """For each solver of the baseline, its verdicts. `warnings` say why they may mislead, `notes` what they mean."""

    verdicts: dict[str, list[Verdict]]
    warnings: list[str]
    notes: list[str]


def compare(
    now: Sequence[Cost],
    baseline: Sequence[Cost],
    most_growth: float,
    random_cases: Collection[Case] = (),
    false_alarms: float = DEFAULT_FALSE_ALARMS,
) -> Findings:
    """A verdict on each solver and problem of the baseline, over the baseline's seeds.

    A verdict fails if a run is missing, fewer seeds solve the problem, more runs fail, or the cost is
    more than `most_growth` times what it was. Runs that the baseline lacks are not judged.

    In `random_cases` the change must also be beyond chance, and there is one more verdict on them all together.
    A solver that has not changed then fails with a chance of at most `false_alarms`.
    """
    changes = _changes(now, baseline)
    verdict_of = {case: change.verdict(case, most_growth) for case, change in changes.items()}
    overall: dict[str, list[Verdict]] = defaultdict(list)
    warnings = []
    notes = []
    for family in _families(changes, random_cases, false_alarms):
        if family.can_fail():
            excused, together = family.judge(most_growth)
            verdict_of |= excused
            overall[family.first_case.solver].append(together)
            notes.append(family.rate_note(false_alarms))
            warnings += family.few_seeds_warnings()
        else:
            warnings.append(family.too_few_warning())

    verdicts: dict[str, list[Verdict]] = defaultdict(list)
    for case, verdict in verdict_of.items():
        verdicts[case.solver].append(verdict)
    return Findings({solver: own + overall[solver] for solver, own in verdicts.items()}, warnings, notes)


def depend_on_seed(costs: Sequence[Cost], records: Sequence[Record]) -> set[Case]:
    """The cases in which the seeds of one side gave different runs. `records` are those of the first `costs`.

    Equal costs may be chance, where equal histories are not. So without records, a solver that is random on one
    problem is taken to be so on all.
    """
    outcomes: dict[Case, set[object]] = defaultdict(set)
    for cost, record in zip(costs, records, strict=False):
        outcomes[_case(cost)].add((record.history.tobytes(), cost.evaluations))
    for cost in costs[len(records) :]:
        outcomes[_case(cost)].add(cost.evaluations)
    varying = {case for case, own in outcomes.items() if len(own) > 1}
    if records:
        return varying
    random_solvers = {(case.solver, case.features) for case in varying}
    return {case for case in outcomes if (case.solver, case.features) in random_solvers}


def _case(cost: Cost) -> Case:
    return Case(cost.solver, cost.problem, cost.features)


def _changes(now: Sequence[Cost], baseline: Sequence[Cost]) -> dict[Case, Change]:
    runs_now = {(_case(cost), cost.seed): cost for cost in now}
    changes = {_case(cost): Change([], []) for cost in baseline}
    for cost in sorted(baseline, key=lambda cost: cost.seed):
        change = changes[_case(cost)]
        change.before.append(cost)
        if same_run := runs_now.get((_case(cost), cost.seed)):
            change.after.append(same_run)
    return changes


@dataclass(frozen=True)
class _Family:
    """Random cases that are tested together: those of one solver with the same features and seeds.

    A change is beyond chance at p <= `level`. `may_fail` says that the solver had failed runs in the baseline.
    """

    changes: dict[Case, Change]
    level: float
    may_fail: bool

    @property
    def first_case(self) -> Case:
        return next(iter(self.changes))

    @property
    def seeds(self) -> int:
        return len(self.changes[self.first_case].before)

    def can_fail(self) -> bool:
        """Whether there are enough runs for the test to notice if the solver solved nothing at all."""
        ruined = [
            Change(change.before, [replace(cost, evaluations=inf) for cost in change.before])
            for change in self.changes.values()
        ]
        p = worsening(_measures(ruined), self.level)
        return bool(min(p.each.min(), p.together.min()) <= self.level)

    def judge(self, most_growth: float) -> tuple[dict[Case, Verdict], Verdict]:
        """New verdicts on the cases that look worse, and a verdict on all the cases together."""
        p = worsening(_measures(list(self.changes.values())), self.level)
        verdicts = {}
        for (case, change), p_of_case in zip(self.changes.items(), p.each.T, strict=True):
            complaints = change.complaints(most_growth)
            name = case.with_features(case.problem)
            if Worse.FAILED in complaints and not self.may_fail:
                verdicts[case] = Verdict(name, False, complaints[Worse.FAILED])  # a first crash is a fault
            elif complaints:
                verdicts[case] = self._weighed(name, complaints, p_of_case)
        return verdicts, self._together(most_growth, p.together)

    def _together(self, most_growth: float, p: Array) -> Verdict:
        changes = self.changes.values()
        before = [cost for change in changes for cost in change.before]
        after = [cost for change in changes for cost in change.after]
        costs = [pair for change in changes if (pair := change.mean_costs())]
        ratios = [max(new, LEAST_COST) / max(old, LEAST_COST) for old, new in costs]
        growth = geometric_mean(ratios or [1])

        count_text = f"{solved(after)} of {len(after)} runs solved, was {solved(before)}"
        growth_text = f"costs are {growth:.3g} times what they were"
        complaints = {}
        if solved(after) < solved(before):
            complaints[Worse.UNSOLVED] = count_text
        if len(failures(after)) > len(failures(before)):
            complaints[Worse.FAILED] = f"{len(failures(after))} runs fail, was {len(failures(before))}"
        if growth > most_growth:
            complaints[Worse.COSTLIER] = f"{growth_text}, past {most_growth:g}"

        name = self.first_case.with_features(f"{counted(len(changes), 'problem')} together")
        if complaints:
            return self._weighed(name, complaints, p)
        return Verdict(name, True, f"{count_text}; {growth_text}")

    def _weighed(self, name: str, complaints: dict[Worse, str], p: Array) -> Verdict:
        """The verdict on the complaint that chance explains least. `p` has a value for each of `Worse`."""
        gravest = min(complaints, key=lambda way: p[way])
        holds = bool(p[gravest] > self.level)
        finding = "within chance" if holds else "beyond chance"
        return Verdict(name, holds, f"{complaints[gravest]}; {finding} (p = {p[gravest]:.2g})")

    def rate_note(self, false_alarms: float) -> str:
        note = (
            f"{self._subject()}, so a change there must be beyond chance: p <= {self.level:.2g}. "
            f"An unchanged solver fails at most {false_alarms * 100:g}% of the time."
        )
        if self.first_case.features:
            note += " If only the features are random, --false-alarms 1 makes every change count."
        return note

    def few_seeds_warnings(self) -> list[str]:
        if deals_whole_seeds(self.seeds, self.level):
            return []
        return [
            f"{self._solver()} has only {self.seeds} seeds. So a change on a single problem goes unseen, and the rate "
            "of false alarms holds only if its luck on one problem says nothing of another. Add seeds."
        ]

    def too_few_warning(self) -> str:
        return (
            f"{self._subject()}, but the baseline solves too few runs to tell a change from chance. "
            "So every change counts, and a miss may be chance. Add seeds or problems."
        )

    def _subject(self) -> str:
        return f"{self._solver()} depends on the seed on {counted(len(self.changes), 'problem')}"

    def _solver(self) -> str:
        return self.first_case.with_features(short_name(self.first_case.solver))


def _families(changes: dict[Case, Change], random_cases: Collection[Case], rate: float) -> list[_Family]:
    groups: dict[str, dict[object, dict[Case, Change]]] = defaultdict(lambda: defaultdict(dict))
    for case, change in changes.items():
        seeds = tuple(cost.seed for cost in change.before)
        if case in random_cases and len(change.after) == len(seeds) > 1:
            groups[case.solver][case.features, seeds][case] = change

    failing_solvers = {case.solver for case, change in changes.items() if failures(change.before)}
    # A solver's rate is shared among its families, and in each between the single problems and their total.
    return [
        _Family(members, rate / len(of_solver) / 2, solver in failing_solvers)
        for solver, of_solver in groups.items()
        for members in of_solver.values()
    ]


def _measures(changes: list[Change]) -> Array:
    """For each of `Worse`, each problem, and each run before and then after: a value that is larger if worse."""
    runs = [change.before + change.after for change in changes]
    values = np.array([[_measures_of(cost) for cost in own] for own in runs], float)
    return np.moveaxis(values, 2, 0)


def _measures_of(cost: Cost) -> tuple[float, float, float]:
    log_cost = log(max(cost.evaluations, LEAST_COST)) if cost.solved else nan
    return not cost.solved, bool(cost.failure), log_cost
