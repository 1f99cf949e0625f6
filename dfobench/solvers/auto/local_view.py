"""The problem as the history shows it around one point: models of the functions, and surfaces for the walls."""

import numpy as np
from numpy.typing import NDArray

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History, Sample
from dfobench.solvers.auto.noise import Noise
from dfobench.solvers.auto.surrogate import Surrogate
from dfobench.solvers.auto.walls import wall_surfaces
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.quadratic_program import Mask
from dfobench.solvers.funnel.scaling import constraint_weights

Rows = NDArray[np.intp]

# A model uses twice the points of a full quadratic, up to this many or 3 n. A noisy one always uses this many.
MOST_POINTS = 100
# The distance, in units, at which a function's cubic terms are expected to match its quadratic ones.
CUBIC_DISTANCE = 10.0
# In radii: no farther point is used, and under noise the latest come first of those nearby.
FARTHEST, FARTHEST_IF_NOISY = 1e4, 50.0
NEARBY = 2.0
WALL_POINTS_PER_VARIABLE = 8
SNAP_TO_BOUND = 1e-8


class LocalView:
    """Models around `centre`, for steps of about `radius` in the units `scale` (n,).

    Attributes
    ----------
    values, deviations : (1 + m,)
        The values at the centre, smoothed if they are noisy, and the noise of one evaluation there.
    weights : (m,)
        Factors that make each constraint a distance; 0 for those that are `yes_no`.
    model : LocalModel
        Its constraints are `wall_count` walls, and then the weighted ones of the problem.
    is_hard : (wall_count + m,)
        Which of those must not be crossed: the walls and the unrelaxable constraints.
    """

    def __init__(
        self, history: History, noise: Noise, centre: Sample, scale: Array, radius: float, yes_no: Mask
    ) -> None:
        self.history = history
        self.centre = centre
        self.scale = scale
        self.radius = radius
        self._yes_no = yes_no
        self._steps = self.step_to(history.points) / radius
        squares = np.einsum("ij,ij->i", self._steps, self._steps)
        nearest_first = np.argsort(squares)
        n = len(scale)

        if noise.is_present:
            rows = np.argsort(np.maximum(squares, NEARBY**2) + 1e-6 * history.ages)
            rows = rows[squares[rows] < FARTHEST_IF_NOISY**2]
            most = max(MOST_POINTS, 3 * n)
        else:
            rows = nearest_first
            most = min(max(MOST_POINTS, 3 * n), (n + 1) * (n + 2))
        rows = rows[squares[rows] < FARTHEST**2]
        f_rows = rows[~np.isnan(history.values[rows, 0])][:most]
        c_rows = rows[~np.isnan(history.values[rows, -1])][:most]
        self.point_count = len(c_rows)
        self._fit(noise, f_rows, c_rows)
        self.weights = constraint_weights(self._gradients[1:], history.values[c_rows, 1:]) * ~yes_no

        wall_rows = nearest_first[: WALL_POINTS_PER_VARIABLE * (n + 1)]
        wall_rows = wall_rows[squares[wall_rows] < FARTHEST**2]
        walls = wall_surfaces(self._steps[wall_rows], history.values[wall_rows], yes_no)
        self.wall_count = len(walls)
        self.model = self._model(walls)
        self.is_hard = np.zeros(len(self.model.c), bool)
        self.is_hard[: self.wall_count] = True
        self.is_hard[self.wall_count : self.model.mi] = history.unrelaxable & ~yes_no[: history.mi]

    def step_to(self, points: Array) -> Array:
        return (points - self.centre.x) / self.scale

    def point_after(self, d: Array) -> Array:
        """The allowed point that a step reaches. It lies exactly on the bounds that it meets."""
        near = SNAP_TO_BOUND * np.abs(d).max()
        x = self.centre.x + d * self.scale
        x = np.where(d >= self.model.upper - near, self.history.upper, x)
        x = np.where(d <= self.model.lower + near, self.history.lower, x)
        return self.history.allowed(x)

    def predict(self, d: Array) -> Array:
        """The values (1 + m,) that the models expect after a step."""
        return self.values + (self._gradients + self._hessians @ d / 2) @ d

    def breaches(self, sample: Sample) -> float:
        """How many hard conditions the sample breaks. That counts before any merit."""
        if sample.failed:
            return np.inf
        return (not sample.has_f) + int((sample.values[1:][self._yes_no] > 0).sum())

    def _fit(self, noise: Noise, f_rows: Rows, c_rows: Rows) -> None:
        centre, pool = self.centre, self.history.values
        origin = np.where(np.isnan(centre.values), 0.0, centre.values)
        self.deviations = np.zeros(len(origin))
        if noise.is_present and len(c_rows):
            sizes_nearby = np.median(np.abs(pool[c_rows[: 2 * len(self.scale) + 1]]), axis=0)
            self.deviations = noise.at(np.fmax(np.abs(origin), sizes_nearby))

        def surrogate(rows: Rows, columns: slice) -> Surrogate:
            changes = pool[rows, columns] - origin[columns]
            deviations = None
            if noise.is_present:
                rounding = 1e-12 * np.abs(changes).max(axis=0, initial=0.0) + 1e-100
                deviations = np.maximum(self.deviations[columns], rounding)
            return Surrogate(self._steps[rows], changes, self.radius / CUBIC_DISTANCE, deviations)

        # f is unknown at some points where unrelaxable constraints are known.
        if np.array_equal(f_rows, c_rows):
            parts = [surrogate(f_rows, slice(None))]
        else:
            parts = [surrogate(f_rows, slice(0, 1)), surrogate(c_rows, slice(1, None))]
        self.surrogate = parts[0] if centre.has_f else parts[-1]
        self._gradients = np.concatenate([part.gradients for part in parts]) / self.radius
        self._hessians = np.concatenate([part.hessians for part in parts]) / self.radius**2
        if not (np.isfinite(self._gradients).all() and np.isfinite(self._hessians).all()):
            raise np.linalg.LinAlgError("the models are not finite")
        if not centre.has_f:
            self._gradients[0], self._hessians[0] = 0.0, 0.0
        levels = np.concatenate([part.levels for part in parts])
        # A model that strays further from the centre's own draw than noise could is wrong.
        self.values = centre.values + np.clip(levels, -4 * self.deviations, 4 * self.deviations)

    def _model(self, walls: Array) -> LocalModel:
        n, weights = len(self.scale), self.weights
        return LocalModel(
            gradient=self._gradients[0],
            hessian=self._hessians[0],
            c=np.concatenate([self.radius * walls[:, 0], weights * self.values[1:]]),
            jacobian=np.concatenate([walls[:, 1:-1], weights[:, None] * self._gradients[1:]]),
            constraint_hessians=np.concatenate(
                [
                    2 / self.radius * walls[:, -1, None, None] * np.eye(n),
                    weights[:, None, None] * self._hessians[1:],
                ]
            ),
            mi=len(walls) + self.history.mi,
            lower=self.step_to(self.history.lower),
            upper=self.step_to(self.history.upper),
        )
