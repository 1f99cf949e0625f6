"""Algorithm DFL as section 4 prints it, with the constants of section 5."""

from math import inf

from dfobench.solvers.dfl.search import Search

STEP_TOL = 1e-5


def minimize(search: Search) -> bool:
    """True if the steps fell to the tolerance, false if the method's own limit came first."""
    options = search.options
    while not search.over_limit():
        infeasible = any(search.point.excess)  # the paper gives no eta_k; we take 0
        tried = max(search.steps)
        widest = max(tried, *(_line_search(search, i) for i in range(search.box.n)))
        if widest <= (options.step_tol or STEP_TOL):
            return True
        if infeasible and widest <= max(search.eps) ** options.p:  # Step 2
            search.eps = [options.theta * eps for eps in search.eps]
            search.move_to(search.point)
    return False


def _line_search(search: Search, i: int) -> float:
    """Steps 1.2 to 1.5, with the Expansion Step. Returns the length of the move."""
    for _ in range(2):
        room = search.room(i)
        step, reached, length = min(room, search.steps[i]), None, 0.0
        while step > length:
            trial = search.trial(i, step)
            value = search.penalty(trial)
            if value == inf or value > search.target(step):
                break
            reached, length, step = trial, step, min(room, step / search.options.delta)
        if reached is not None:
            search.move_to(reached)
            search.steps[i] = length
            return length
        search.signs[i] = -search.signs[i]
    search.steps[i] *= search.options.theta
    return 0.0
