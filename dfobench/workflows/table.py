"""`table`: the results as tables."""

from typing import NamedTuple

from dfobench.analysis.outside.headings import solver_heading
from dfobench.analysis.scores.caveats.caveat import Caveat, of_all_features
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import cost_matrix
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.tables.costs import costs_table
from dfobench.analysis.tables.pairs import pairs_table
from dfobench.analysis.tables.ranking import ranking_table
from dfobench.analysis.tables.runs import results_table, runs_table
from dfobench.analysis.tables.summary import summary_table
from dfobench.analysis.tables.table import Table
from dfobench.workflows.results import Notice, read_results
from dfobench.workflows.scoring import Scoring
from dfobench.workflows.selection import Selection


class Tables(NamedTuple):
    """`test` says in words what counted as solved, for a format that has no room for a table's notes."""

    tables: list[Table]
    test: str

    def render(self, format: str) -> str:
        return "\n".join(one.render(format) for one in self.tables)


def table(
    selection: Selection, scoring: Scoring, notice: Notice, *, kind: str | None, as_data: bool
) -> Tables:
    """The table of one kind; or by default the runs, and then their summary.

    `as_data` is for a program to read: there is only one table, and that of the runs has all its columns.
    The last table has the caveats.
    """
    results = read_results(selection, notice)
    comparison = results.comparison
    criterion = scoring.criterion(results)

    default_kind = "costs" if comparison.outside else "runs"  # a CSV of costs has no runs to show
    kinds = [kind or default_kind]
    if not kind and not as_data:
        kinds.append("summary")
    tables = [_make_table(comparison, criterion, name, as_data) for name in kinds]
    last = tables[-1]
    if kind not in ("ranking", "pairs"):  # which have those of the runs that they compare
        last.caveats += comparison.caveats(criterion)
    return Tables(tables, comparison.test(criterion))


def _make_table(comparison: Comparison, criterion: Criterion, kind: str, as_data: bool) -> Table:
    if kind == "runs":
        records = comparison.stored_only("a table of runs")
        return results_table(records, criterion) if as_data else runs_table(records, criterion)
    if kind == "ranking":
        return _ranking(comparison, criterion)
    if kind == "pairs":
        return _pairs(comparison, criterion, as_data)

    costs = comparison.costs(criterion)
    test = comparison.test(criterion)
    if kind == "summary":
        return summary_table(comparison.records, costs, criterion.tol, test)
    made = costs_table(comparison.records, costs, test)
    if as_data:  # it may be read back as a file of costs
        solvers = list(dict.fromkeys(cost.solver for cost in costs))
        made.columns[-len(solvers) :] = map(solver_heading, solvers)
    return made


def _ranking(comparison: Comparison, criterion: Criterion) -> Table:
    """Each set of features is ranked by itself."""
    test = comparison.test(criterion)
    rankings = {}
    for features, group in comparison.by_features().items():
        matrix = cost_matrix(group.costs(criterion))
        rankings[features] = ranking_table(matrix, test, features)
        rankings[features].caveats += group.ranking_caveats(criterion, grid=matrix)
    return _stacked(rankings, "Ranking")


def _pairs(comparison: Comparison, criterion: Criterion, as_data: bool) -> Table:
    """Each set of features is compared by itself."""
    test = comparison.test(criterion)
    tables = {}
    for features, group in comparison.by_features().items():
        matrix = cost_matrix(group.costs(criterion))
        tables[features] = pairs_table(matrix, test, features, as_data)
        tables[features].caveats += group.caveats(criterion, grid=matrix)
    stacked = _stacked(tables, "Pairs of solvers")
    if len(tables) > 1:
        stacked.caveats.append(
            Caveat("p is corrected within each set of features, and not for their number.")
        )
    return stacked


def _stacked(tables: dict[str, Table], title: str) -> Table:
    """The tables of several sets of features as one, with the features in a first column."""
    first, *others = tables.values()
    if not others:
        return first
    rows = [[features, *row] for features, own in tables.items() for row in own.rows]
    distinct_notes = dict.fromkeys(note for own in tables.values() for note in own.notes)
    caveats = of_all_features({features: own.caveats for features, own in tables.items()})
    title += " under each set of features"
    keys = None if first.keys is None else first.keys + 1
    return Table(["features", *first.columns], rows, title, list(distinct_notes), caveats=caveats, keys=keys)
