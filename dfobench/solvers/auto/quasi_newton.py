"""A local search by BFGS steps on finite differences, for kinks and for narrow, curved valleys.

With a weak Wolfe line search, BFGS learns a kink as a very large curvature and then follows it: see Lewis and
Overton, "Nonsmooth optimization via quasi-Newton methods", Mathematical Programming 141 (2013).
"""

from collections import deque

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.merit import Merit
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.auto.step import Step, holding, linearized_step
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.scaling import constraint_weights

# Far below the usual 1e-8, since a difference across a kink is no gradient, and the iterates come very near.
DIFFERENCE = 1e-11
# The first step would be this long. BFGS learns a greater curvature more quickly than a lesser one.
FIRST_STEP = 3.0
GREATEST_RADIUS = 10.0
# The two Wolfe conditions, and Powell's damping.
LEAST_FALL = 1e-4
FLATTENING = 0.9
DAMPING = 0.05
MOST_TRIALS = 30
# Relative to f: the least fall that a step must promise, and that the last 10 + 2 n steps must have made.
LEAST_PROMISE = 1e-10
LEAST_GAIN = 1e-4
# A search that gains less than this in those steps, at a steady rate, is crawling and not converging.
CRAWL = 0.01
# The search is beaten if this many times the gain of those steps would not get it to the best point.
HOPE = 3.0


