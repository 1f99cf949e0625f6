"""One trial step, from its computation to its acceptance or rejection: Steps 3 to 8 of Algorithm 4.1."""

from enum import Enum, auto
from math import inf
from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel import scaling
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.composite_step import CompositeStep, composite_step
from dfobench.solvers.funnel.correction import corrected, corrected_by_models
from dfobench.solvers.funnel.local_model import LocalModel, constraint_residual, infeasibility
from dfobench.solvers.funnel.normal_step import normal_step
from dfobench.solvers.funnel.sample_set import SampleSet
from dfobench.solvers.funnel.trust import ETA_1, TrustFunnel

KAPPA_CN = 0.4  # (2.32); the paper gives no value
# A step no longer than this counts as 0.
SHORTEST_STEP = 1e-12
# A step no longer than this is at the limit of what rounding lets the models see.
ROUNDING_STEP = 1e-8
# In weighted units, a constraint cannot be met more exactly than this.
C_ROUNDING = 1e-10
# A point is near a constraint within this many times the accuracy, in weighted units.
NEAR_FACTOR = 10.0
# The search for a point at which rounding lets `tol` be met: its length, and the move between its starts.
MOST_NEWTON_STEPS = 30
NUDGE = 1e-12
# A failed step is corrected if the Lagrangian fell by more than this share of the prediction.
PROMISING_DECREASE = 0.25


class StepFate(Enum):
    """What became of an iteration's step."""

    NO_STEP = auto()  # a mu-iteration
    ACCEPTED = auto()
    REJECTED = auto()


class JudgedPoint(NamedTuple):
    """A trial point, its values, and the ratio of the actual to the predicted decrease."""

    point: Array
    values: Array
    is_f_iteration: bool
    rho: float  # rho^f in an f-iteration, and rho^c in a c-iteration


