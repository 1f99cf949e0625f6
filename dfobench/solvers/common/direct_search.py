"""What MADS and the merit method share: scaled steps, and constraints as amounts of excess."""

from math import inf
from typing import NamedTuple

import numpy as np

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import Array
from dfobench.solvers.common.start import defined_start


class Trial(NamedTuple):
    """`z` is in units of the scales, from the start. `excess` is max(0, c) for each g, then each |h| - tol."""

    z: Array
    f: float
    excess: Array


def step_scales(box: Blackbox) -> Array:
    """A tenth of each range. Without one it is 1, as in the papers, unless the start is above 100."""
    ranges = box.upper - box.lower
    return np.where(np.isfinite(ranges), ranges / 10, np.maximum(1.0, np.abs(box.x0) / 100))


class ScaledProblem:
    """The box in the coordinates z. Steps that are powers of 2 add exactly there, so a revisit is seen as one."""

    def __init__(self, box: Blackbox, scaled: bool, snap: bool, tol: float) -> None:
        self.box = box
        self.closed = np.concatenate([box.unrelaxable, np.zeros(box.me, bool)])
        self._scale = step_scales(box) if scaled else np.ones(box.n)
        self._snap, self._tol = snap, tol
        self._lower, self._upper = box.lower, box.upper
        self._origin, evaluation = defined_start(box, self._scale)
        self._z_lower, self._z_upper = (
            (side - self._origin) / self._scale for side in (box.lower, box.upper)
        )
        self._bounded = bool(np.isfinite([box.lower, box.upper]).any())
        self._best_rank = (inf, inf)
        self.best = self._origin
        self.start = self._trial(np.zeros(box.n), *evaluation)

    def x(self, z: Array) -> Array:
        x = self._origin + self._scale * z
        return np.minimum(np.maximum(x, self._lower), self._upper) if self._bounded else x

    def admitted(self, z: Array) -> Array | None:
        """z, moved onto the bounds if it is outside and that is allowed; else None."""
        if not self._bounded:
            return z
        inside = np.minimum(np.maximum(z, self._z_lower), self._z_upper)
        return inside if self._snap or (inside == z).all() else None

    def evaluate(self, z: Array) -> Trial:
        return self._trial(z, *self.box(self.x(z)))

    def _trial(self, z: Array, f: float, g: Array, h: Array) -> Trial:
        excess = np.maximum(np.concatenate([g, np.abs(h) - self._tol]) if len(h) else g, 0.0)
        rank = (max(excess.tolist(), default=0.0), f)
        if rank < self._best_rank:
            self._best_rank, self.best = rank, self.x(z)
        return Trial(z, f, excess)

    @property
    def found_feasible(self) -> bool:
        return self._best_rank[0] == 0
