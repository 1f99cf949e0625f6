"""What is compared: stored runs, which any test can score, and outside results, which come as costs."""

from dataclasses import dataclass, field, replace

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.find import find_caveats, lone_solver
from dfobench.analysis.scores.costs import Cost, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.grid import Grid
from dfobench.analysis.scores.returned import returned_caveats, saw_true_values, unrecognised_points
from dfobench.analysis.scores.timing_caveats import timing_caveats
from dfobench.core.errors import InputError
from dfobench.core.record import Record

AS_GIVEN = "as the file gives it"
MIXED_SOURCES = Caveat(
    "Outside results keep the costs that their file gives.", "See that it used the same test."
)


@dataclass
class Comparison:
    """The results that a table, plot or report is made from.

    Outputs show solvers as they first appear, with the outside ones last; or in `order`, if the user gave one.
    """

    records: list[Record]
    outside: list[Cost] = field(default_factory=list)
    order: list[str] = field(default_factory=list)
    _scored: dict[Criterion, list[Cost]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def by_features(self) -> dict[str, "Comparison"]:
        """Results under different features never share a curve or a count. The plain ones come first."""
        names = {record.features for record in self.records} | {cost.features for cost in self.outside}
        return {features: self._under(features) for features in sorted(names)}

    def _under(self, features: str) -> "Comparison":
        records = [record for record in self.records if record.features == features]
        outside = [cost for cost in self.outside if cost.features == features]
        return Comparison(records, outside, self.order)

    def costs(self, criterion: Criterion) -> list[Cost]:
        """The costs of the stored runs under this test, and the outside ones."""
        costs = self._record_costs(criterion) + self.outside
        if self.outside and self.order:
            place = {solver: place for place, solver in enumerate(self.order)}
            costs.sort(key=lambda cost: place.get(cost.solver, len(place)))
        return costs

    def _record_costs(self, criterion: Criterion) -> list[Cost]:
        """Each run is scored once."""
        if criterion not in self._scored:
            self._scored[criterion] = record_costs(self.records, criterion)
        return self._scored[criterion]

    def test(self, criterion: Criterion) -> str:
        """The wording of what counts as solved."""
        if not self.records:
            return AS_GIVEN
        return f"{criterion}; or {AS_GIVEN}" if self.outside else str(criterion)

    def caveats(self, *criteria: Criterion, grid: Grid | None = None) -> list[Caveat]:
        """What a reader should know before trusting an output made under these criteria.

        With a `grid`, the output shows only the problems and seeds in it.
        """
        shown = self.costs(criteria[0])
        caveats = []
        if grid:
            instances = set(zip(grid.problems, grid.seeds, strict=True))
            shown = [cost for cost in shown if (cost.problem, cost.seed) in instances]
            caveats += grid.caveats
        # These are about the targets, which the histories set.
        caveats += find_caveats(shown, self.records, [replace(one, by_returned=False) for one in criteria])
        caveats += self._scoring_caveats(shown, max(criteria, key=lambda criterion: criterion.tau))
        if self.records and self.outside:
            caveats.append(MIXED_SOURCES)
        return caveats

    def _scoring_caveats(self, shown: list[Cost], criterion: Criterion) -> list[Caveat]:
        """Those that come of scoring by the history or by the returned point, and of counting seconds."""
        instances = {(cost.problem, cost.seed) for cost in shown}
        records = [record for record in self.records if (record.problem, record.seed) in instances]
        caveats = []
        if criterion.by_returned:
            caveats += returned_caveats(records)
        elif not all(map(saw_true_values, records)):
            by_returned = self._record_costs(replace(criterion, by_returned=True))
            runs = zip(self.records, self._record_costs(criterion), by_returned, strict=True)
            caveats += unrecognised_points(
                record
                for record, first, whole in runs
                if first.solved and not whole.solved and (record.problem, record.seed) in instances
            )
        if criterion.timing:
            caveats += timing_caveats(records, criterion.timing, whole_runs=criterion.by_returned)
        return caveats

    def ranking_caveats(self, *criteria: Criterion, grid: Grid) -> list[Caveat]:
        """The caveats of an output that measures each solver against the best of them."""
        return self.caveats(*criteria, grid=grid) + lone_solver(grid)

    def stored_only(self, what: str) -> list[Record]:
        """The records, for an output (`what` names it) that cannot be made from costs."""
        if self.outside:
            raise InputError(f"{what} needs stored runs; a CSV of costs does not hold the evaluations")
        return self.records
