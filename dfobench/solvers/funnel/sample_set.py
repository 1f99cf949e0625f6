"""Y of the paper (section 3): the interpolation set in one subspace, and the models that it gives."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel import geometry
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.lookahead import sampling_together
from dfobench.solvers.funnel.models import ModelKind, basis_at, derivatives, lagrange_polynomials
from dfobench.solvers.funnel.quadratic_program import Mask
from dfobench.solvers.funnel.subspace import points_on_face

# A full quadratic in 20 variables. A larger one would cost more time than it saves evaluations.
MOST_POINTS = 231
# A step that comes this near to a bound, relative to its length, is put on it.
SNAP_TO_BOUND = 1e-10
# Points this near to each other, in scaled variables, are the same.
SAME_POINT = 1e-13
# The shares of the radius at which a point on an axis is tried, while evaluations fail: 1, 0.1, ..., 1e-6.
AXIS_SHARES = 10.0 ** -np.arange(7)


class NoSampleSet(Exception):
    """The problem fails on both sides of the iterate, however near."""


class SampleSet:
    """The iterate and p other points, with the models of (f, c) that they give. Call `rebuild` before use.

    A point has all N of the problem's variables, in its own units. A step has only the n that are `free`, in
    units of `scale`, and so have the derivatives. Every change of the set refits the models, which is Step 8
    of Algorithm 4.1.
    """

    points: Array  # (1 + p, N); the first is the iterate
    values: Array  # (1 + p, 1 + m)
    dummies: Mask  # (1 + p,); the points whose values are predicted, not evaluated (section 3.1)
    displacements: Array  # (1 + p, n); the steps from the iterate to the points
    lagrange: Array  # (q, p); column j belongs to point j + 1
    gradients: Array  # (1 + m, n)
    hessians: Array  # (1 + m, n, n)

    def __init__(self, archive: Archive, kind: ModelKind, x: Array, values: Array, scale: Array) -> None:
        self._archive = archive
        self._kind = kind
        self.scale = scale
        self.free = np.ones(len(x), bool)
        self.points = x[None]
        self.values = values[None]
        self.dummies = np.zeros(1, bool)
        self.gradients = np.zeros((len(values), len(x)))

    @property
    def x(self) -> Array:
        """The iterate."""
        x: Array = self.points[0]
        return x

    @property
    def values_at_x(self) -> Array:
        """(f, c) at the iterate."""
        values: Array = self.values[0]
        return values

    @property
    def dimension(self) -> int:
        """n, the number of variables that are free in the present subspace."""
        return int(self.free.sum())

    @property
    def in_full_space(self) -> bool:
        """Whether no variable is held on a bound."""
        return bool(self.free.all())

    @property
    def radius(self) -> float:
        """The distance from the iterate to the farthest point."""
        return float(np.abs(self.displacements).max())

    def step_limits(self, radius: float = np.inf) -> tuple[Array, Array]:
        """The box of steps that keep within the bounds and the radius."""
        to_lower = self._steps_to(self._archive.lower)
        to_upper = self._steps_to(self._archive.upper)
        return np.maximum(to_lower, -radius), np.minimum(to_upper, radius)

    def point_after(self, step: Array) -> Array:
        """The point (N,) that a step (n,) reaches. It is within the bounds, and exactly on those it meets."""
        lower = self._archive.lower[self.free]
        upper = self._archive.upper[self.free]
        moved = self.x[self.free] + step * self.scale[self.free]
        moved = np.clip(moved, lower, upper)

        to_lower, to_upper = self.step_limits()
        near = SNAP_TO_BOUND * np.abs(step).max()
        moved = np.where(step >= to_upper - near, upper, moved)
        moved = np.where(step <= to_lower + near, lower, moved)

        point = self.x.copy()
        point[self.free] = moved
        return point

    def rescale(self, scale: Array) -> None:
        """Change the units (N,) of the variables."""
        self.scale = scale
        self._fit()

    @sampling_together
    def rebuild(self, radius: float, free: Mask | None = None) -> None:
        """Start a new set of n + 1 points within the radius, poised for linear interpolation.

        Old points are used where they serve, and new ones along the axes complete them. With `free` (N,), the
        set moves to that subspace: Steps 2 and 3 of Algorithm 3.1.
        """
        # The old models' gradients, in the problem's own units, predict the values of dummy points.
        old_gradients = np.zeros((len(self.gradients), len(self.x)))
        old_gradients[:, self.free] = self.gradients / self.scale[self.free]
        old_dimension = self.dimension
        if free is not None:
            self.free = free
        entering_subspace = self.dimension < old_dimension

        evaluated = self._archive.points
        originals, projections = points_on_face(
            evaluated, self.x, self.scale, self.free, radius, with_dummies=entering_subspace
        )
        rows, axes = geometry.spanning_points(self._steps_to(projections))

        points = [self.x]
        values = [self.values_at_x]
        dummies = [False]
        for original, projection in zip(originals[rows], projections[rows], strict=True):
            predicted_change = old_gradients @ (projection - original)
            points.append(projection)
            values.append(self._archive.values_at(original) + predicted_change)
            dummies.append(not np.array_equal(projection, original))
        for axis in axes:
            point, values_at_point = self._evaluate_along_axis(axis, radius)
            points.append(point)
            values.append(values_at_point)
            dummies.append(False)

        self.points = np.array(points)
        self.values = np.array(values)
        self.dummies = np.array(dummies)
        self._fit()

    @sampling_together
    def rebuild_on_axes(self, radius: float) -> None:
        """Start a new set of 2 n + 1 points in the full space, whose models give central differences."""
        self.free = np.ones(len(self.x), bool)
        points = [self.x]
        values = [self.values_at_x]
        for axis in range(self.dimension):
            point, values_at_point = self._evaluate_along_axis(axis, radius)
            points.append(point)
            values.append(values_at_point)
            # The second point lies opposite, or half way if a bound is in the way.
            step = self._steps_to(point)
            lower, upper = self.step_limits()
            fits_opposite = lower[axis] <= -step[axis] <= upper[axis]
            second_point = self.point_after(-step if fits_opposite else step / 2)
            second_values = self._archive.values_at(second_point)
            if second_values is not None:
                points.append(second_point)
                values.append(second_values)

        self.points = np.array(points)
        self.values = np.array(values)
        self.dummies = np.zeros(len(points), bool)
        self._fit()

    def offer(self, point: Array, values: Array, radius: float, success: bool) -> bool:
        """Algorithm 3.3, for a trial point. A successful one becomes the iterate. Returns whether Y changed."""
        step = self._steps_to(point)
        distances = np.abs(self.displacements - step).max(axis=1)
        twins = np.flatnonzero(distances <= SAME_POINT)
        if len(twins):
            if success:
                self._remove(int(twins[0]))
                self._add(point, values, as_iterate=True)
            return success

        if not self._has_room_for(step):
            row = self._row_to_replace(step, radius, success)
            if row is None:
                return False
            self._remove(row)
        self._add(point, values, as_iterate=success)
        return True

    def replace_far_point(self, radius: float, far: float) -> None:
        """If the farthest point is more than `far` radii away, replace it by a good one within the radius."""
        distances = np.abs(self.displacements[1:]).max(axis=1)
        if distances.max() > far * radius:
            self._improve(int(distances.argmax()), radius)

    @sampling_together
    def make_poised(self, radius: float, wanted_lambda: float) -> float:
        """Replace the worst points until Y is Lambda-poised in the radius, if it can be (Definition 3.1).

        Returns the Lambda that was reached.
        """
        lower, upper = self.step_limits(radius)
        sizes = geometry.poisedness(self.lagrange, lower, upper)
        for _ in range(len(sizes)):
            if sizes.max() <= wanted_lambda:
                break
            replaced = self._improve(int(sizes.argmax()), radius)
            if not replaced:
                break
            sizes = geometry.poisedness(self.lagrange, lower, upper)
        return float(sizes.max())

    def _steps_to(self, points: Array) -> Array:
        return ((points - self.x) / self.scale)[..., self.free]

    def _fit(self) -> None:
        self.displacements = self._steps_to(self.points)
        self.lagrange = lagrange_polynomials(self.displacements[1:], self._kind)
        differences = self.values[1:] - self.values_at_x
        coefficients = self.lagrange @ differences
        self.gradients, self.hessians = derivatives(coefficients, self.dimension)

    def _lagrange_values(self, step: Array) -> Array:
        """The l_j (1 + p,) at the end of a step. They sum to 1, which gives that of the iterate."""
        of_others = basis_at(step) @ self.lagrange
        return np.append(1 - of_others.sum(), of_others)

    def _evaluate_along_axis(self, axis: int, radius: float) -> tuple[Array, Array]:
        """A new point on the axis and its values: on the side with more room, or the other, or nearer."""
        direction = np.eye(self.dimension)[axis]
        for share in AXIS_SHARES:
            lower, upper = self.step_limits(radius * share)
            longer_first = sorted([upper[axis], lower[axis]], key=abs, reverse=True)
            for move in longer_first:
                point = self.point_after(direction * move)
                if np.array_equal(point, self.x):
                    continue
                values = self._archive.values_at(point)
                if values is not None:
                    return point, values
        raise NoSampleSet

    def _has_room_for(self, step: Array) -> bool:
        """Algorithm 3.3, Step 1: whether the point is added without replacing another.

        Departure: p_max is capped, and a point that an interpolation cannot use is not added. Steps along
        linear constraints give such points.
        """
        n = self.dimension
        full_quadratic = (n + 1) * (n + 2) // 2
        p_max = min(full_quadratic, max(MOST_POINTS, 3 * n))
        count = len(self.points)
        if count < p_max:
            return geometry.adds_information(self.displacements[1:], self.lagrange, step)
        return self._kind == "regression" and count < 2 * p_max

    def _row_to_replace(self, step: Array, radius: float, success: bool) -> int | None:
        """Algorithm 3.3, Steps 2 to 6."""
        lagrange_values = self._lagrange_values(step)
        return geometry.point_to_replace(
            self.displacements, lagrange_values, self.dummies, step, radius, success
        )

    def _improve(self, j: int, radius: float) -> bool:
        """Move the point of Lagrange polynomial j to where |l_j| is largest. Returns whether it could."""
        row = j + 1
        lower, upper = self.step_limits(radius)
        step, size = geometry.largest_value(self.lagrange[:, j], self.displacements[row], lower, upper)
        point = self.point_after(step)
        already_in_set = (point == self.points).all(axis=1).any()
        if size == 0 or already_in_set:
            return False
        values = self._archive.values_at(point)
        if values is None:
            return False
        self._remove(row)
        self._add(point, values, as_iterate=False)
        return True

    def _remove(self, row: int) -> None:
        """Take a point out. The models are stale until `_add` puts another in."""
        self.points = np.delete(self.points, row, axis=0)
        self.values = np.delete(self.values, row, axis=0)
        self.dummies = np.delete(self.dummies, row)

    def _add(self, point: Array, values: Array, as_iterate: bool) -> None:
        if as_iterate:
            self.points = np.concatenate([[point], self.points])
            self.values = np.concatenate([[values], self.values])
            self.dummies = np.concatenate([[False], self.dummies])
        else:
            self.points = np.concatenate([self.points, [point]])
            self.values = np.concatenate([self.values, [values]])
            self.dummies = np.concatenate([self.dummies, [False]])
        self._fit()
