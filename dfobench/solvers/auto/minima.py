"""Where the local searches have ended, and the best of those points."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History, Sample
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.noise import Noise
from dfobench.solvers.auto.step import Step

MOST_MINIMA = 60
# Points this near, in units, are one minimum.
SAME_MINIMUM = 0.02
# A step aims at a minimum if it would end within this share of its length from it.
AIM = 0.2
# A smaller relative gain in f is not worth a search.
SLIGHT_GAIN = 1e-7


class Minima:
    """`found` has the best feasible minima, least first. `best` is the best ending of all, feasible or not.

    Under noise their values are the models' estimates, and not single draws.
    """

    def __init__(self, history: History, noise: Noise, step_tol: float) -> None:
        self.history = history
        self.noise = noise
        self.step_tol = step_tol
        self.best: Sample | None = None
        self.found: list[Sample] = []
        self.points: Array = np.empty((0, history.box.n))
        # The f below which a feasible point is better than the best.
        self.to_beat = np.inf
        # How many searches have been made since one materially improved on the best point.
        self.fruitless_searches = 0

    def rank(self, sample: Sample) -> tuple[float, float]:
        """As `History.rank`, but forgiving a violation that noise could explain."""
        if not self.noise.is_random.any():
            return self.history.rank(sample)
        c = sample.values[1:]
        certain = np.sign(c) * np.maximum(np.abs(c) - 2 * self.noise.at(sample.values)[1:], 0.0)
        return self.history.rank(sample._replace(values=np.append(sample.f, certain)))

    def improves(self, sample: Sample) -> bool:
        return self.best is None or self.rank(sample) < self.rank(self.best)

    def offer(self, sample: Sample, is_minimum: bool = True) -> None:
        violation, f = self.rank(sample)
        if self.improves(sample):
            self.best = sample
            self.to_beat = f - SLIGHT_GAIN * abs(f) if violation == 0 and f < np.inf else np.inf
        if violation > 0 or not is_minimum or not sample.has_f:
            return
        is_same = self.distances(sample.x) < SAME_MINIMUM
        twins = [minimum for minimum, same in zip(self.found, is_same, strict=True) if same]
        others = [minimum for minimum, same in zip(self.found, is_same, strict=True) if not same]
        others.append(min([*twins, sample], key=lambda minimum: minimum.f))
        self.found = sorted(others, key=lambda minimum: minimum.f)[:MOST_MINIMA]
        self.points = np.array([minimum.x for minimum in self.found])

    def distances(self, x: Array) -> Array:
        """From x to each minimum, in units. A change in an integer variable is far, however large the variable."""
        distances: Array = np.abs((self.points - x) / self._resolution(self.history.unit(x))).max(axis=1)
        return distances

    def draws(self, view: LocalView, step: Step, merit: float, promise: float) -> bool:
        """Whether the step aims at a known minimum, and promises nothing better than the best point."""
        if not self.found or merit - 0.7 * promise < self.to_beat - 1e-4 * abs(self.to_beat):
            return False
        gaps = (self.points - view.centre.x - step.d * view.scale) / self._resolution(view.scale)
        return bool(np.abs(gaps).max(axis=1).min() < max(AIM * step.length, SAME_MINIMUM / 2))

    def _resolution(self, scale: Array) -> Array:
        return np.where(self.history.integer, 1.0, scale)
