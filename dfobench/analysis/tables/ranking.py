"""The ranking as a table, with a row for each solver."""

from dfobench.analysis.scores.costs import CostMatrix
from dfobench.analysis.scores.ranking import RESAMPLES, rank_solvers
from dfobench.analysis.tables.table import Shown, Table

COLUMNS = ["rank", "solver", "area", "low", "high", "first", "solved", "runs"]


def ranking_table(costs: CostMatrix, test: str, features: str = "") -> Table:
    """`test` is the wording of the convergence test that gave the costs."""
    ranking = rank_solvers(costs)
    runs = len(costs.problems)
    rows = [
        [
            standing.rank,
            standing.solver,
            _three_decimals(standing.area),
            _three_decimals(standing.low),
            _three_decimals(standing.high),
            _three_decimals(standing.first),
            standing.solved,
            runs,
        ]
        for standing in ranking.standings
    ]
    title = f"Ranking on {costs.extent}"
    if features:
        title += f", with {features}"
    legend = (
        f"area: under the data profile, on its log axis up to {ranking.axis_end:.4g} {ranking.axis_unit}. "
        f"low, high: its 95% interval, and first: how often it leads, in {RESAMPLES} resamples of the problems."
    )
    return Table(list(COLUMNS), rows, title, [f"Solved: {test}.", legend])


def _three_decimals(value: float) -> Shown:
    return Shown(value, f"{value:.3f}")
