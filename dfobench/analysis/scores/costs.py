"""What each solver paid to solve each problem: the input of profiles, rankings and the baseline check."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import floor, inf, isnan, log10, nan

import numpy as np

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.grid import Grid, RunValue, line_up
from dfobench.analysis.scores.outside_record import file_caveats, unknown_fields
from dfobench.core.problem import Array
from dfobench.core.record import FAILED, Record, Status


@dataclass(frozen=True, slots=True)
class Cost:
    """The cost of one run.

    `evaluations` is the number that it took to solve the problem, and infinite if it did not.
    `n` is the number of variables, or NaN if not known. `failure` says why the run failed, if it did.
    `budget` is the number of evaluations that the run was allowed, or None if not known.
    A run is `skipped` if its solver cannot take the problem. `caveats` are those of the file that gave it.
    `seconds` is the time that it took to solve the problem, if that is the cost that was asked for.
    """

    problem: str
    seed: int
    solver: str
    n: float
    evaluations: float
    features: str = ""
    failure: str = ""
    budget: int | None = None
    skipped: bool = False
    caveats: tuple[Caveat, ...] = ()
    unfinished: bool = False
    seconds: float | None = None

    @property
    def solved(self) -> bool:
        return self.evaluations < inf


@dataclass(frozen=True)
class CostMatrix(Grid):
    """Costs lined up. `evaluations` has shape (instances, solvers), and `n` has shape (instances,).

    If there are `seconds`, of the same shape as `evaluations`, they are what the solvers are compared by.
    """

    n: Array
    evaluations: Array
    seconds: Array | None = None

    @property
    def unit(self) -> str:
        return "evaluations" if self.seconds is None else "seconds"

    @property
    def tick(self) -> float:
        """The unit of a time axis: the largest power of ten, in seconds, within which no run is solved."""
        assert self.seconds is not None
        least = self.seconds.min()
        return 10.0 ** floor(log10(least)) if least < inf else 1.0

    @property
    def for_ratios(self) -> Array:
        """The costs with a stand-in for 0, which no ratio can divide by: zeros tie, and beat any other cost."""
        if self.seconds is not None:
            return self.seconds
        is_positive = self.evaluations > 0
        least_positive = self.evaluations.min(initial=inf, where=is_positive)
        return np.where(is_positive, self.evaluations, min(1.0, least_positive / 2))


def record_costs(records: Sequence[Record], criterion: Criterion) -> list[Cost]:
    """The cost of each run under a convergence test."""
    costs = list(map(cost_of, records, criterion.solved_at(records)))
    if criterion.timing is None:
        return costs
    return [
        replace(cost, seconds=criterion.timing.seconds(record, cost.evaluations))
        for record, cost in zip(records, costs, strict=True)
    ]


def cost_of(record: Record, evaluations: float) -> Cost:
    """The cost of a run that solved its problem at this evaluation."""
    failure = f"{record.status}: {record.message}" if record.status in FAILED else ""
    unknown = unknown_fields(record)
    return Cost(
        problem=record.problem,
        seed=record.seed,
        solver=record.solver,
        n=nan if "n" in unknown else record.n,
        evaluations=evaluations,
        features=record.features,
        failure=failure,
        budget=None if "budget" in unknown else record.budget,
        skipped=record.status is Status.SKIPPED,
        caveats=file_caveats(record),
        unfinished=record.status is Status.UNFINISHED,
    )


def known_sizes(costs: Iterable[Cost]) -> dict[str, int]:
    """The number of variables of each problem for which some cost gives it."""
    return {cost.problem: int(cost.n) for cost in costs if not isnan(cost.n)}


def cost_matrix(costs: Iterable[Cost]) -> CostMatrix:
    """Line up costs that share one set of features, on the problems and seeds that every solver ran."""
    costs = list(costs)
    entries = [RunValue(cost.problem, cost.seed, cost.solver, float(cost.evaluations)) for cost in costs]
    grid, evaluations = line_up(entries)
    sizes = known_sizes(costs)
    n = np.array([sizes.get(problem, nan) for problem in grid.problems])
    times = [
        RunValue(cost.problem, cost.seed, cost.solver, cost.seconds)
        for cost in costs
        if cost.seconds is not None
    ]
    seconds = line_up(times)[1] if times else None
    return CostMatrix(grid.solvers, grid.problems, grid.seeds, grid.caveats, n, evaluations, seconds)
