"""One iteration's step, trial and verdict: Steps 3 to 8 of Algorithm 4.1."""

from enum import Enum
from math import inf

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel import scaling
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.composite_step import Step, bent, composite_step, corrected
from dfobench.solvers.funnel.local_model import LocalModel, infeasibility, slacks
from dfobench.solvers.funnel.sample_set import SampleSet
from dfobench.solvers.funnel.trust import ETA_1, Trust

KAPPA_CN = 0.4
SHORTEST_STEP = 1e-12


class Verdict(Enum):
    MU_ITERATION = "no step"
    SUCCESS = "success"
    FAILURE = "failure"


class Iteration:
    def __init__(self, archive: Archive, samples: SampleSet, radius: float) -> None:
        self.archive, self.samples = archive, samples
        self.weights = scaling.constraint_weights(samples.gradients[1:])
        self.trust = Trust.starting(radius, self.v(samples.values[0]))
        self.multipliers = np.zeros(len(self.weights))
        self.length = radius

    def v(self, values: Array) -> float:
        return infeasibility(self.weights * values[1:], self.archive.mi)

    def model(self) -> LocalModel:
        samples, weights = self.samples, self.weights
        constraints = (
            weights * samples.values[0, 1:],
            weights[:, None] * samples.gradients[1:],
            weights[:, None, None] * samples.hessians[1:],
        )
        return LocalModel(
            samples.gradients[0], samples.hessians[0], *constraints, self.archive.mi, *samples.limits()
        )

    def update_units(self) -> None:
        samples = self.samples
        scale = scaling.variable_scale(samples.x, self.archive.lower, self.archive.upper)
        if scaling.has_drifted(samples.scale, scale):
            samples.rescale(scale)
        weights = scaling.constraint_weights(samples.gradients[1:])
        # A lower weight for a constraint that is now broken would widen the funnel.
        c = samples.values[0, 1:]
        broken = np.abs(c - slacks(c, self.archive.mi)) > self.archive.tol
        weights = np.where(broken, np.maximum(weights, self.weights), weights)
        if samples.free.all() and scaling.has_drifted(self.weights, weights):
            self.multipliers, self.weights = self.multipliers * self.weights / weights, weights
            self.trust.v_max = max(self.trust.v_max, 2 * self.v(samples.values[0]))

    def run(self) -> Verdict:
        trust, samples, model = self.trust, self.samples, self.model()
        step = composite_step(model, trust.f_radius, trust.c_radius, self.multipliers)
        self.multipliers, self.length = step.multipliers, float(np.abs(step.whole).max())
        if not self.length > SHORTEST_STEP:
            return Verdict.MU_ITERATION
        d, here = bent(model, step), samples.values[0]
        point = samples.point(d)
        values = self.archive(point)
        if values is None:
            trust.f_radius = trust.c_radius = self.length / 2
            return Verdict.FAILURE
        for_f, rho = self._judge(model, step, here, values)
        if rho < ETA_1 and self._correction_promises(model, step, here, values):
            aim = model.linear(step.whole)
            second = samples.point(corrected(model, d, self.weights * values[1:], aim, step.multipliers))
            if (at_second := self.archive(second)) is not None:
                samples.offer(point, values, trust.radius, success=False)
                point, values = second, at_second
                for_f, rho = self._judge(model, step, here, values)
        changed = samples.offer(point, values, trust.radius, success=rho >= ETA_1)
        if for_f:
            trust.after_f_iteration(rho, self.length, self.v(values), changed)
        else:
            trust.after_c_iteration(rho, self.length, self.v(here), self.v(values), changed)
        return Verdict.SUCCESS if rho >= ETA_1 else Verdict.FAILURE

    def _judge(self, model: LocalModel, step: Step, here: Array, there: Array) -> tuple[bool, float]:
        """Whether this is an f-iteration, and its rho."""
        v, v_new = self.v(here), self.v(there)
        if step.f_decrease and v_new <= self.trust.v_max:  # (2.29)
            rounding = 1e-15 * abs(here[0])
            return True, (here[0] - there[0] + rounding) / (step.f_decrease + rounding)  # (2.31)
        by_step, by_normal = (v - infeasibility(model.linear(d), model.mi) for d in (step.whole, step.normal))
        if by_normal > 0 and by_step >= KAPPA_CN * by_normal:  # (2.32)
            return False, (v - v_new) / by_step
        return False, -inf

    def _correction_promises(self, model: LocalModel, step: Step, here: Array, there: Array) -> bool:
        """Whether the step failed only because the constraints curve: the Lagrangian fell as predicted."""
        surprise = self.weights * there[1:] - model.linear(step.whole)
        decrease = here[0] - there[0] - step.multipliers @ surprise
        near = np.abs(surprise[step.multipliers != 0]).max(initial=0.0) < self.length / 2
        return bool(step.f_decrease and decrease > 0.25 * step.f_decrease and near)
