"""The local search: a trust-region method on quadratic models of the points around the iterate."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.curvature import Curvature
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.merit import Merit
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.auto.proposal import Proposal, propose, second_try
from dfobench.solvers.auto.sampling import companions, mending_points
from dfobench.solvers.auto.walls import yes_no_constraints
from dfobench.solvers.funnel.quadratic_program import Mask

# Shares of the promised fall in merit that a step achieves.
ACCEPTABLE, FAIR, GOOD = 1e-4, 0.1, 0.7
GREATEST_RADIUS = 10.0
# A search that cannot beat the best point ends at this radius. One that is nearly feasible goes on to the other.
COARSE_RADIUS = 3e-3
LEAST_RADIUS = 1e-11
# It cannot, if this many times the promised fall would not get it there.
HOPE = 10.0
# The variances of `mending_points` above which a point is needed: to have a model at all, to trust one that sees
# no way down, and after a rejected step.
UNKNOWN, UNSURE, SUSPECT = 1e4, 100.0, 10.0
# Noise is first looked for when a step shorter than this is rejected.
PROBE_LENGTH = 0.1
# A fall is told from noise if it is this many standard deviations, and is progress at the second.
SIGNIFICANT, PROGRESS = 2.0, 5.0
# Among the noise, the radius is kept where the models' errors are between these numbers of standard deviations.
LEAST_MISFIT, GREATEST_MISFIT = 2.0, 4.0
NOISY_ITERATIONS = 6
# The spare jobs sample around a trial point, at this share of its step.
COMPANION_DISTANCE = 0.3
# The budget cannot end a loop that evaluates nothing new, so this does.
MOST_IDLE_ITERATIONS = 10


class Ending(Enum):
    CONVERGED = auto()
    BEATEN = auto()  # it will end above the best point
    KNOWN = auto()  # it is heading for a known minimum
    KINK = auto()
    SLOW = auto()  # it has had its evaluations, and can go on


class Mending(NamedTuple):
    most: int
    tolerance: float


class ModelSearch:
    """Descends from `start`, moving only the variables that are `free`.

    The `final` search of a noisy run goes on averaging, and keeps inside the noisy constraints.
    """

    def __init__(self, minima: Minima, start: Sample, radius: float, free: Mask, final: bool = False) -> None:
        self._minima = minima
        self._history, self._noise = minima.history, minima.noise
        self.centre = start
        self.radius = radius
        self._free = free
        self._final = final
        constraints = len(start.values) - 1
        self._merit = Merit(self._history.mi, np.zeros(constraints))
        self._curvature = Curvature(len(start.x), radius)
        self._yes_no = np.ones(constraints, bool)
        self._multipliers = np.zeros(constraints)  # in the problem's own units
        self._mending: Mending | None = Mending(len(start.x), UNKNOWN)
        self._last_length = radius
        self._probed_radius = np.inf
        self._hopeless_steps = 0
        self._noisy_steps = 0.0
        self._has_checked = False
        self.view = self._new_view()

    @property
    def estimate(self) -> Sample:
        """The iterate, with smoothed values if they are noisy."""
        if self._noise.is_present and self.view.centre is not self.centre:
            self.view = self._new_view()
        return self.centre._replace(values=self.view.values) if self._noise.is_present else self.centre

    def resume_from(self, sample: Sample) -> None:
        self.centre = sample
        self.radius = max(self.radius, COARSE_RADIUS / 3)

    def run(self, evaluations: int) -> Ending:
        """Iterate until the search ends, or about this many evaluations are spent."""
        box = self._history.box
        limit = box.evaluations + evaluations
        self._curvature.forget_kink(self.radius)
        idle_iterations = 0
        while idle_iterations < MOST_IDLE_ITERATIONS:
            spent = box.evaluations
            if spent >= limit:
                return Ending.SLOW
            if self._curvature.shows_kink and not self._noise.is_present:
                return Ending.KINK
            self.view = self._new_view()
            if self._mend() and (ending := self._iterate()):
                return ending
            idle_iterations = idle_iterations + 1 if box.evaluations == spent else 0
        return Ending.CONVERGED

    def _new_view(self) -> LocalView:
        history = self._history
        if self._yes_no.any():
            self._yes_no = yes_no_constraints(history)
        scale = np.maximum(history.unit(self.centre.x) * self._curvature.shape, history.integer)
        view = LocalView(history, self._noise, self.centre, scale, self.radius, self._yes_no)
        self._merit.weights = view.weights
        return view

    def _breaches(self, sample: Sample) -> float:
        """How many hard conditions it breaks. That counts before any merit."""
        if sample.failed:
            return np.inf
        return (not sample.has_f) + int((sample.values[1:][self._yes_no] > 0).sum())

    def _mend(self) -> bool:
        """Evaluate the points that the models lack, if they were called in doubt. False if more are needed."""
        mending, self._mending = self._mending, None
        points = mending_points(self.view, self._free, *mending) if mending else []
        if not mending or not points:
            return True
        samples = self._history.evaluate(points)
        lost = sum(sample.failed or (self.centre.has_f and not sample.has_f) for sample in samples)
        if lost and mending.most > 1 and self.radius > LEAST_RADIUS:
            self._mending = mending
            self.radius *= 0.5 if lost == len(samples) else 1.0
            return False
        candidates = [self.centre, *samples]
        if self._merit.penalty and not self._noise.is_present:
            candidates.sort(key=lambda sample: np.inf if sample.failed else self._merit(sample.values))
        self.centre = min(candidates, key=self._breaches)
        self.view = self._new_view()
        return True

    def _iterate(self) -> Ending | None:
        view, merit = self.view, self._merit
        weighted_multipliers = np.divide(
            self._multipliers, view.weights, out=np.zeros(len(view.weights)), where=view.weights > 0
        )
        proposal = propose(view, self._free, weighted_multipliers, self._last_length, self._final)
        step = proposal.step
        multipliers = step.multipliers[view.wall_count :]
        self._multipliers = multipliers * view.weights
        self._curvature.update(view.model, step.multipliers, self.radius)

        promise = merit.fall(
            view.values, proposal.expected, multipliers, float(np.linalg.norm(view.model.gradient))
        )
        noise = merit.error(view.deviations, self._binding()) if self._noise.is_present else 0.0
        is_breached = self._breaches(self.centre) > 0
        is_escaping = is_breached and (proposal.model.c[view.is_hard] > 0).any() and step.length > 0
        if is_breached and not is_escaping and self.centre.has_f:
            return Ending.BEATEN  # beyond a wall, with no sign of the way back
        if not is_breached and not noise and self._minima.draws(view, step, merit(view.values), promise):
            return Ending.KNOWN

        if is_escaping or (
            promise > max(SIGNIFICANT * noise, 1e-15 * abs(merit(view.values))) and step.length > 0
        ):
            if self._is_hopeless(promise, step.length) and not is_breached:
                return Ending.BEATEN
            self._try_step(proposal, promise, noise)
        elif noise > 0:
            self._average(proposal, noise)
        else:
            self._close_in(step.length)
        has_averaged = self._noisy_steps >= NOISY_ITERATIONS and not self._final
        return Ending.CONVERGED if has_averaged or self.radius <= self._final_radius() else None

    def _binding(self) -> Mask:
        view = self.view
        binding: Mask = (self._multipliers != 0) | (view.values[1:] > -SIGNIFICANT * view.deviations[1:])
        binding[self._history.mi :] = True
        return binding

    def _final_radius(self) -> float:
        values = self.centre.values
        if self._merit(values) > self._minima.to_beat:
            return COARSE_RADIUS
        is_feasible = self._history.violation(values) <= self._history.tol
        is_nearly_feasible = not is_feasible and 0 < self._merit.infeasibility(values) < 10 * self.radius
        return LEAST_RADIUS if is_nearly_feasible else self._minima.step_tol

    def _is_hopeless(self, promise: float, length: float) -> bool:
        """Whether, twice in a row, a search that is closing in has promised too little to beat the best point."""
        is_closing_in = length < self.radius / 2 or self.radius < 0.01
        falls_short = self._merit(self.view.values) - HOPE * promise > self._minima.to_beat
        self._hopeless_steps = self._hopeless_steps + 1 if is_closing_in and falls_short else 0
        return self._hopeless_steps > 2

    def _try_step(self, proposal: Proposal, promise: float, noise: float) -> None:
        view, history = self.view, self._history
        length = self._last_length = proposal.step.length
        points = [proposal.x]
        if history.box.jobs > 1:
            distance = max(COMPANION_DISTANCE * length, 0.01 * self.radius)
            points += companions(view, self._free, proposal.x, distance, history.box.jobs - 1, points)
        trial = history.evaluate(points)[0]
        ratio = self._ratio(trial, promise, noise)
        if ratio < FAIR and len(points) == 1 and (x := second_try(view, proposal, trial)) is not None:
            trial = history.at(x)
            ratio = self._ratio(trial, promise, noise)

        if ratio >= GOOD:
            self.radius = min(max(0.7 * self.radius, 2 * length), GREATEST_RADIUS)
        elif ratio >= FAIR:
            self.radius = max(self.radius / 2, length)
        elif self._breaches(trial) - (not trial.has_f) > self._breaches(self.centre):
            # A point beyond a wall tells one bit, and turning its plane takes about n of them.
            self.radius = min(self.radius, 2 * length) * (
                0.5 ** (1 / len(trial.x)) if view.wall_count else 0.7
            )
        else:
            self._probe_noise(length)
            self.radius = max(length / 2, self.radius / 10)
            self._mending = Mending(1, SUSPECT) if len(points) == 1 else None
        if ratio > ACCEPTABLE:
            self.centre = trial
            self._has_checked = False
            if promise > PROGRESS * noise:
                self._noisy_steps = 0

    def _ratio(self, trial: Sample, promise: float, noise: float) -> float:
        """The share of the promised fall that came true. Noise is added to both, so that it cannot decide."""
        more_breaches = self._breaches(trial) - self._breaches(self.centre)
        if more_breaches:
            return -np.inf if more_breaches > 0 else 1.0
        fall = self._merit(self.view.values) - self._merit(trial.values)
        return (fall + noise) / (max(promise, 1e-300) + noise)

    def _probe_noise(self, length: float) -> None:
        """Look for noise once. Measure known noise again as the radius falls, since it may depend on the place."""
        noise = self._noise
        is_first_due = not noise.is_probed and length < PROBE_LENGTH
        if is_first_due or (noise.is_random.any() and self.radius < 0.3 * self._probed_radius):
            self._probed_radius = self.radius
            noise.probe(self.centre, self.view.variations)

    def _close_in(self, length: float) -> None:
        """The models see no way down. Check them once, and then shrink the radius."""
        if not self._noise.is_probed:
            self._noise.probe(self.centre, self.view.variations)
            if self._noise.is_present:
                return
        if not self._has_checked and mending_points(self.view, self._free, 1, UNSURE):
            self._mending = Mending(len(self._free), UNSURE)
            self._has_checked = True
        else:
            self.radius *= 0.03 if length < self.radius / 10 else 0.5
            self._has_checked = False

    def _average(self, proposal: Proposal, noise: float) -> None:
        """The promised fall is lost in the noise. Follow the models, and gather points to average over."""
        view, history = self.view, self._history
        self._noisy_steps += 1
        is_random = bool(self._noise.is_random.any())
        points = [proposal.x]
        if is_random and history.box.rng.random() < 0.5:
            points.append(self._noise.twin_of(proposal.x))
        count = history.filling_jobs(len(points) + max(2, len(proposal.x) // 2 + 1)) - len(points)
        around = companions(view, self._free, proposal.x, self.radius, count, points)
        trial, *others = history.evaluate(points + around, anew=is_random)
        if len(points) > 1:
            self._noise.learn(trial, others.pop(0), view.variations)

        misfit = self._misfit(others or [trial]) / noise
        is_no_worse = self._merit(trial.values) < self._merit(view.values) + 3 * noise
        if is_no_worse and self._breaches(trial) <= self._breaches(self.centre):
            self.centre = trial
        else:
            misfit = np.inf
        if misfit > GREATEST_MISFIT:
            self.radius *= 0.7
        elif misfit < LEAST_MISFIT:
            self.radius = min(1.5 * self.radius, 2.0)
            if self.radius < 0.3:
                self._noisy_steps -= 0.5  # a wider region may yet show a slope

    def _misfit(self, samples: list[Sample]) -> float:
        """The size of the models' errors at these new points, as an error of the merit."""
        view = self.view
        errors: Array = np.nan_to_num(
            [sample.values - view.predict(view.step_to(sample.x)) for sample in samples]
        )
        return self._merit.error(np.sqrt((errors**2).mean(axis=0)), self._binding())
