"""Compare runs only up to a budget that they all had, by cutting the longer ones short."""

from collections import defaultdict
from dataclasses import replace
from math import inf, isnan

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.noted import ReferenceRecord, with_caveats
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost, cost_of
from dfobench.analysis.scores.wording import listed
from dfobench.core.errors import InputError
from dfobench.core.record import NOT_REPEATABLE, Record, Status
from dfobench.files.budget import Budget

_CUT = "Longer runs are cut there, though a solver that plans by its budget might have done otherwise."

# A problem under a set of features.
Case = tuple[str, str]


def within_common_budget(comparison: Comparison, asked: Budget | None) -> Comparison:
    """Up to the budget `asked` for; and on a problem with reference runs, up to the least budget of its runs."""
    runs_by_case: dict[Case, list[Cost]] = defaultdict(list)
    for run in [*(cost_of(record, inf) for record in comparison.records), *comparison.outside]:
        runs_by_case[_case(run)].append(run)
    with_references = {_case(record) for record in comparison.records if isinstance(record, ReferenceRecord)}

    limits = {case: _asked_limit(asked, runs) for case, runs in runs_by_case.items()} if asked else {}
    caveats = {}
    if asked:
        asked_caveat = Caveat(f"Compared up to {asked} evaluations, as --budget asks.", _CUT)
        caveats = dict.fromkeys(limits, asked_caveat)

    least_budgets = {}
    for case, runs in runs_by_case.items():
        budgets = {run.budget for run in runs}
        least = min((budget for budget in budgets if budget is not None), default=0)
        if case in with_references and len(budgets) > 1 and least < limits.get(case, inf):
            least_budgets[case] = least
    if least_budgets:
        limits |= least_budgets
        caveats |= dict.fromkeys(least_budgets, _least_budget_caveat(least_budgets, runs_by_case, comparison))

    records = []
    for record in comparison.records:
        case = _case(record)
        records.append(
            with_caveats(cut_short(record, limits[case]), [caveats[case]]) if case in limits else record
        )
    costs = []
    for cost in comparison.outside:
        case = _case(cost)
        costs.append(_cost_within(cost, limits[case], caveats[case]) if case in limits else cost)
    return Comparison(records, costs)


def cut_short(record: Record, budget: int) -> Record:
    """The run as it stood after this many evaluations. One that had not ended has no returned point."""
    if record.evaluations <= budget:
        return replace(record, budget=min(record.budget, budget))
    kept = record.history[:, 0] <= budget
    cut = replace(
        record,
        budget=budget,
        status=Status.BUDGET,
        message=f"cut short here, from {record.evaluations} evaluations",
        evaluations=budget,
        seconds=record.seconds * budget / record.evaluations,
        returned=None,
        x=None,
        history=record.history[kept],
        points=None if record.points is None else record.points[kept],
        iterates=None,
    )
    if NOT_REPEATABLE in record.message:
        cut.message += f"; {NOT_REPEATABLE}"
    cut.fail_if_fruitless()
    return cut


def _cost_within(cost: Cost, budget: int, caveat: Caveat) -> Cost:
    return replace(
        cost,
        evaluations=cost.evaluations if cost.evaluations <= budget else inf,
        budget=None if cost.budget is None else min(cost.budget, budget),
        caveats=(*cost.caveats, caveat),
    )


def _case(result: Record | Cost) -> Case:
    return result.problem, result.features


def _asked_limit(asked: Budget, runs: list[Cost]) -> int:
    sizes = [int(run.n) for run in runs if not isnan(run.n)]
    if asked.per_variable and not sizes:
        raise InputError(
            f"--budget {asked} needs the number of variables of {runs[0].problem}, in a column n"
        )
    return asked.evaluations(max(sizes, default=0))


def _least_budget_caveat(
    limits: dict[Case, int], runs_by_case: dict[Case, list[Cost]], comparison: Comparison
) -> Caveat:
    """Whose budget it is, and how to see further."""
    owners = [
        run.solver for case, limit in limits.items() for run in runs_by_case[case] if run.budget == limit
    ]
    least, most = min(limits.values()), max(limits.values())
    amount = f"{least} evaluations" if least == most else f"{least} to {most} evaluations, by problem"

    references = {record.solver for record in comparison.records if isinstance(record, ReferenceRecord)}
    own = [solver for solver in owners if solver not in references]
    if own and least == most:
        return Caveat(f"Compared only up to {amount}, the budget of {listed(own)}.", _CUT)
    if own:
        return Caveat(f"Compared only up to {amount}: the least budget on each.", _CUT)
    advice = "To see further, name other solvers, or add a larger --budget to --against all."
    return Caveat(f"Compared only up to {amount}, the budget of {listed(owners)}.", f"{_CUT} {advice}")
