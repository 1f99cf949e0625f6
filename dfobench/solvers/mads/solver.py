"""The solvers mads-pb, mads-eb, gps-eb and gps-filter: choices of barrier and directions for one loop."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from math import inf
from typing import Literal

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.record import DEFAULT_TOL, Status
from dfobench.solvers.common.direct_search import ScaledProblem, Trial
from dfobench.solvers.interface import Outcome
from dfobench.solvers.mads.barriers import Barrier, Filter, Point, ProgressiveBarrier
from dfobench.solvers.mads.directions import FINEST_LEVEL, Coordinate, Directions, LowerTriangular, Orthogonal
from dfobench.solvers.mads.iteration import Phase, Search, Visited
from dfobench.solvers.options import NonNegative, Positive, configured_by


@dataclass(frozen=True)
class GpsOptions:
    scale: bool = True
    snap: bool = True
    tol: NonNegative = DEFAULT_TOL
    h_min: NonNegative = 0.0
    step_tol: Positive = 2.0**-FINEST_LEVEL


@dataclass(frozen=True)
class FilterOptions(GpsOptions):
    h0_max: NonNegative = inf


@dataclass(frozen=True)
class MadsOptions(GpsOptions):
    directions: Literal["lt", "ortho"] = "lt"
    basis: Literal["minimal", "maximal"] = "minimal"
    search: Search = "chained"


@dataclass(frozen=True)
class Options(MadsOptions):
    h0_max: NonNegative = inf
    rho: NonNegative = 0.1
    secondary: Literal[1, 2] = 1
    older_points: bool = False
    close_when_met: bool = False


@configured_by(Options)
def mads_pb(box: Blackbox, options: Options) -> Outcome:
    return _solve(box, options)


@configured_by(MadsOptions)
def mads_eb(box: Blackbox, options: MadsOptions) -> Outcome:
    return _solve(box, Options(**asdict(options), h0_max=0.0))


@configured_by(GpsOptions)
def gps_eb(box: Blackbox, options: GpsOptions) -> Outcome:
    return _solve(box, Options(**asdict(options), h0_max=0.0, search="none"), gps=True)


@configured_by(FilterOptions)
def gps_filter(box: Blackbox, options: FilterOptions) -> Outcome:
    return _solve(box, Options(**asdict(options), search="none"), gps=True)


def _solve(box: Blackbox, options: Options, gps: bool = False) -> Outcome:
    run = _Run(ScaledProblem(box, options.scale, options.snap, options.tol), options, gps)
    try:
        run.minimize()
    except BudgetSpent:
        return Outcome(run.result(), Status.BUDGET)
    if run.feasible is None:
        return Outcome(run.result(), Status.STOPPED, "the mesh fell to its tolerance with no feasible point")
    return Outcome(run.result(), Status.CONVERGED, "the mesh fell to its tolerance")


class _Run:
    def __init__(self, problem: ScaledProblem, options: Options, gps: bool) -> None:
        self.problem, self.options, self.gps = problem, options, gps
        self.visited = Visited(problem)
        self.closed = problem.closed.copy()
        self.feasible: Trial | None = None

    def result(self) -> np.ndarray:
        return self.problem.x(self.feasible.z) if self.feasible else self.problem.best

    def minimize(self) -> None:
        """Assumption A1 wants a start within the closed constraints and h0_max; two phases may find one."""
        start: Trial | None = self.problem.start
        for violation, target in ((self._closed_violation, 0.0), (self._h, self.options.h0_max)):
            if start and violation(start) > target:
                start = self._reduce(violation, start, target)
        if start is None:
            return
        phase = self._phase(self._point, self._barrier([start], self.options.h0_max))
        while self._unfinished(phase):
            if self.options.close_when_met:
                self._close_met_constraints(phase)
            phase.iterate()

    def _reduce(self, violation: Callable[[Trial], float], start: Trial, target: float) -> Trial | None:
        """Problem (8): minimize a violation under the extreme barrier, until it reaches the target."""

        def measure(trial: Trial) -> Point:
            return Point(trial.z, violation(trial), 0.0)

        phase = self._phase(measure, ProgressiveBarrier([measure(start)], h_max=0.0))
        while self._unfinished(phase):
            phase.iterate()
            best = phase.barrier.centres()[0]
            if best.f <= target:
                return self.visited(best.z) if best.f < inf else None
        return None

    def _close_met_constraints(self, phase: Phase) -> None:
        assert isinstance(phase.barrier, ProgressiveBarrier)
        incumbent = phase.barrier.feasible or phase.barrier.centres()[0]
        met = self.visited(incumbent.z).excess == 0
        if (met & ~self.closed).any():
            self.closed |= met
            phase.barrier = self._barrier(list(self.visited.trials.values()), phase.barrier.h_max)

    def _unfinished(self, phase: Phase) -> bool:
        return phase.level <= FINEST_LEVEL * (1 + self.gps) and 2.0**-phase.level >= self.options.step_tol

    def _phase(self, measure: Callable[[Trial], Point], barrier: Barrier) -> Phase:
        box, options = self.problem.box, self.options
        directions: Directions
        if self.gps:
            directions = Coordinate(box.n)
        elif options.directions == "ortho":
            directions = Orthogonal(box.n)
        else:
            directions = LowerTriangular(box.n, box.rng, options.basis == "maximal")
        return Phase(self.visited, measure, barrier, directions, options.search, options.secondary)

    def _barrier(self, trials: list[Trial], h_max: float) -> Barrier:
        points = [self._point(trial) for trial in trials]
        if self.gps and h_max > 0:
            return Filter(points, h_max)
        return ProgressiveBarrier(points, h_max, self.options.rho, self.options.older_points)

    def _point(self, trial: Trial) -> Point:
        point = Point(trial.z, trial.f, self._h(trial))
        if point.h == 0 and (self.feasible is None or trial.f < self.feasible.f):
            self.feasible = trial
        return point

    def _closed_violation(self, trial: Trial) -> float:
        excess = trial.excess[self.closed]
        return float(excess @ excess) if trial.f < inf else inf

    def _h(self, trial: Trial) -> float:
        """Section 2.1, with the remark on h_min in section 2.4. Kept finite, as inf means outside X."""
        if trial.f == inf or trial.excess[self.closed].any():
            return inf
        h = min(float(trial.excess @ trial.excess), 1e300)
        return h if h > self.options.h_min else 0.0
