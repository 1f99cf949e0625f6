"""What both versions of DFL share: the options, the iterate and the penalty function."""

from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

from dfobench.core.blackbox import Blackbox
from dfobench.solvers.options import AtLeastOne, Count, Fraction, Positive


@dataclass(frozen=True)
class Options:
    rules: Literal["tables", "paper"] = "tables"
    q: AtLeastOne = 1.1
    max_nf: Count | None = None
    step_tol: Positive | None = None  # 1e-6 for the tables, 1e-5 in the paper
    gamma: Positive = 1e-6
    theta: Fraction = 0.5
    delta: Fraction = 0.5
    eps_small: Positive = 1e-3
    eps_large: Positive = 1e-1
    eps_factor: Fraction = 1e-2  # tables only
    p: AtLeastOne = 2.0  # paper only


class Point(NamedTuple):
    """`excess` is max(0, g_j) for each inequality, an equality being two of them."""

    x: list[float]
    f: float
    excess: list[float]


class Search:
    """The iterate, the steps and signs of the coordinates, and the penalty parameters."""

    def __init__(self, box: Blackbox, options: Options) -> None:
        self.box = box
        self.options = options
        self.lower, self.upper = box.lower.tolist(), box.upper.tolist()
        self.point = self._evaluate(box.x0.tolist())
        # (51)
        self.eps = [options.eps_small if excess < 1 else options.eps_large for excess in self.point.excess]
        self.merit = self.penalty(self.point)
        self.signs = [1.0] * box.n
        self.steps = self.starting_steps()

    def starting_steps(self) -> list[float]:
        return [max(1e-3, min(1.0, abs(coordinate))) for coordinate in self.point.x]

    def penalty(self, point: Point) -> float:
        """P(x) = f(x) + sum_j max(0, g_j(x))^q / eps_j."""
        total = 0.0
        try:
            for excess, eps in zip(point.excess, self.eps, strict=True):
                if excess:
                    total += excess**self.options.q / eps
        except (OverflowError, ZeroDivisionError):
            return inf
        return point.f + total

    def room(self, i: int) -> float:
        """The distance to the bound along coordinate i's present direction."""
        return self.upper[i] - self.point.x[i] if self.signs[i] > 0 else self.point.x[i] - self.lower[i]

    def trial(self, i: int, step: float) -> Point:
        x = self.point.x.copy()
        x[i] = min(max(x[i] + self.signs[i] * step, self.lower[i]), self.upper[i])
        return self._evaluate(x)

    def target(self, step: float) -> float:
        """The value of P that a step of this length must reach: sufficient decrease."""
        return self.merit - self.options.gamma * step * step

    def move_to(self, point: Point) -> None:
        self.point, self.merit = point, self.penalty(point)

    def over_limit(self) -> bool:
        return self.options.max_nf is not None and self.box.evaluations > self.options.max_nf

    def _evaluate(self, x: list[float]) -> Point:
        f, g, h = self.box(x)
        constraints = g.tolist() + [side for value in h.tolist() for side in (value, -value)]
        return Point(x, f, [value if value > 0 else 0.0 for value in constraints])
