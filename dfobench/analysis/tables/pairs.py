"""The paired comparison as a table, with a row for each pair of solvers."""

from typing import Any

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.costs import CostMatrix
from dfobench.analysis.scores.pairs import CONFIDENCE, MOST_FOR_EXACT_TEST, Pair, compare_pairs
from dfobench.analysis.scores.ranking import problem_areas
from dfobench.analysis.scores.wording import counted, short_name
from dfobench.analysis.tables.table import Shown, Table
from dfobench.core.errors import InputError

COLUMNS = ["first", "second", "difference", "low", "high", "p"]
# A page has no room for these.
DATA_COLUMNS = ["p_uncorrected", "wins", "losses", "problems"]
# They make 780 pairs.
MOST_SOLVERS = 40


def pairs_table(costs: CostMatrix, test: str, features: str = "", as_data: bool = False) -> Table:
    """`test` is the wording of the convergence test that gave the costs."""
    if len(costs.solvers) < 2:
        where = f" with {features}" if features else ""
        raise InputError(
            f"a table of pairs needs two solvers, and only {short_name(costs.solvers[0])} ran{where}"
        )
    if len(costs.solvers) > MOST_SOLVERS:
        raise InputError(
            f"a table of pairs takes up to {MOST_SOLVERS} solvers, and there are {len(costs.solvers)}; "
            "choose with --solver"
        )
    areas = problem_areas(costs)
    pairs = compare_pairs(areas.by_problem, costs.solvers)
    rows = [_cells(pair) | {"problems": len(areas.by_problem)} for pair in pairs]

    title = f"Pairs of solvers on {costs.extent}"
    if features:
        title += f", with {features}"
    difference = (
        "difference: the first's area under the data profile less the second's, "
        f"on its log axis up to {areas.axis_end:.4g} {areas.axis_unit}. "
        f"low, high: its paired {CONFIDENCE:.0%} t-interval, for this pair alone."
    )
    p = (
        f"p: two-sided, with Holm's correction for {counted(len(pairs), 'pair')}; by the paired t-test, or the exact "
        f"permutation test where at most {MOST_FOR_EXACT_TEST} problems differ. A problem's seeds count as one."
    )
    columns = COLUMNS + DATA_COLUMNS if as_data else list(COLUMNS)
    table = Table.from_dicts(columns, rows, title, [f"Solved: {test}.", difference, p])
    table.keys = 2
    table.caveats += _few_problems(pairs)
    return table


def _cells(pair: Pair) -> dict[str, Any]:
    cells = {
        "first": pair.first,
        "second": pair.second,
        "difference": _signed(pair.difference),
        "p": Shown(pair.p, f"{pair.p:.3f}" if pair.p >= 0.001 else f"{pair.p:.1e}"),
        "p_uncorrected": pair.p_uncorrected,
        "wins": pair.wins,
        "losses": pair.losses,
    }
    if pair.interval:
        cells["low"], cells["high"] = map(_signed, pair.interval)
    return cells


def _signed(value: float) -> Shown:
    return Shown(value, f"{value:+.3f}" if value else "0.000")


def _few_problems(pairs: list[Pair]) -> list[Caveat]:
    """So few differences give the t-interval no sound basis, and the test little power."""
    few = [pair for pair in pairs if pair.wins + pair.losses <= MOST_FOR_EXACT_TEST]
    if not few:
        return []
    brief = f"In {counted(len(few), 'pair')}, the solvers differ on at most {MOST_FOR_EXACT_TEST} problems."
    detail = "The interval is then rough, and a large p is no sign that they are alike. Add problems."
    return [Caveat(brief, detail)]
