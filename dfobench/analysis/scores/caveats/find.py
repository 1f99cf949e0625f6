"""All the caveats on a set of results."""

from collections.abc import Sequence
from math import inf

from dfobench.analysis.scores.caveats import given, noted, problems, runs
from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.costs import Cost, cost_of
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.grid import Grid
from dfobench.analysis.scores.wording import short_name
from dfobench.core.record import Record


def find_caveats(
    shown: Sequence[Cost], scored: Sequence[Record], criteria: Sequence[Criterion]
) -> list[Caveat]:
    """The caveats of an output that shows these costs, under criteria that differ only in tau.

    `scored` has all the stored runs that were scored together. One that is not shown may still set f_ref,
    or have had another budget.
    """
    shown_problems = {(cost.problem, cost.features) for cost in shown}
    records = [record for record in scored if (record.problem, record.features) in shown_problems]
    shown_instances = {(cost.problem, cost.features, cost.seed) for cost in shown}
    rivals = [
        cost_of(record, inf)  # only its budget matters
        for record in records
        if (record.problem, record.features, record.seed) in shown_instances
    ]
    loosest = max(criteria, key=lambda criterion: criterion.tau)
    strictest = min(criteria, key=lambda criterion: criterion.tau)
    caveats = [
        *noted.of_records(scored),
        *noted.looser_references(records, strictest),
        *runs.failed_runs(shown),
        *runs.skipped_runs(shown),
        *runs.unfinished_runs(shown),
        *runs.unequal_budgets([*shown, *rivals]),
        *given.of_files(shown),
        *given.zero_costs(shown),
        *given.costs_below_one(shown),
        *problems.stopped_too_early(records, strictest),
        *problems.unrepeatable_problems(records),
        *problems.beaten_best_values(records, strictest),
        *problems.passing_starts(records, loosest),
        *problems.own_references(records, strictest),
        *problems.undefined_merits(records, strictest),
    ]
    return list(dict.fromkeys(caveats))


def lone_solver(grid: Grid) -> list[Caveat]:
    """For a ranking or a performance profile, which measure each solver against the best of them."""
    if len(grid.solvers) > 1:
        return []
    brief = f"{short_name(grid.solvers[0])} is the only solver, so it is ranked only against itself."
    return [Caveat(brief, "It comes first whatever its costs. Add a solver, or read the data profile.")]
