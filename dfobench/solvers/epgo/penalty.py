"""The exact penalty function (2), over a cache that makes a new penalty parameter free."""

from math import hypot, inf

import numpy as np

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import Array
from dfobench.solvers.common.best import BestPoint
from dfobench.solvers.epgo.direct import Indexes


class Penalty:
    """P = f + v / eps, where v is the 2-norm of all max(0, g) and |h|. All points lie within the bounds,
    so the paper's terms for those are zero.
    """

    def __init__(self, box: Blackbox, eps: float, tol: float) -> None:
        self.eps = eps
        self.best = BestPoint(tol)
        self._box = box
        self._handles: dict[bytes, int] = {}
        self._parts = np.empty((1024, 3))  # rows (f, v, cv)

    def __call__(self, x: Array) -> float:
        f, v, _ = self.parts(x)
        return f + v / self.eps

    def parts(self, x: Array) -> list[float]:
        """f, v and cv, the largest violation."""
        key = x.tobytes()
        handle = self._handles.get(key)
        if handle is not None:
            known: list[float] = self._parts[handle].tolist()
            return known
        f, g, h = self._box(x)
        excess = [value for value in g.tolist() if value > 0] + [abs(value) for value in h.tolist()]
        parts = [f, hypot(*excess), max(excess, default=0.0)]
        self._reserve(1)
        self._parts[len(self._handles)] = parts
        self._handles[key] = len(self._handles)
        self.best.consider(x, f, parts[2])
        return parts

    def sample(self, points: Array) -> Indexes:
        """A handle for each row, paying only for the new ones."""
        known, first = self._handles, len(self._handles)
        self._reserve(len(points))
        keys = points.view(f"V{points.strides[0]}").ravel().tolist()
        handles = np.array([known.setdefault(key, len(known)) for key in keys], np.intp)
        if len(known) == first:
            return handles
        if len(known) - first < len(points):
            distinct, rows = np.unique(handles, return_index=True)
            points = points[rows[distinct >= first]]
        affordable = max(1, self._box.budget - self._box.evaluations)
        self._store(points[:affordable], first)
        if len(points) > affordable:
            self._box(points[affordable])  # raises: the budget is spent, and what it bought has been seen
        return handles

    def values(self, handles: Indexes) -> Array:
        parts = self._parts[handles]
        return parts[:, 0] + parts[:, 1] / self.eps

    def _store(self, points: Array, first: int) -> None:
        f, g, h = self._box.batch(points)
        excess = np.concatenate([np.maximum(g.T, 0.0), np.abs(h.T)])
        parts = self._parts[first : first + len(points)]
        parts[:, 0], parts[:, 1], parts[:, 2] = (
            f,
            np.sqrt((excess * excess).sum(axis=0)),
            excess.max(axis=0, initial=0),
        )
        violations = parts[:, 2]
        row = int(np.where(violations <= max(self.best.tol, violations.min()), f, inf).argmin())
        self.best.consider(points[row], float(f[row]), float(violations[row]))

    def _reserve(self, count: int) -> None:
        if len(self._handles) + count > len(self._parts):
            self._parts = np.resize(self._parts, (2 * (len(self._handles) + count), 3))

    def largest_eps(self, x: Array, gamma: float, rho: float, limits: tuple[Array, Array]) -> float:
        """Test (7) asks for a smaller eps at the infeasible x exactly when eps is above this value."""
        here = np.array(self.parts(x)[:2])
        moves = np.diag(np.where(x + gamma <= limits[1], gamma, -gamma))
        there = np.array([self.parts(point)[:2] for point in np.clip(x + moves, *limits)])
        if not np.isfinite(there).all():
            return inf
        f_slope, v_slope = np.linalg.norm((there - here) / gamma, axis=0)  # (32), up to sign
        return float(rho * v_slope / (f_slope + here[1]))
