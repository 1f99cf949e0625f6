"""The solvers `epgo` and `epgo-dfns`."""

from math import inf

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array
from dfobench.core.record import Status
from dfobench.solvers.epgo.continuation import improve
from dfobench.solvers.epgo.iteration import DFNS_EVALUATIONS, Iteration, Options
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import configured_by

DEFAULT_HALF_WIDTH = 1000.0
MOST_STEPS = 300


@configured_by(Options)
def epgo(box: Blackbox, options: Options) -> Outcome:
    return _solve(box, options, with_dfns=False)


@configured_by(Options)
def epgo_dfns(box: Blackbox, options: Options) -> Outcome:
    return _solve(box, options, with_dfns=True)


def _solve(box: Blackbox, options: Options, with_dfns: bool) -> Outcome:
    limits, about_box = search_limits(box)
    iteration = Iteration(box, limits, options, with_dfns)
    run = _until_feasible if options.stop == "feasible" else _until_spent
    try:
        x, status, reason = run(iteration)
    except BudgetSpent:
        x, status, reason = iteration.penalty.best.x, Status.BUDGET, ""
    return Outcome(x, status, "; ".join(filter(None, [reason, about_box])))


def _until_feasible(iteration: Iteration) -> Outcome:
    while iteration.steps < MOST_STEPS:
        iteration.step(iteration.options.cap * iteration.box.n)
        if iteration.feasible(iteration.x):
            return Outcome(iteration.x, Status.CONVERGED, f"feasible at eps = {iteration.penalty.eps:.3g}")
    return Outcome(iteration.x, Status.STOPPED, f"not feasible after {MOST_STEPS} iterations")


def _until_spent(iteration: Iteration) -> Outcome:
    box = iteration.box
    cells = min(iteration.options.cap * box.n, box.budget // 20 + 1)
    # The paper's iteration comes first, but eps may fall too slowly for it to be given more than a share.
    while (
        iteration.steps < min(MOST_STEPS, box.budget / 4 / cells) and box.evaluations < box.budget // 10 + 1
    ):
        iteration.step(cells, min(cells, DFNS_EVALUATIONS))
        if iteration.feasible(iteration.x):
            break
    improve(iteration, cells)
    return Outcome(iteration.penalty.best.x, Status.STOPPED, "no new point is left to try")


def search_limits(box: Blackbox) -> tuple[tuple[Array, Array], str]:
    """A finite box, and what the user should know of it."""
    lower, upper = box.lower, box.upper
    if box.search_box is not None:
        is_bounds = np.array_equal(box.search_box, (lower, upper))
        return box.search_box, "" if is_bounds else "searched the problem's search box"
    reach = np.maximum(DEFAULT_HALF_WIDTH, 10 * np.abs(box.x0))
    limits = np.where(lower > -inf, lower, -reach), np.where(upper < inf, upper, reach)
    return limits, f"infinite bounds were replaced by the default, +-max({DEFAULT_HALF_WIDTH:g}, 10 |x0|)"
