"""Algorithm 4.1, with its criticality step (Algorithm 3.2) and its calls in subspaces (Algorithm 3.1)."""

from enum import StrEnum

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.criticality import certifying_radius, optimality
from dfobench.solvers.funnel.iteration import Iteration, Verdict
from dfobench.solvers.funnel.local_model import infeasibility
from dfobench.solvers.funnel.normal_step import v_criticality
from dfobench.solvers.funnel.subspace import held_bounds

EPSILON_0, ALPHA = 0.01, 0.1
LEAST_RADIUS = 1e-10
RADIUS_AFTER_CERTIFYING = 0.1
MOST_LAMBDA = 100.0
# A point this many radii away is far; a set this many radii wide is useless.
FAR, STALE = 10.0, 1000.0
# A bound that has held for this many iterates in a row is taken as active.
ITERATES_ON_A_BOUND = 3
MOST_IDLE_ITERATIONS = 100


class Ending(StrEnum):
    CRITICAL = "the criticality test holds"
    INFEASIBLE = "an infeasible stationary point"
    STALLED = "the steps became too short before the criticality test held"


class Minimization:
    def __init__(self, iteration: Iteration, eps: float) -> None:
        self.iteration, self.samples, self.archive = iteration, iteration.samples, iteration.archive
        self._eps, self._threshold = eps, max(EPSILON_0, eps)
        self._certified_at, self._certified_within = np.empty(0), np.inf
        self._path: list[Array] = []
        self._failures_in_a_row = self._failures_of_set = 0

    def run(self) -> Ending:
        """Minimize in the present subspace. A subspace leaves it to the full space to check its ending."""
        inner, idle = not self.samples.free.all(), 0
        while idle < MOST_IDLE_ITERATIONS:
            known = len(self.archive.points)
            if ending := self._criticality_step() or self._step():
                if inner or self._is_certified():
                    return ending
                if certain := self._certify():
                    return certain
            idle = idle + 1 if len(self.archive.points) == known else 0
        return Ending.STALLED

    def _criticality_step(self) -> Ending | None:
        """Algorithm 3.2: the nearer to criticality, the smaller the region on which the models must be good."""
        ending, measure = self._apparent_ending()
        if ending is None and measure <= self._threshold:
            radius, self._threshold = self._threshold, max(ALPHA * measure, self._eps)
            if self.samples.radius > FAR * radius:
                self.samples.rebuild(radius)
        return None if self._is_certified() else ending

    def _apparent_ending(self) -> tuple[Ending | None, float]:
        samples, model, eps = self.samples, self.iteration.model(), self._eps
        violation = self.archive.violation(samples.values[0])
        if violation > self.archive.tol:
            residual = np.sqrt(2 * infeasibility(model.c, model.mi))
            slope = v_criticality(model.c, model.jacobian, model.mi, model.lower, model.upper)
            return Ending.INFEASIBLE if slope <= 1e-2 * eps * residual * min(1.0, residual) else None, np.inf
        f, scale = samples.values[0, 0], samples.scale[samples.free]
        measure = optimality(model, f, scale, self.iteration.weights, eps)
        return Ending.CRITICAL if measure <= eps else None, measure

    def _is_certified(self) -> bool:
        return bool(self.samples.free.all()) and np.array_equal(self._certified_at, self.samples.x)

    def _certify(self) -> Ending | None:
        """The ending by models of the full space, on true values, whose error estimate is within eps."""
        samples, iteration = self.samples, self.iteration
        radius = certifying_radius(iteration.model(), iteration.multipliers, self._eps)
        self._certified_within = min(self._certified_within, radius)
        samples.rebuild(self._certified_within, np.ones(len(samples.x), bool))
        error = samples.make_poised(self._certified_within, MOST_LAMBDA) * samples.radius
        self._certified_at, self._path = samples.x, []
        iteration.trust.widen_to(RADIUS_AFTER_CERTIFYING)
        return self._apparent_ending()[0] if error <= self._eps else None

    def _step(self) -> Ending | None:
        verdict = self.iteration.run()
        if verdict is Verdict.MU_ITERATION or self.iteration.trust.radius < LEAST_RADIUS:
            return Ending.STALLED
        if verdict is Verdict.FAILURE:
            self._mend_geometry()
            return None
        self._failures_in_a_row = 0
        self.iteration.update_units()
        return self._minimize_in_subspace()

    def _mend_geometry(self) -> None:
        """Trial points lie along the constraints, so they alone never renew the points across them."""
        samples, radius = self.samples, self.iteration.trust.radius
        if self._is_certified():
            return
        self._failures_in_a_row += 1
        self._failures_of_set += 1
        worn_out = self._failures_of_set > samples.free.sum() + 2 and samples.radius > 3 * radius
        if worn_out or samples.radius > STALE * radius:
            samples.rebuild(radius / FAR)
            self._failures_of_set = 0
        elif self._failures_in_a_row > 1:
            samples.repair_one(radius, FAR)

    def _minimize_in_subspace(self) -> Ending | None:
        samples = self.samples
        self._path = [*self._path, samples.x][-ITERATES_ON_A_BOUND:]
        free = samples.free & ~held_bounds(self._path, self.archive.lower, self.archive.upper)
        if len(self._path) < ITERATES_ON_A_BOUND or not 0 < free.sum() < samples.free.sum():
            return None
        samples.rebuild(min(self.iteration.trust.radius, self.iteration.length), free)
        return self.run()
