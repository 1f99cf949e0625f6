"""Y of the paper: the interpolation set in one subspace, and the models that it gives."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel import geometry
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.models import Kind, basis, derivatives, lagrange_polynomials
from dfobench.solvers.funnel.quadratic_program import Mask
from dfobench.solvers.funnel.subspace import points_on_face

# Beyond n = 20 a full quadratic would cost more time than it saves evaluations.
MOST_POINTS = 231


class NoSampleSet(Exception):
    """The problem fails on both sides of the iterate, however near."""


class SampleSet:
    """The first point is the iterate. Steps, gradients and Hessians are in units of `scale`, over `free`."""

    def __init__(self, archive: Archive, kind: Kind, x: Array, values: Array, scale: Array) -> None:
        self._archive, self._kind = archive, kind
        self.scale, self.free = scale, np.ones(len(x), bool)
        self.points, self.values, self.dummies = x[None], values[None], np.zeros(1, bool)
        self.gradients = np.zeros((len(values), len(x)))

    @property
    def x(self) -> Array:
        x: Array = self.points[0]
        return x

    @property
    def capacity(self) -> int:
        n = int(self.free.sum())
        return min((n + 1) * (n + 2) // 2, max(MOST_POINTS, 3 * n)) * (2 if self._kind == "regression" else 1)

    @property
    def radius(self) -> float:
        return float(np.abs(self.displacements).max())

    def limits(self, radius: float = np.inf) -> tuple[Array, Array]:
        """Of a step that keeps within the bounds and the radius."""
        low, high = (self._steps_to(bound) for bound in (self._archive.lower, self._archive.upper))
        return np.maximum(low, -radius), np.minimum(high, radius)

    def point(self, step: Array) -> Array:
        """A step that all but reaches a bound is put on it."""
        x, (low, high), near = self.x.copy(), self.limits(), 1e-10 * np.abs(step).max()
        lower, upper = self._archive.lower[self.free], self._archive.upper[self.free]
        moved = np.clip(x[self.free] + step * self.scale[self.free], lower, upper)
        x[self.free] = np.where(step <= low + near, lower, np.where(step >= high - near, upper, moved))
        return x

    def _steps_to(self, points: Array) -> Array:
        return ((points - self.x) / self.scale)[..., self.free]

    def fit(self) -> None:
        self.displacements = self._steps_to(self.points)
        self.lagrange = lagrange_polynomials(self.displacements[1:], self._kind)
        coefficients = self.lagrange @ (self.values[1:] - self.values[0])
        self.gradients, self.hessians = derivatives(coefficients, int(self.free.sum()))

    def rescale(self, scale: Array) -> None:
        self.scale = scale
        self.fit()

    def rebuild(self, radius: float, free: Mask | None = None) -> None:
        """A new set, poised for linear interpolation within the radius: old points if they serve, else new."""
        slopes = np.zeros((len(self.gradients), len(self.x)))
        slopes[:, self.free] = self.gradients / self.scale[self.free]
        entering = free is not None and free.sum() < self.free.sum()
        self.free = self.free if free is None else free
        old = np.array(self._archive.points)
        old, moved = points_on_face(old, self.x, self.scale, self.free, radius, with_dummies=entering)
        rows, axes = geometry.spanning_points(self._steps_to(moved))
        # A dummy point is an old one projected on the subspace, with the change that the models predict.
        points = [self.x, *moved[rows]]
        values = [self.values[0], *(self._archive(old[i]) + slopes @ (moved[i] - old[i]) for i in rows)]
        dummies = [False, *(moved[rows] != old[rows]).any(axis=1), *[False] * len(axes)]
        for axis in axes:
            point, at_point = self._along_axis(axis, radius)
            points.append(point)
            values.append(at_point)
        self.points, self.values, self.dummies = np.array(points), np.array(values), np.array(dummies)
        self.fit()

    def _along_axis(self, axis: int, radius: float) -> tuple[Array, Array]:
        for shrink in 10.0 ** -np.arange(7):
            low, high = self.limits(radius * shrink)
            for move in sorted([high[axis], low[axis]], key=abs, reverse=True):
                point = self.point(np.eye(len(low))[axis] * move)
                if (point != self.x).any() and (values := self._archive(point)) is not None:
                    return point, values
        raise NoSampleSet

    def offer(self, point: Array, values: Array, radius: float, success: bool) -> bool:
        """Algorithm 3.3. A successful point becomes the iterate. Returns whether the set has changed."""
        step = self._steps_to(point)
        at_trial = basis(step[None])[0] @ self.lagrange
        same = np.flatnonzero(np.abs(self.displacements - step).max(axis=1) <= 1e-13)
        row: int | None = len(self.points)
        if len(same):
            row = int(same[0]) if success else None
        elif not self._has_room_for(step):
            at_trial = np.append(1 - at_trial.sum(), at_trial)
            row = geometry.point_to_replace(self.displacements, at_trial, self.dummies, step, radius, success)
        if row is None:
            return False
        self._put(row, point, values, as_iterate=success)
        return True

    def _has_room_for(self, step: Array) -> bool:
        if len(self.points) >= self.capacity:
            return False
        regressing = self._kind == "regression" and len(self.points) >= self.capacity / 2
        return regressing or geometry.adds_information(self.displacements[1:], self.lagrange, step)

    def _put(self, row: int, point: Array, values: Array, as_iterate: bool = False) -> None:
        arrays = []
        for array, entry in ((self.points, point), (self.values, values), (self.dummies, np.False_)):
            rest = np.delete(array, row, axis=0) if row < len(array) else array
            arrays.append(np.concatenate([[entry], rest] if as_iterate else [rest, [entry]]))
        self.points, self.values, self.dummies = arrays
        self.fit()

    def repair_one(self, radius: float, far: float) -> bool:
        """Move the farthest point beyond `far` radii to where its Lagrange polynomial is largest."""
        distances = np.abs(self.displacements[1:]).max(axis=1)
        return bool(distances.max() > far * radius) and self._move(int(distances.argmax()), radius)

    def make_poised(self, radius: float, limit: float) -> float:
        """Replace points until the set is `limit`-poised in the radius, if it can be. Returns its Lambda."""
        sizes = geometry.poisedness(self.lagrange, *self.limits(radius))
        for _ in range(len(sizes)):
            if sizes.max() <= limit or not self._move(int(sizes.argmax()), radius):
                break
            sizes = geometry.poisedness(self.lagrange, *self.limits(radius))
        return float(sizes.max())

    def _move(self, j: int, radius: float) -> bool:
        step, size = geometry.largest_value(
            self.lagrange[:, j], self.displacements[j + 1], *self.limits(radius)
        )
        point = self.point(step)
        if not size or (point == self.points).all(axis=1).any() or (values := self._archive(point)) is None:
            return False
        self._put(j + 1, point, values)
        return True
