"""Caveats on how the runs went. They need only costs, so a results.csv gives the same as its folder."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.wording import counted, short_name


def failed_runs(costs: Sequence[Cost]) -> list[Caveat]:
    """One for each solver with failed runs. The last says what a failure counts as."""
    runs = Counter(cost.solver for cost in costs)
    statuses: dict[str, Counter[str]] = defaultdict(Counter)
    for cost in costs:
        if cost.failure:
            status, _, _message = cost.failure.partition(":")
            statuses[cost.solver][status] += 1

    caveats = []
    for solver, counts in statuses.items():
        share = f"{counts.total()} of {counted(runs[solver], 'run')}"
        caveats.append(Caveat(f"{short_name(solver)} failed in {share} ({_tally(counts)})."))
    if caveats:
        meaning = "A failed run is scored on the evaluations that it had made."
        caveats[-1] = caveats[-1]._replace(detail=meaning)
    return caveats


def _tally(statuses: Counter[str]) -> str:
    """Such as "error", or "error 2, timeout 1"."""
    if len(statuses) == 1:
        return next(iter(statuses))
    return ", ".join(f"{status} {count}" for status, count in sorted(statuses.items()))


def skipped_runs(costs: Sequence[Cost]) -> list[Caveat]:
    skips = Counter(cost.solver for cost in costs if cost.skipped)
    if len(skips) > 2:  # a sentence for each would crowd a figure
        counts = ", ".join(f"{short_name(solver)} {runs}" for solver, runs in skips.items())
        return [Caveat(f"Skipped runs count as unsolved: {counts}.")]
    return [
        Caveat(f"{short_name(solver)} skipped {counted(runs, 'run')}, counted as unsolved.")
        for solver, runs in skips.items()
    ]


def unfinished_runs(costs: Sequence[Cost]) -> list[Caveat]:
    unfinished = Counter(cost.solver for cost in costs if cost.unfinished)
    detail = "It is under way or was interrupted, and is scored on its evaluations so far."
    return [
        Caveat(f"{short_name(solver)} has {counted(runs, 'unfinished run')}.", detail)
        for solver, runs in unfinished.items()
    ]


def unequal_budgets(costs: Sequence[Cost]) -> list[Caveat]:
    """Names the first problem whose runs had different budgets; or else the range over the problems."""
    known = [cost for cost in costs if cost.budget is not None]
    first_runs: dict[tuple[str, str], Cost] = {}
    for cost in known:
        first = first_runs.setdefault((cost.problem, cost.features), cost)
        if cost.budget != first.budget:
            pair = " and ".join(f"{run.budget} for {short_name(run.solver)}" for run in (first, cost))
            brief = f"The runs had different budgets, such as {pair} on {short_name(cost.problem)}."
            return [Caveat(brief, "Run them all with one --budget.")]

    budgets = [(cost.budget, cost.n) for cost in costs if cost.budget is not None]
    if is_one_budget(budgets):
        return []
    least, most = min(budgets)[0], max(budgets)[0]
    brief = f"The runs had different budgets, from {least} to {most}."
    return [Caveat(brief, "The solvers had the same on each problem.")]


def is_one_budget(budgets: Sequence[tuple[int, float]]) -> bool:
    """Whether one --budget, such as 5000 or 500n, gives all these pairs (evaluations allowed, n)."""
    in_all = {budget for budget, _ in budgets}
    for_each_variable = {budget / max(n, 1) for budget, n in budgets}
    return len(in_all) <= 1 or len(for_each_variable) == 1
