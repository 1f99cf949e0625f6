"""A start at a minimum of the problem's trend: quadratics fitted to points far apart.

They are exact for a quadratic problem, whose other minima can then be found at no cost. On a problem with many
minima they average the ripples out.
"""

from collections import deque

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.minima import SAME_MINIMUM, Minima
from dfobench.solvers.auto.starts import Start
from dfobench.solvers.auto.step import model_step, moved
from dfobench.solvers.funnel.composite_step import model_decrease
from dfobench.solvers.funnel.local_model import LocalModel, constraint_residual
from dfobench.solvers.funnel.models import basis, derivatives
from dfobench.solvers.funnel.scaling import constraint_weights

# From this many minima on, points are scattered for the fit: so many for each minimum and variable, up to a limit.
MANY_MINIMA = 4
POINTS_PER_MINIMUM = 3
MOST_POINTS_PER_VARIABLE = 40
POINTS_KEPT = 1000
# The points spread over this share of the minima's spread. The trend is trusted for this many spreads.
SPREAD = 0.8
REACH = 2.0
# With more variables than this, the quadratics have no cross terms.
MOST_COUPLED = 20
# A trend is exact if it leaves less than this share of f's variation. It then repays more descents.
EXACT = 1e-3
DESCENTS, EXACT_DESCENTS = 3, 16
FIRST_RADIUS = 0.03


class Trend:
    """Call it for a start. It keeps the scattered points from call to call."""

    def __init__(self) -> None:
        self._scattered: deque[Sample] = deque(maxlen=POINTS_KEPT)

    def __call__(self, minima: Minima) -> Start | None:
        history, best = minima.history, minima.best
        if best is None or not best.has_f:
            return None
        spread = history.unit(best.x)
        model, misfit = self._model(minima, best, spread)
        if misfit > EXACT and len(minima.found) >= MANY_MINIMA:
            spread = np.clip(SPREAD * minima.points.std(axis=0), 0.1 * spread, 3 * spread)
            self._scatter(minima, best, spread)
            model, misfit = self._model(minima, best, spread)

        has_other_minima = misfit <= EXACT and len(minima.found) > 1
        descents = EXACT_DESCENTS if has_other_minima else DESCENTS
        starts = history.box.rng.uniform(model.lower, model.upper, (descents, len(spread)))
        endings = [_descend(model, d) for d in starts]
        for _, d in sorted(endings, key=lambda ending: ending[0]):
            x = history.allowed(best.x + d * spread)
            if minima.distances(x).min(initial=np.inf) > SAME_MINIMUM and not history.has(x):
                return Start(history.at(x), FIRST_RADIUS)
        return None

    def _scatter(self, minima: Minima, best: Sample, spread: Array) -> None:
        history, n = minima.history, len(spread)
        count = n * min(POINTS_PER_MINIMUM * len(minima.found), MOST_POINTS_PER_VARIABLE)
        points = history.allowed(best.x + spread * history.box.rng.standard_normal((count, n)))
        samples = history.evaluate(list(points), pooled=False)
        self._scattered.extend(sample for sample in samples if sample.has_f)

    def _model(self, minima: Minima, best: Sample, spread: Array) -> tuple[LocalModel, float]:
        """The trend around the best point, in units of the spread, and the share of f's variation that it leaves."""
        history, n = minima.history, len(spread)
        all_terms = n * (n + 3) // 2
        terms = all_terms if n <= MOST_COUPLED else 2 * n
        points = np.array([sample.x for sample in (best, *self._scattered)])
        values = np.array([sample.values for sample in (best, *self._scattered)])
        if len(points) < 2 * terms:
            # The searches' points cluster, so one is taken from each cell of a grid.
            known = np.flatnonzero(~np.isnan(history.values[:, 0]))
            cells = np.rint(8 * (history.points[known] - best.x) / spread)
            rows = known[np.unique(cells, axis=0, return_index=True)[1]]
            points = np.vstack([points, history.points[rows]])
            values = np.vstack([values, history.values[rows]])

        steps = (points - best.x) / spread
        weights = 1 / (1 + 0.2 * (steps * steps).mean(axis=1, keepdims=True))
        columns = basis(steps) if terms == all_terms else np.hstack([steps, steps * steps / 2])
        design = weights * np.column_stack([np.ones(len(steps)), columns])
        coefficients = np.zeros((1 + all_terms, values.shape[1]))
        coefficients[: 1 + terms] = np.linalg.solve(
            design.T @ design + 1e-8 * np.eye(1 + terms), design.T @ (weights * (values - best.values))
        )
        gradients, hessians = derivatives(coefficients[1:], n)
        factors = constraint_weights(gradients[1:], values[:, 1:])
        model = LocalModel(
            gradient=gradients[0],
            hessian=hessians[0],
            c=factors * (best.values + coefficients[0])[1:],
            jacobian=factors[:, None] * gradients[1:],
            constraint_hessians=factors[:, None, None] * hessians[1:],
            mi=history.mi,
            lower=np.maximum((history.lower - best.x) / spread, -REACH),
            upper=np.minimum((history.upper - best.x) / spread, REACH),
        )
        f_changes = weights[:, 0] * (values[:, 0] - best.f)
        errors = design @ coefficients[: 1 + terms, 0] - f_changes
        is_overdetermined = len(points) > 1.5 * terms
        return model, float(errors.std() / (f_changes.std() + 1e-300)) if is_overdetermined else 1.0


def _descend(model: LocalModel, d: Array) -> tuple[tuple[float, float], Array]:
    """A few steps on the models from d. Returns the rank of the point that they reach, and the step to it."""
    multipliers = np.zeros(len(model.c))
    for radius in (REACH, REACH, REACH / 2, REACH / 4):
        step = model_step(moved(model, d), radius, multipliers)
        d, multipliers = d + step.d, step.multipliers
        if step.length < 1e-3:
            break
    violation = np.abs(constraint_residual(moved(model, d).c, model.mi)).max(initial=0.0)
    return (max(float(violation), 0.01), -model_decrease(model.gradient, model.hessian, d)), d
