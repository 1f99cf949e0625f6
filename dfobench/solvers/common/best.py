"""The point that a solver returns when its last iterate need not be its best."""

from math import inf

from dfobench.core.problem import Array


class BestPoint:
    """`x` is the point of least f within tol, or else of least violation; None while all have failed."""

    def __init__(self, tol: float) -> None:
        self.tol = tol
        self.x: Array | None = None
        self._rank = (inf, inf)

    def consider(self, x: Array, f: float, violation: float) -> None:
        rank = (violation if violation > self.tol else 0.0, f)
        if rank < self._rank and f < inf:
            self._rank, self.x = rank, x.copy()

    @property
    def is_feasible(self) -> bool:
        return self._rank[0] == 0
