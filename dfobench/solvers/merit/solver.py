"""The solver `merit`."""

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.record import Status
from dfobench.solvers.common.direct_search import ScaledProblem
from dfobench.solvers.interface import Outcome
from dfobench.solvers.merit.search import MeritSearch, Options
from dfobench.solvers.options import configured_by


@configured_by(Options)
def solve(box: Blackbox, options: Options) -> Outcome:
    """Returns the best feasible point seen, since the iterates may settle just outside the constraints."""
    problem = ScaledProblem(box, options.scale, options.snap, options.tol)
    search = MeritSearch(problem, options)
    try:
        while search.alpha >= options.step_tol:
            search.iterate()
    except BudgetSpent:
        status, reason = Status.BUDGET, ""
    else:
        status = Status.CONVERGED if problem.found_feasible else Status.STOPPED
        reason = (
            f"the step fell to its tolerance{'' if problem.found_feasible else ' with no feasible point'}; "
        )
    return Outcome(problem.best, status, f"{reason}restorations: {search.restorations}")
