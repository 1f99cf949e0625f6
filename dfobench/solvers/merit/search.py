"""Algorithms 2.1 (Main) and 2.2 (Restoration), with the closing of section 6."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from dfobench.core.record import DEFAULT_TOL
from dfobench.solvers.common.direct_search import ScaledProblem, Trial
from dfobench.solvers.options import AtLeastOne, Fraction, NonNegative, Positive, WholeFromZero


@dataclass(frozen=True)
class Options:
    """The constants are those of section 8."""

    directions: Literal["n/2", "n+1", "2n"] = "2n"
    measure: Literal["squares", "sum"] = "squares"  # (9) or (2)
    poll: Literal["opportunistic", "complete"] = "opportunistic"
    alpha0: Positive = 1.0
    beta: Fraction = 0.5
    gamma: AtLeastOne = 2.0
    forcing: Positive = 1e-5
    mu: Positive = 1000.0
    c: AtLeastOne = 100.0
    close_after: WholeFromZero | None = None
    iterates: bool = False
    scale: bool = True
    snap: bool = True
    tol: NonNegative = DEFAULT_TOL
    step_tol: Positive = 1e-12


class Mode(Enum):
    ENTRY = auto()  # ours: the paper needs a start within the unrelaxable constraints, and this finds one
    MAIN = auto()
    RESTORATION = auto()
    LAST_RESTORATION = auto()  # section 6: never left, until g = 0 closes the relaxable constraints


class Point(NamedTuple):
    trial: Trial
    f: float
    g: float


class MeritSearch:
    def __init__(self, problem: ScaledProblem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.closed = problem.closed.copy()
        self.mode = Mode.ENTRY if problem.start.excess[self.closed].any() else Mode.MAIN
        self.alpha = options.alpha0
        self.restorations = 0
        n = problem.box.n
        self._poll_size = {"n/2": max(1, n // 2), "n+1": n + 1, "2n": 2 * n}[options.directions]
        self._move_to(problem.start)

    def iterate(self) -> None:
        rho = self.options.forcing * min(1.0, self.alpha) ** 2
        if self.mode is Mode.MAIN:
            found = self._main(rho)
        elif self.mode is Mode.RESTORATION:
            found = self._restoration(rho)
        else:
            found = self._choose(point for point in self._poll() if point.g < self.point.g)
        if found:
            self._move_to(found.trial)
        self.alpha = min(1e100, self.alpha * (self.options.gamma if found else self.options.beta))

    def _main(self, rho: float) -> Point | None:
        successes = []
        for point in self._poll():
            if self._reduces_g(point, rho):
                if not self._lowers_merit(point, self.options.mu):
                    self._enter_restoration()
                    return point  # it passes Restoration's test, and so serves as its first step
                successes.append(point)
            else:
                mu = max(self.options.mu, (point.f - self.point.f) / (self.options.c * rho))  # (4)
                if self._lowers_merit(point, mu, rho):
                    successes.append(point)
            if successes and self.options.poll == "opportunistic":
                break
        return min(successes, key=lambda point: point.f + self.options.mu * point.g, default=None)

    def _restoration(self, rho: float) -> Point | None:
        merit_falls = False

        def successes() -> Iterator[Point]:
            nonlocal merit_falls
            for point in self._poll():
                merit_falls |= self._lowers_merit(point, self.options.mu)
                if self._reduces_g(point, rho):
                    yield point

        found = self._choose(successes())
        if found is None and merit_falls:
            self.mode = Mode.MAIN
        return found

    def _choose(self, successes: Iterator[Point]) -> Point | None:
        if self.options.poll == "opportunistic":
            return next(successes, None)
        return min(successes, key=lambda point: point.g, default=None)

    def _enter_restoration(self) -> None:
        self.restorations += 1
        last = self.options.close_after is not None and self.restorations > self.options.close_after
        self.mode = Mode.LAST_RESTORATION if last else Mode.RESTORATION

    def _reduces_g(self, point: Point, rho: float) -> bool:
        return point.g < self.point.g - rho and self.point.g > self.options.c * rho

    def _lowers_merit(self, point: Point, mu: float, margin: float = 0.0) -> bool:
        """M(x + alpha d; mu) < M(x; mu) - margin, with the M of (3)."""
        return point.f - self.point.f + mu * (point.g - self.point.g) < -margin

    def _poll(self) -> Iterator[Point]:
        """The points at random unit directions, less those outside the unrelaxable constraints."""
        box, here = self.problem.box, self.point.trial.z
        for _ in range(self._poll_size):
            direction = box.rng.standard_normal(box.n)
            z = self.problem.admitted(here + self.alpha / np.sqrt(direction @ direction) * direction)
            if z is not None and (z != here).any():
                trial = self.problem.evaluate(z)
                if trial.f < inf and (self.mode is Mode.ENTRY or not trial.excess[self.closed].any()):
                    yield self._measured(trial)

    def _measured(self, trial: Trial) -> Point:
        excess = trial.excess[self.closed] if self.mode is Mode.ENTRY else trial.excess
        return Point(
            trial, trial.f, float(excess @ excess if self.options.measure == "squares" else excess.sum())
        )

    def _move_to(self, trial: Trial) -> None:
        if self.mode in (Mode.ENTRY, Mode.LAST_RESTORATION) and self._measured(trial).g == 0:
            self.closed |= self.mode is Mode.LAST_RESTORATION
            self.mode = Mode.MAIN
        self.point = self._measured(trial)
        if self.options.iterates:
            self.problem.box.log_iterate(self.problem.x(trial.z))
