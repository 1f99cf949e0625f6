"""The solver `auto`: its options, and what it returns."""

from dataclasses import dataclass

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.record import DEFAULT_TOL, Status
from dfobench.solvers.auto.history import History
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.auto.multistart import Multistart
from dfobench.solvers.auto.noise import Noise
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import Fraction, NonNegative, configured_by

NOISY = "the values are noisy, so the point returned is the best by a fit to many of them"


@dataclass(frozen=True)
class AutoOptions:
    """The options of `auto`, which `solve` explains."""

    tol: NonNegative = DEFAULT_TOL
    step_tol: Fraction = 1e-6
    stop_early: bool = False


@configured_by(AutoOptions)
def solve(box: Blackbox, options: AutoOptions) -> Outcome:
    """Minimize by local searches on models of the points seen, restarted until the budget is spent.

    It finds out by itself whether the problem has kinks, noise, failures or yes-no constraints. It takes integer
    variables, and never evaluates outside the bounds. Returns the best point seen or, under noise, the best by its
    models.

    Options:
        tol: the largest violation of a constraint that counts as feasible.
        step_tol: the radius at which a local search ends. A variable's unit is max(1, |x|), or half its range if
            that is less.
        stop_early: end once further searches are unlikely to pay. It is on in `scipy_method`.
    """
    history = History(box, options.tol)
    noise = Noise(history)
    multistart = Multistart(Minima(history, noise, options.step_tol))
    with np.errstate(all="ignore"):  # values may be of any size
        try:
            multistart.run(options.stop_early)
            status, notes = Status.CONVERGED, ["further searches are unlikely to find a better point"]
        except BudgetSpent:
            status, notes = Status.BUDGET, []
        answer = multistart.answer()
    if status is Status.CONVERGED and not history.left:
        status, notes = Status.BUDGET, []
    elif status is Status.CONVERGED and (answer is None or multistart.minima.rank(answer)[0] > 0):
        status, notes = Status.STOPPED, ["further searches are unlikely to find a feasible point"]
    if noise.is_random.any():
        notes.append(NOISY)
    return Outcome(None if answer is None else answer.x, status, "; ".join(notes))