class FunnelIteration:
    """What passes from one iteration to the next, and `take_step`, which makes one.

    `weights` (m,) are the units of the constraints: v, the funnel, the models and `multipliers` (m,) all refer
    to weights * c. `step_length` is |d| of the latest step, and `lost_in_rounding` says whether that step, or
    the fall in f that it promised, was as small as rounding.
    """

    def __init__(self, archive: Archive, samples: SampleSet, radius: float) -> None:
        self.archive = archive
        self.samples = samples
        self.weights = self._wanted_weights()
        self.trust = TrustFunnel.starting(radius, self._v(samples.values_at_x))
        self.multipliers = np.zeros(len(self.weights))
        self.step_length = radius
        self.lost_in_rounding = False

    def model(self) -> LocalModel:
        """The models at the iterate, in the scaled variables and the weighted constraints."""
        samples = self.samples
        lower, upper = samples.step_limits()
        return LocalModel(
            gradient=samples.gradients[0],
            hessian=samples.hessians[0],
            c=self._c(samples.values_at_x),
            jacobian=self.weights[:, None] * samples.gradients[1:],
            constraint_hessians=self.weights[:, None, None] * samples.hessians[1:],
            mi=self.archive.mi,
            lower=lower,
            upper=upper,
            f_unit=self._f_unit(),
        )

    def take_step(self) -> StepFate:
        """Compute a step, evaluate its end, and update the iterate, the set, the radii and the funnel."""
        model = self.model()

        # Steps 3 and 4.
        step = composite_step(model, self.trust.f_radius, self.trust.c_radius, self.multipliers)
        self.multipliers = step.multipliers
        self.step_length = float(np.abs(step.whole).max())
        f_rounding = scaling.F_ROUNDING * abs(self.samples.values_at_x[0])
        self.lost_in_rounding = self.step_length <= ROUNDING_STEP or 0 < step.f_decrease <= f_rounding

        # Step 5.
        if self.step_length <= SHORTEST_STEP or np.isnan(self.step_length):
            return StepFate.NO_STEP

        # Departure: the step is corrected to second order by the models...
        d = corrected_by_models(model, step)
        trial = self._evaluate(model, step, d)
        if trial is None:
            self.trust.after_failed_evaluation(self.step_length)
            return StepFate.REJECTED

        # ...and once more by the true values, if only the constraints' curvature made it fail.
        if trial.rho < ETA_1 and self._is_worth_correcting(model, step, trial):
            c_wanted = model.linearized(step.whole)
            second_d = corrected(model, d, self._c(trial.values), c_wanted, step.multipliers)
            second_trial = self._evaluate(model, step, second_d)
            if second_trial is not None:
                self.samples.offer(trial.point, trial.values, self.trust.radius, success=False)
                trial = second_trial

        return self._conclude(trial)

    def update_units(self) -> None:
        """Departure: after a move, renew the units of the variables and constraints if they have drifted."""
        samples = self.samples
        scale = scaling.variable_scale(samples.x, self.archive.lower, self.archive.upper)
        if scaling.has_drifted(samples.scale, scale):
            samples.rescale(scale)

        # A subspace shows only a part of each constraint's gradient.
        if not samples.in_full_space:
            return
        weights = self._wanted_weights()
        # A lower weight for a constraint that is now broken would widen the funnel.
        residual = constraint_residual(samples.values_at_x[1:], self.archive.mi)
        broken = np.abs(residual) > self.archive.tol * np.minimum(1.0, NEAR_FACTOR / self.weights)
        weights = np.where(broken, np.maximum(weights, self.weights), weights)
        if scaling.has_drifted(self.weights, weights):
            self.multipliers = self.multipliers * self.weights / weights
            self.weights = weights
            # The iterate must lie well inside the funnel in the new units too.
            self.trust.v_max = max(self.trust.v_max, 2 * self._v(samples.values_at_x))

    def is_feasible(self, eps: float) -> bool:
        """Whether the iterate meets each constraint to `tol`, or to rounding, and lies within about eps of it.

        `tol` alone would ask too much of a very large constraint, and nothing of a very small one.
        """
        tol = self.archive.tol
        violations = np.abs(constraint_residual(self.samples.values_at_x[1:], self.archive.mi))
        distances = self.weights * violations
        is_met = (violations <= tol) | (distances <= C_ROUNDING)
        is_near = distances <= NEAR_FACTOR * max(tol, eps)
        return bool((is_met & is_near).all())

    def meet_tolerance(self) -> Array | None:
        """A point within rounding of the iterate whose violation is at most `tol`, or None if none is found.

        For a very large equality that is a matter of luck, so Newton's step is tried from several points.
        """
        samples = self.samples
        model = self.model()
        lower, upper = model.step_limits(ROUNDING_STEP)
        step = np.zeros(samples.dimension)
        for attempt in range(MOST_NEWTON_STEPS):
            point = samples.point_after(step)
            values = self.archive.values_at(point)
            if values is None:
                return None
            if self.archive.violation(values) <= self.archive.tol:
                return point
            if attempt % 3 == 2:
                step[attempt // 3 % len(step)] += NUDGE
            else:
                step += normal_step(self._c(values), model.jacobian, model.mi, lower - step, upper - step)
        return None

    def _wanted_weights(self) -> Array:
        c_seen = self.archive.values[:, 1:]
        return scaling.constraint_weights(self.samples.gradients[1:], c_seen)

    def _f_unit(self) -> float:
        samples = self.samples
        steps = (self.archive.points - samples.x) / samples.scale
        f_changes = self.archive.values[:, 0] - samples.values_at_x[0]
        return scaling.objective_unit(np.abs(steps).max(axis=1), f_changes)

    def _c(self, values: Array) -> Array:
        """The weighted constraints. An inequality so large that rounding exceeds `tol` gets a margin."""
        mi = self.archive.mi
        c = self.weights * values[1:]
        weighted_tol = self.weights[:mi] * self.archive.tol
        c[:mi] += np.maximum(C_ROUNDING - weighted_tol, 0.0)
        return c

    def _v(self, values: Array) -> float:
        """The infeasibility (2.5) of the weighted constraints."""
        return infeasibility(self._c(values), self.archive.mi)

    def _evaluate(self, model: LocalModel, step: CompositeStep, d: Array) -> JudgedPoint | None:
        """Evaluate at x + d, (2.28), and judge it by the predictions for `step`. None if the evaluation fails."""
        point = self.samples.point_after(d)
        values = self.archive.values_at(point)
        if values is None:
            return None
        in_funnel = self._v(values) <= self.trust.v_max  # (2.29)
        is_f_iteration = step.aims_at_f and in_funnel
        rho = self._rho_f(step, values) if is_f_iteration else self._rho_c(model, step, values)
        return JudgedPoint(point, values, is_f_iteration, rho)

    def _rho_f(self, step: CompositeStep, trial_values: Array) -> float:
        """(2.31). Departure: f's rounding error is added to both parts, so that it cannot decide the ratio."""
        f = self.samples.values_at_x[0]
        actual_decrease = f - trial_values[0]
        rounding = scaling.F_ROUNDING * abs(f)
        rho: float = (actual_decrease + rounding) / (step.f_decrease + rounding)
        return rho

    def _rho_c(self, model: LocalModel, step: CompositeStep, trial_values: Array) -> float:
        """rho^c of (2.32), or -inf if one of the two conditions before it fails."""
        v = self._v(self.samples.values_at_x)
        predicted_decrease = v - infeasibility(model.linearized(step.whole), model.mi)  # delta^c
        normal_decrease = v - infeasibility(model.linearized(step.normal), model.mi)  # (2.33)
        if normal_decrease > 0 and predicted_decrease >= KAPPA_CN * normal_decrease:
            actual_decrease = v - self._v(trial_values)
            return actual_decrease / predicted_decrease
        return -inf

    def _is_worth_correcting(self, model: LocalModel, step: CompositeStep, trial: JudgedPoint) -> bool:
        """Whether the Lagrangian fell about as predicted, and the binding constraints are still within reach."""
        if not step.aims_at_f:
            return False
        c_error = self._c(trial.values) - model.linearized(step.whole)
        f_decrease = self.samples.values_at_x[0] - trial.values[0]
        lagrangian_decrease = f_decrease - step.multipliers @ c_error
        binding_error = np.abs(c_error[step.multipliers != 0]).max(initial=0.0)
        fell_enough = lagrangian_decrease > PROMISING_DECREASE * step.f_decrease
        within_reach = binding_error < self.step_length / 2
        return bool(fell_enough and within_reach)

    def _conclude(self, trial: JudgedPoint) -> StepFate:
        """Step 6 for an f-iteration, or Step 7 for a c-iteration."""
        success = trial.rho >= ETA_1  # (2.31) or (2.32)
        v = self._v(self.samples.values_at_x)
        v_trial = self._v(trial.values)
        set_changed = self.samples.offer(trial.point, trial.values, self.trust.radius, success)
        if trial.is_f_iteration:
            self.trust.after_f_iteration(trial.rho, self.step_length, v_trial, set_changed)
        else:
            self.trust.after_c_iteration(trial.rho, self.step_length, v, v_trial, set_changed)
        return StepFate.ACCEPTED if success else StepFate.REJECTED
