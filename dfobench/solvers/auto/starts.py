"""Starts for a local search: far from all points so far, a hop from the best, or its integer neighbour."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.common.bounds import near_bounds

# A variable with no finite range is drawn within 1 to this many times max(1, |x0|) of x0.
GREATEST_REACH = 20.0
SPARE_DRAWS = 7
# The most points that a far start looks at, in units of n + 1: for each fruitless search, and in all.
SCREENED_PER_SEARCH, MOST_SCREENED = 0.25, 60
POINTS_AVOIDED = 200
# So many hops are evaluated, and the search starts from the best.
HOPS = 4
# The least and greatest size of a hop, in units.
HOP_SIZES = (0.1, 3.0)
# The best minima, which set the size of most hops.
ELITE = 8
# The first radii of the searches. That of a hop is a share of its length.
FAR_RADIUS, HOP_RADIUS = 0.3, 0.1


class Start(NamedTuple):
    sample: Sample
    radius: float
    holds_integers: bool = False


def far_start(minima: Minima) -> Start:
    """The best of some random points, far from those evaluated.

    The longer the searches have been fruitless, the more points it may look at before it spends another.
    """
    history = minima.history
    box = history.box
    low, high = near_bounds(box.x0, *(box.search_box or (box.lower, box.upper)))
    is_open = ~np.isfinite(high - low)
    reach = np.maximum(1.0, np.abs(box.x0)) * GREATEST_REACH ** box.rng.random()
    low = np.where(is_open, np.maximum(low, box.x0 - reach), low) - history.integer / 2
    high = np.where(is_open, np.minimum(high, box.x0 + reach), high) + history.integer / 2

    most = min(minima.fruitless_searches * SCREENED_PER_SEARCH, MOST_SCREENED) * (box.n + 1)
    count = history.filling_jobs(1 + int(most * box.rng.random() ** 2))
    draws = history.allowed(low + (high - low) * box.rng.random((count + SPARE_DRAWS, box.n)))
    seen = history.points[:: 1 + len(history.points) // POINTS_AVOIDED]
    distances = cdist(draws / (high - low), seen / (high - low)).min(axis=1)
    farthest = draws[np.argsort(-distances)[:count]]
    return Start(
        min(history.evaluate(list(farthest), pooled=count <= box.jobs), key=history.rank), FAR_RADIUS
    )


def hop_start(minima: Minima) -> Start | None:
    """A random move in some of the variables, from the best point or, while there is none, from x0."""
    history = minima.history
    origin = history.box.x0 if minima.best is None else minima.best.x
    sample = _best_of(minima, [_hop(minima, origin) for _ in range(history.filling_jobs(HOPS))])
    if sample is None:
        return None
    length = np.abs((sample.x - origin) / history.unit(origin)).max()
    return Start(sample, float(np.clip(HOP_RADIUS * length, 0.01, 1.0)))


def neighbour_start(minima: Minima) -> Start | None:
    """The best point with one or two integer variables changed by 1. The search holds them there."""
    history = minima.history
    if minima.best is None or not history.integer.any():
        return None
    rng, integers = history.box.rng, np.flatnonzero(history.integer)
    singles = np.eye(history.box.n)[rng.permutation(integers)]
    singles = np.vstack([singles, -singles])
    pairs = rng.choice(singles, 4 * len(singles)) + rng.choice(singles, 4 * len(singles))
    neighbours = history.allowed(minima.best.x + np.vstack([singles, pairs]))
    untried = [x for x in neighbours if not history.has(x)]
    # With continuous variables to mend it, a neighbour cannot be judged by its own values.
    count = len(singles) if history.integer.all() else 1
    sample = _best_of(minima, untried[: history.filling_jobs(count)])
    return sample and Start(sample, FAR_RADIUS / 3, holds_integers=not history.integer.all())


def _hop(minima: Minima, origin: Array) -> Array:
    history = minima.history
    rng, n = history.box.rng, len(origin)
    least, greatest = HOP_SIZES
    sizes = history.unit(origin) * least * (greatest / least) ** rng.random()
    elite = minima.points[:ELITE]
    if len(elite) > ELITE / 2 and rng.random() < 0.7:
        spacing = np.sqrt(((elite[1:] - elite[0]) ** 2).mean(axis=0))
        sizes = (spacing + 0.01 * history.unit(origin)) * rng.uniform(0.4, 1.2)

    is_moved = rng.random(n) < rng.random() ** 2
    is_moved[rng.integers(n)] = True
    lengths = sizes * np.abs(rng.standard_normal(n)) * is_moved
    lengths = np.where(history.integer, np.ceil(lengths), lengths)
    signs = rng.choice([-1.0, 1.0], n)
    signs[origin == history.lower] = 1.0
    signs[origin == history.upper] = -1.0
    hopped: Array = origin + signs * lengths
    return hopped


def _best_of(minima: Minima, points: list[Array]) -> Sample | None:
    """Evaluate those of the points that are new, and take the best."""
    history = minima.history
    new_points = [x for x in map(history.allowed, points) if not history.has(x)]
    return min(history.evaluate(new_points), key=history.rank, default=None)
