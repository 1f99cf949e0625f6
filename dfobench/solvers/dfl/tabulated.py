"""The method that gives the paper's tables. It is not the one that the paper prints."""

from itertools import cycle
from math import sqrt

from dfobench.solvers.dfl.search import Point, Search

STEP_TOL = 1e-6
SNAP_TO_BOUND = 1e-6
NEGLIGIBLE_STEP = 1e-3


def minimize(search: Search) -> bool:
    """True if the steps fell to the tolerance, false if the method's own limit came first."""
    widest, failures = 0.0, 0
    for i in cycle(range(search.box.n)):
        failures = _visit(search, i, NEGLIGIBLE_STEP * min(1.0, widest), failures)
        widest = max(search.steps)
        if widest <= (search.options.step_tol or STEP_TOL):
            return True
        if search.over_limit():
            break
        _tighten_penalty(search, widest)
    return False


def _visit(search: Search, i: int, tiny: float, failures: int) -> int:
    """Search along coordinate i, and return the new count of failures in a row."""
    if search.steps[i] <= tiny:
        return failures + 1
    blocked_sides = 0
    for _ in range(2):
        room = search.room(i)
        step = _snapped(search.steps[i], room)
        if step <= tiny:
            blocked_sides += 1
        elif search.penalty(trial := search.trial(i, step)) < search.target(step):
            if failures < search.box.n:
                trial, step = _expand(search, i, trial, step)
            search.move_to(trial)
            search.steps[i] = search.options.delta * step
            return 0
        search.signs[i] = -search.signs[i]
    if blocked_sides < 2:
        search.steps[i] *= search.options.theta
        return failures + 1
    if search.steps[i] == max(search.steps) and _all_blocked(search, tiny):
        # Ours: in a box narrower than `tiny` no visit would ever evaluate or change anything.
        search.steps[i] *= search.options.theta
    return failures


def _all_blocked(search: Search, tiny: float) -> bool:
    ranges = zip(search.lower, search.point.x, search.upper, search.steps, strict=True)
    return all(min(step, max(x - low, high - x)) <= tiny for low, x, high, step in ranges)


def _expand(search: Search, i: int, reached: Point, step: float) -> tuple[Point, float]:
    room = search.room(i)
    while step < room:
        longer = _snapped(step / search.options.delta, room)
        trial = search.trial(i, longer)
        if not search.penalty(trial) < search.target(longer):
            break
        reached, step = trial, longer
    return reached, step


def _snapped(step: float, room: float) -> float:
    return step if step - room < -SNAP_TO_BOUND else room


def _tighten_penalty(search: Search, widest: float) -> None:
    """Lower the largest penalty parameters once the steps are small, feasible or not."""
    largest = max(search.eps, default=0.0)
    if largest > 1e-2 * sqrt(widest):
        lowered = min(search.options.eps_factor * largest, 0.1 * sqrt(widest))
        search.eps = [lowered if eps == largest else eps for eps in search.eps]
        search.move_to(search.point)
        search.steps = search.starting_steps()
