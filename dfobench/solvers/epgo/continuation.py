"""What is done with the budget that the paper's iteration leaves. This part is ours."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.epgo.dfns import StretchedSearches
from dfobench.solvers.epgo.direct import Direct
from dfobench.solvers.epgo.iteration import LEAST_EPS, Iteration

IDLE_ROUNDS = 20
FINEST_STEP = 1e-7
MOST_EPS = 1e6
REFINEMENTS = 6


def improve(iteration: Iteration, cells: int) -> None:
    """Alternate between more of one partition and a local refinement, until no new point is left."""
    box, penalty = iteration.box, iteration.penalty
    direct, tried, idle, turns = iteration.partition(), set[bytes](), 0, count()
    while idle < IDLE_ROUNDS:
        before, eps = box.evaluations, penalty.eps
        # Revaluing costs as much as the partition is large, so the rounds lengthen with it.
        for turn in islice(turns, 1 + direct.count // (10 * cells)):
            direct.grow(cells)
            fresh = [x for x in _starts(iteration, direct, turn) if x.tobytes() not in tried]
            if fresh:
                tried.add(fresh[0].tobytes())
                _refine(iteration, fresh[0], cells)
                penalty.eps = eps
        penalty.eps = _next_eps(iteration, direct.best()[0], eps)
        if penalty.eps != eps:
            direct.revalue()
        idle = idle + 1 if box.evaluations == before else 0


def _next_eps(iteration: Iteration, x: Array, eps: float) -> float:
    """Keep eps near the largest value at which P is exact: a steeper P hides f from DIRECT."""
    if iteration.feasible(x):
        return min(MOST_EPS, 2 * eps) if iteration.box.mi + iteration.box.me else eps
    if eps > iteration.largest_eps(x) or not iteration.penalty.best.is_feasible:
        return max(LEAST_EPS, eps / 2)
    return eps


def _starts(iteration: Iteration, direct: Direct, turn: int) -> Iterator[Array]:
    """By turns: DIRECT's best, the best point so far, the best centre of some size, and any point."""
    rng = iteration.box.rng
    if turn % 4 == 0:
        yield direct.best()[0]
    if turn % 4 == 1 and iteration.penalty.best.x is not None:
        yield iteration.penalty.best.x
    if turn % 4 < 3:
        leaders = direct.leaders()
        yield from (leaders[i] for i in rng.permutation(len(leaders))[:3])
    yield rng.uniform(*iteration.limits)


def _refine(iteration: Iteration, x: Array, evaluations: int) -> None:
    """From a mild penalty, under which x can travel, to one that makes it feasible."""
    penalty = iteration.penalty
    penalty.eps *= 10.0 ** iteration.box.rng.uniform(0, 2)
    for _ in range(REFINEMENTS):
        x = (_search if iteration.with_dfns else _zoom)(iteration, x, evaluations)
        if iteration.feasible(x):
            return
        penalty.eps = max(LEAST_EPS, penalty.eps / 10)


def _search(iteration: Iteration, x: Array, evaluations: int) -> Array:
    search = StretchedSearches(iteration.penalty, x, iteration.limits, iteration.dense)
    search.run(iteration.options.step_tol, evaluations // 4)
    search.follow_valley(FINEST_STEP, evaluations)
    return search.x


def _zoom(iteration: Iteration, x: Array, evaluations: int) -> Array:
    """DIRECT on boxes about x, each as wide as the last move suggests."""
    lower, upper = iteration.limits
    radius, value = np.minimum((upper - lower) / 3, np.maximum(1.0, np.abs(x))), iteration.penalty(x)
    cells = 30 * len(x)
    for _ in range(max(1, evaluations // cells)):
        direct = iteration.partition((np.maximum(lower, x - radius), np.minimum(upper, x + radius)))
        direct.grow(cells)
        move = np.zeros(len(x))
        if direct.least < value:
            move = np.abs(direct.best()[0] - x)
            x, value = direct.best()[0], direct.least
        radius = np.maximum(3 * move, radius * iteration.box.rng.uniform(0.2, 0.7, len(x)))
        if (radius < FINEST_STEP).all():
            break
    return x
