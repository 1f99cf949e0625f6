"""The solver `dfn`: DFNcon of Fasano, Liuzzi, Lucidi and Rinaldi (2014)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array
from dfobench.core.record import DEFAULT_TOL, Status
from dfobench.solvers.common.start import defined_start
from dfobench.solvers.epgo.dfns import LineSearches, dense_directions
from dfobench.solvers.epgo.iteration import LEAST_EPS
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import NonNegative, Positive, configured_by

POINTS_REMEMBERED = 10_000


@dataclass(frozen=True)
class Options:
    step_tol: Positive = 1e-9
    tol: NonNegative = DEFAULT_TOL


@configured_by(Options)
def solve(box: Blackbox, options: Options) -> Outcome:
    """The line searches on f + sum_j max(0, g_j) / eps_j, with |h_j| for an equality."""
    start, at_start = defined_start(box, np.maximum(1.0, np.abs(box.x0)))

    @lru_cache(POINTS_REMEMBERED)
    def parts(key: bytes) -> tuple[float, Array]:
        f, g, h = at_start if key == start.tobytes() else box(np.frombuffer(key))
        return f, np.concatenate([np.maximum(g, 0.0), np.abs(h)])

    def penalty(x: Array) -> float:
        f, excess = parts(x.tobytes())
        return f + float((excess / eps).sum())

    eps = np.where(parts(start.tobytes())[1] < 1, 1e-3, 0.1)
    search = LineSearches(penalty, start, (box.lower, box.upper), dense_directions(box.n))
    try:
        while True:
            search.iterate()
            excess = parts(search.x.tobytes())[1]
            loose = (eps * excess > search.step) & (eps > LEAST_EPS)
            if loose.any():
                eps[loose] *= 0.01
                search.value = penalty(search.x)
            elif search.step < options.step_tol:
                break
    except BudgetSpent:
        return Outcome(search.x, Status.BUDGET)
    if excess.max(initial=0.0) > options.tol:
        return Outcome(search.x, Status.STOPPED, "the step fell to its tolerance at an infeasible point")
    return Outcome(search.x, Status.CONVERGED, "the step fell to its tolerance")