class QuasiNewtonSearch:
    """Descends from `start` in the continuous variables. It needs exact values."""

    def __init__(self, minima: Minima, start: Sample) -> None:
        self._minima = minima
        self._history = minima.history
        self._scale = self._history.unit(start.x)
        self._centre = self._best = start
        self._merit = Merit(self._history.mi, np.zeros(len(start.values) - 1))

    def run(self, evaluations: int) -> Sample:
        """The best point that it finds in about this many evaluations."""
        box = self._history.box
        limit = box.evaluations + evaluations
        merit, n = self._merit, len(self._scale)
        slopes = self._slopes()
        if slopes is None:
            return self._best
        merit.weights = constraint_weights(slopes[1:], self._centre.values[None, 1:])
        hessian = np.eye(n) * (np.linalg.norm(slopes[0]) + 1e-100) / FIRST_STEP
        radius = 1.0
        earlier: deque[Sample] = deque(maxlen=2 * (5 + n))
        while box.evaluations < limit:
            values = self._centre.values
            model = self._model(slopes, hessian)
            step = linearized_step(model, hessian, radius)
            promise = merit.fall(
                values, values + slopes @ step.d, step.multipliers, float(np.linalg.norm(slopes[0]))
            )
            if not (promise > LEAST_PROMISE * abs(values[0]) and step.length > DIFFERENCE):
                break
            earlier.append(self._centre)
            share = self._line_search(step, promise, self._longest_share(model, step))
            if share == 0 or (
                len(earlier) == earlier.maxlen and self._has_stalled(earlier[0], earlier[5 + n])
            ):
                break
            new_slopes = self._slopes()
            if new_slopes is None:
                break
            lagrangian_change = np.append(1.0, step.multipliers * merit.weights) @ (new_slopes - slopes)
            hessian = damped_bfgs(hessian, share * step.d, lagrangian_change)
            if not np.isfinite(hessian).all():
                break
            slopes = new_slopes
            radius = float(np.clip(100 * share * step.length, 1e-3, GREATEST_RADIUS))
        return self._best

    def _model(self, slopes: Array, hessian: Array) -> LocalModel:
        history, weights = self._history, self._merit.weights
        model = LocalModel(
            gradient=slopes[0],
            hessian=hessian,
            c=weights * self._centre.values[1:],
            jacobian=weights[:, None] * slopes[1:],
            constraint_hessians=np.empty(0),
            mi=history.mi,
            lower=(history.lower - self._centre.x) / self._scale,
            upper=(history.upper - self._centre.x) / self._scale,
        )
        return holding(model, history.integer)

    def _slopes(self) -> Array | None:
        """The gradients (1 + m, n) at the iterate, or None if an evaluation fails."""
        history, (x, values) = self._history, self._centre
        free = ~history.integer
        moves = DIFFERENCE * np.diag(np.maximum(np.abs(x), self._scale))[free]
        points = history.allowed(np.where(x + moves <= history.upper, x + moves, x - moves))
        samples = history.evaluate(list(points), pooled=False)
        lengths = ((points - x) / self._scale).sum(axis=1)
        slopes = np.zeros((len(values), len(x)))
        slopes[:, free] = (np.array([sample.values for sample in samples]) - values).T / lengths
        return slopes if np.isfinite(slopes).all() else None

    def _longest_share(self, model: LocalModel, step: Step) -> float:
        """A step that owes nothing to the constraints may be stretched, as far as the bounds."""
        if step.multipliers.any() or self._merit.infeasibility(self._centre.values) > 0:
            return 1.0
        moves = step.d != 0
        room = np.where(step.d > 0, model.upper, model.lower)[moves] / step.d[moves]
        return float(max(1.0, min(room.min(), 100 / step.length)))

    def _line_search(self, step: Step, promise: float, longest: float) -> float:
        """Move to where the merit has fallen and its slope has flattened. Returns the share of the step taken."""
        origin, merit_at_origin = self._centre.x, self._merit(self._centre.values)
        move, tiny = step.d * self._scale, DIFFERENCE / step.length
        taken, too_long, share = 0.0, np.inf, 1.0
        for _ in range(MOST_TRIALS):
            if too_long - taken < tiny:
                break
            if self._history.box.jobs > 1:
                self._look_ahead(origin, move, share, tiny)
            sample, merit = self._evaluate(origin + share * move)
            fall, promised = merit_at_origin - merit, share * promise
            if fall > LEAST_FALL * promised:
                taken, self._centre = share, sample
                if share >= longest or fall < FLATTENING * promised:
                    break
                _, merit_beyond = self._evaluate(origin + (share + tiny) * move, pooled=False)
                if (merit - merit_beyond) / tiny < FLATTENING * promise:
                    break
                share = min(3 * share, longest) if too_long == np.inf else (share + too_long) / 2
            elif taken:
                too_long, share = share, (taken + share) / 2
            else:
                too_long, share = share, share * self._backtrack(promised, fall)
        return taken

    def _backtrack(self, promised: float, fall: float) -> float:
        """The minimum of a parabola, within limits; or a quarter, if that has been evaluated ahead."""
        if self._history.box.jobs > 1:
            return 0.25
        return float(np.clip(promised / (2 * (promised - fall)), 0.1, 0.5))

    def _look_ahead(self, origin: Array, move: Array, share: float, tiny: float) -> None:
        """Give the spare jobs the points that the line search is likeliest to ask for next."""
        history = self._history
        if not history.has(history.allowed(origin + share * move)):
            shares = [share, share + tiny, *(share / 4**k for k in range(1, history.box.jobs - 1))]
            history.evaluate([history.allowed(origin + each * move) for each in shares], pooled=False)

    def _evaluate(self, x: Array, pooled: bool = True) -> tuple[Sample, float]:
        history = self._history
        (sample,) = history.evaluate([history.allowed(x)], pooled=pooled)
        self._best = min(self._best, sample, key=history.rank)
        return sample, self._merit(sample.values) if sample.has_f else np.inf

    def _has_stalled(self, earlier: Sample, halfway: Sample) -> bool:
        merit = self._merit(self._centre.values)
        gain = self._merit(earlier.values) - merit
        is_crawling = gain < CRAWL * abs(merit) and self._merit(halfway.values) - merit > gain / 3
        return is_crawling or gain < LEAST_GAIN * abs(merit) or merit - HOPE * gain > self._minima.to_beat


def damped_bfgs(hessian: Array, step: Array, gradient_change: Array) -> Array:
    """The BFGS update, with Powell's damping to keep it positive definite."""
    expected_change = hessian @ step
    expected_bend, bend = step @ expected_change, step @ gradient_change
    if bend < DAMPING * expected_bend:
        share = (1 - DAMPING) * expected_bend / (expected_bend - bend)
        gradient_change = share * gradient_change + (1 - share) * expected_change
    gained = np.outer(gradient_change, gradient_change) / (step @ gradient_change)
    updated: Array = hessian + gained - np.outer(expected_change, expected_change) / expected_bend
    return updated
