"""A problem as a solver sees it, and the blackbox that shows it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dfobench.core.blackbox import Blackbox, Evaluation
from dfobench.core.problem import Array, LoadedProblem


class SolverView(NamedTuple):
    """The problem that a solver is shown. A feature takes one view and returns another that wraps it.

    `problem.function` returns an Evaluation, and ends in one call of the true blackbox.
    `to_true` takes a point in the solver's variables to the true blackbox's.
    """

    problem: LoadedProblem
    to_true: Callable[[Array], Array]

    @classmethod
    def of(cls, box: Blackbox) -> "SolverView":
        """The view that alters nothing."""
        problem = LoadedProblem(
            "view",
            box,  # type: ignore[arg-type]
            box.x0,
            box.lower,
            box.upper,
            mi=box.mi,
            me=box.me,
            unrelaxable=_indexes(box.unrelaxable),
            linear_g=_indexes(box.linear_g),
            linear_h=_indexes(box.linear_h),
            linear_values=_unrounded_linear_values(box),
            integer=_indexes(box.integer),
            search_box=box.search_box,
        )
        return cls(problem, lambda x: x)

    def evaluate(self, x: Array) -> Evaluation:
        """What the solver is told at x. It costs one evaluation."""
        return Evaluation(*self.problem.function(x))  # type: ignore[arg-type]

    def with_fields(self, **fields: Any) -> "SolverView":
        """A view in the same variables, with these fields of its LoadedProblem replaced."""
        return SolverView(replace(self.problem, **fields), self.to_true)


def _unrounded_linear_values(box: Blackbox) -> Callable[[Array], Any]:
    """The linear constraints at any point. At a fraction of an integer variable, they come from their matrix."""
    if not box.integer.any():
        return box.linear_values
    matrices = cache(box.linear_constraints)

    def linear_values(x: Array) -> Array:
        g_matrix, g_sides, h_matrix, h_sides = matrices()
        return np.concatenate([g_matrix @ x - g_sides, h_matrix @ x - h_sides])

    return linear_values


def _indexes(mask: Any) -> tuple[int, ...]:
    return tuple(np.flatnonzero(mask).tolist())


class AlteredBox(Blackbox):
    """Each call is one call of the true blackbox, which alone counts, limits and records."""

    def __init__(self, true: Blackbox, view: SolverView) -> None:
        super().__init__(view.problem, true.budget, jobs=true.jobs)
        self._true = true
        self._view = view
        self.rng = true.rng

    @property
    def evaluations(self) -> int:
        return self._true.evaluations

    def __call__(self, x: ArrayLike) -> Evaluation:
        with self._lock:
            return self._view.evaluate(self._seen_point(x))

    def _evaluate_in_turn(self, points: Array) -> list[float]:
        values = []
        with self._lock:
            for row in range(len(points)):
                f, g, h = self._view.problem.function(points[row])
                values.append(f)
                values.extend(np.asarray(g).tolist())
                values.extend(np.asarray(h).tolist())
        return values

    def _begin(self, full_points: list[Array]) -> None:
        self._true._begin(full_points)

    def linear_values(self, x: Array) -> Array:
        assert self._view.problem.linear_values
        return np.array(self._view.problem.linear_values(x), float)

    def log_iterate(self, x: ArrayLike) -> None:
        self._true.log_iterate(self._view.to_true(self._seen_point(x)))

    def full_point(self, x: ArrayLike) -> Array:
        return self._true.full_point(self._view.to_true(self._seen_point(x)))

    def _seen_point(self, x: ArrayLike) -> Array:
        """x as a new array, its shape checked. A view has no fixed variables to put back."""
        return super().full_point(x)

    def _rounded(self, points: Array) -> Array:
        """The true blackbox rounds, so that its record says so."""
        return points
