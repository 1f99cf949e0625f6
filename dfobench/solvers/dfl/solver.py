"""The solver `dfl`."""

from math import inf

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.record import Status
from dfobench.solvers.dfl import printed, tabulated
from dfobench.solvers.dfl.search import Options, Search
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import configured_by


@configured_by(Options)
def solve(box: Blackbox, options: Options) -> Outcome:
    """Returns the last iterate, as the paper does, which need not be the best point seen."""
    search = Search(box, options)
    try:
        converged = (printed if options.rules == "paper" else tabulated).minimize(search)
    except BudgetSpent:
        return Outcome(search.point.x, Status.BUDGET)
    if not converged:
        return Outcome(search.point.x, Status.STOPPED, f"passed its own limit, max_nf = {options.max_nf}")
    if search.merit == inf:
        return Outcome(None, Status.STOPPED, "found no point where the problem is defined")
    return Outcome(search.point.x, Status.CONVERGED, "the steps fell to the tolerance")
