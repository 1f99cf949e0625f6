"""Which points are incumbents, and how an iteration went. Equation numbers are the 2007 paper's."""

import heapq
from enum import IntEnum
from math import inf
from typing import NamedTuple, Protocol

from dfobench.core.problem import Array
from dfobench.core.staircase import Staircase


class Point(NamedTuple):
    """h is 0 if feasible, and infinite outside the closed constraints."""

    z: Array
    f: float
    h: float


class Verdict(IntEnum):
    """The value is the change of the mesh level: (5) with tau = 4."""

    DOMINATING = -1
    IMPROVING = 0
    UNSUCCESSFUL = 1


class Barrier(Protocol):
    def centres(self) -> list[Point]:
        """The frame centres, the primary first."""

    def offer(self, point: Point) -> bool:
        """Take a trial point. True if the iteration should end with it."""

    def end_iteration(self) -> Verdict: ...


class ProgressiveBarrier:
    """With h_max = 0 this is the extreme barrier."""

    def __init__(
        self, points: list[Point], h_max: float, rho: float = 0.0, older_points: bool = False
    ) -> None:
        self.h_max, self._rho, self._older_points = h_max, rho, older_points
        self.feasible: Point | None = None  # Definition 2.1
        self.infeasible: Point | None = None  # Definition 2.3
        self._undominated = Staircase[Point]()  # Definition 2.2
        self._negated_h: list[float] = []  # a heap, for the maximum in (6)
        self._verdict = Verdict.UNSUCCESSFUL
        for point in points:
            self.offer(point)
        self._begin_iteration()

    def centres(self) -> list[Point]:
        feasible, infeasible = self.feasible, self.infeasible
        if feasible and infeasible and feasible.f - self._rho > infeasible.f:  # Definition 2.7
            return [infeasible, feasible]
        return [point for point in (feasible, infeasible) if point]

    def offer(self, point: Point) -> bool:
        incumbent, verdict = self.infeasible, Verdict.UNSUCCESSFUL
        if point.h == 0:
            if self.feasible is None or point.f < self.feasible.f:
                self.feasible, verdict = point, Verdict.DOMINATING
        elif point.h <= self.h_max and point.h < inf:
            self._undominated.add(point.h, point.f, point)
            heapq.heappush(self._negated_h, -point.h)
            if incumbent and point.h <= incumbent.h and point.f <= incumbent.f and point[1:] != incumbent[1:]:
                verdict = Verdict.DOMINATING
            elif incumbent is None or point.h < incumbent.h:
                verdict = Verdict.IMPROVING
        self._verdict = min(self._verdict, verdict)
        return verdict is Verdict.DOMINATING

    def end_iteration(self) -> Verdict:
        verdict = self._verdict
        # While there is no infeasible incumbent, (6) would raise h_max to infinity; we leave it.
        if self.infeasible:
            heap = self._negated_h
            while heap and -heap[0] >= self.infeasible.h:
                heapq.heappop(heap)
            if heap and self._older_points:
                verdict = min(verdict, Verdict.IMPROVING)
            self.h_max = -heap[0] if verdict is Verdict.IMPROVING else self.infeasible.h  # (6)
        self._begin_iteration()
        return verdict

    def _begin_iteration(self) -> None:
        self.infeasible = self._undominated.best_within(self.h_max)
        self._verdict = Verdict.UNSUCCESSFUL


class Filter:
    """The filter of Audet and Dennis (2004). It polls around one centre, and swaps after each failure."""

    def __init__(self, points: list[Point], h_max: float) -> None:
        self._h_max = h_max
        self._feasible: Point | None = None
        self._filter = Staircase[Point]()
        self._prefer_feasible = True
        for point in points:
            self.offer(point)
        self._verdict = Verdict.UNSUCCESSFUL

    def centres(self) -> list[Point]:
        if self._feasible and (self._prefer_feasible or not self._filter.items):
            return [self._feasible]
        return self._filter.items[:1]  # the least infeasible

    def offer(self, point: Point) -> bool:
        if point.h == 0 and (self._feasible is None or point.f < self._feasible.f):
            self._feasible, self._verdict = point, Verdict.DOMINATING
        elif 0 < point.h <= self._h_max and point.h < inf and self._filter.add(point.h, point.f, point):
            self._verdict = Verdict.DOMINATING if self._filter.items[0] is point else Verdict.IMPROVING
        else:
            return False
        return True

    def end_iteration(self) -> Verdict:
        verdict, self._verdict = self._verdict, Verdict.UNSUCCESSFUL
        self._prefer_feasible ^= verdict is Verdict.UNSUCCESSFUL
        return verdict
