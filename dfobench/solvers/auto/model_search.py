"""The local search: a trust-region method on quadratic models of the points around the iterate."""

from collections import deque
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from dfobench.solvers.auto.curvature import Curvature
from dfobench.solvers.auto.forecast import Forecast
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.merit import Merit
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.auto.proposal import propose
from dfobench.solvers.auto.sampling import companions, mending_points
from dfobench.solvers.auto.walls import yes_no_constraints
from dfobench.solvers.funnel.quadratic_program import Mask

# Shares of the promised fall that a step achieves.
ACCEPTABLE, FAIR, GOOD = 1e-4, 0.1, 0.7
GREATEST_RADIUS = 10.0
# A search that cannot beat the best point ends at the first radius. One that is nearly feasible goes on to the other.
COARSE_RADIUS, LEAST_RADIUS = 3e-3, 1e-11
# It cannot, if this many times the promised fall would not get it there.
HOPE = 10.0
# The variances of `mending_points` above which a point is needed: to have a model at all, to trust one that sees
# no way down, and after a rejected step.
UNKNOWN, UNSURE, SUSPECT = 1e4, 100.0, 10.0
# Noise is first looked for when a step shorter than this is rejected.
PROBE_LENGTH = 0.1
# Under noise a search ends after so many steps, unless one promises this many standard deviations.
NOISY_STEPS, PROGRESS = 6, 5.0
# The radius is then kept where the models' errors are between these numbers of standard deviations.
LEAST_MISFIT, GREATEST_MISFIT = 2.0, 4.0
# The integer variables keep room for a whole step until so many iterations for each of them have failed.
INTEGER_TRIES = 3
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
    """Descends from `start`, moving only the variables that are `free`. `iterates` has the latest few.

    The `final` search of a noisy run goes on averaging, and keeps inside the noisy constraints.
    """

    def __init__(self, minima: Minima, start: Sample, radius: float, free: Mask, final: bool = False) -> None:
        self._minima = minima
        self._history, self._noise = minima.history, minima.noise
        self.iterates = deque([start], maxlen=NOISY_STEPS)
        self.radius = radius
        self._free = free
        self._final = final
        constraints = len(start.values) - 1
        self._merit = Merit(self._history.mi, np.zeros(constraints))
        self._curvature = Curvature(len(start.x), radius)
        self._yes_no = np.ones(constraints, bool)
        self._multipliers = np.zeros(constraints)
        self._mending: Mending | None = Mending(len(start.x), UNKNOWN)
        self._last_length = radius
        self._probed_radius = np.inf
        self._has_checked = False
        self._hopeless_steps = 0
        self._noisy_steps = 0.0
        self._free_integers = int((free & self._history.integer).sum())
        self._integer_tries = INTEGER_TRIES * self._free_integers
        self._view: LocalView | None = None

    @property
    def centre(self) -> Sample:
        return self.iterates[-1]

    @property
    def view(self) -> LocalView:
        """The models at the iterate. They are fitted anew once `_view` has been dropped."""
        if self._view is None:
            history = self._history
            history.recall(self.centre)
            if self._yes_no.any():
                self._yes_no = yes_no_constraints(history)
            least_integer_scale = max(1.0, 1 / self.radius) if self._integer_tries else 1.0
            scale = history.unit(self.centre.x) * self._curvature.shape
            scale = np.maximum(scale, least_integer_scale * history.integer)
            self._view = LocalView(history, self._noise, self.centre, scale, self.radius, self._yes_no)
            self._merit.weights = self._view.weights
        return self._view

    @property
    def estimate(self) -> Sample:
        """The iterate, with smoothed values if they are noisy."""
        return self.centre._replace(values=self.view.values) if self._noise.is_present else self.centre

    def resume_from(self, sample: Sample) -> None:
        self._move_to(sample)
        self.radius = max(self.radius, COARSE_RADIUS / 3)
        self._view = None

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
            ending = self._iterate() if self._mend() else None
            self._view = None
            if ending:
                return ending
            idle_iterations = idle_iterations + 1 if box.evaluations == spent else 0
        return Ending.CONVERGED

    def _move_to(self, sample: Sample) -> None:
        if sample is self.centre:
            return
        if self._free_integers and (sample.x != self.centre.x)[self._history.integer].any():
            self._integer_tries = INTEGER_TRIES * self._free_integers
        self.iterates.append(sample)
        self._has_checked = False

    def _move_to_best(self, samples: list[Sample]) -> None:
        """Merit counts once a step has set its penalty, and not under noise, where the best is the luckiest."""
        candidates = [self.centre, *(sample for sample in samples if not sample.failed)]
        if self._merit.penalty and not self._noise.is_present:
            candidates.sort(key=lambda sample: self._merit(sample.values))
        self._move_to(min(candidates, key=self.view.breaches))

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
        self._move_to_best(samples)
        self._view = None
        return True

    def _iterate(self) -> Ending | None:
        view = self.view
        proposal = propose(view, self._free, self._multipliers, self._last_length, cautious=self._final)
        forecast = Forecast(view, self._merit, proposal)
        self._multipliers = proposal.multipliers
        self._curvature.update(view.model, proposal.step.multipliers, self.radius)
        if ending := self._early_ending(forecast):
            return ending

        if forecast.is_worth_trying:
            self._try_step(forecast)
        elif forecast.noise > 0:
            self._average(forecast)
        else:
            self._close_in(proposal.step.length)
        has_averaged = self._noisy_steps >= NOISY_STEPS and not self._final
        return Ending.CONVERGED if has_averaged or self.radius <= self._final_radius() else None

    def _early_ending(self, forecast: Forecast) -> Ending | None:
        view, step = self.view, forecast.proposal.step
        if view.breaches(self.centre):
            is_lost_beyond_wall = self.centre.has_f and not forecast.proposal.is_escape
            return Ending.BEATEN if is_lost_beyond_wall else None
        if self._minima.draws(view, step, forecast.merit_now, forecast.promise):
            return Ending.KNOWN
        is_closing_in = step.length < self.radius / 2 or self.radius < 0.01
        best_hope = forecast.merit_now - HOPE * max(forecast.promise, 0.0) - forecast.noise
        is_hopeless = is_closing_in and best_hope > self._minima.to_beat
        if forecast.is_worth_trying or forecast.noise:
            self._hopeless_steps = self._hopeless_steps + 1 if is_hopeless else 0
        return Ending.BEATEN if self._hopeless_steps > 2 else None

    def _final_radius(self) -> float:
        values = self.centre.values
        if self._merit(values) > self._minima.to_beat:
            return COARSE_RADIUS
        is_feasible = self._history.violation(values) <= self._history.tol
        is_nearly_feasible = not is_feasible and 0 < self._merit.infeasibility(values) < 10 * self.radius
        return LEAST_RADIUS if is_nearly_feasible else self._minima.step_tol

    def _try_step(self, forecast: Forecast) -> None:
        view, history, x = self.view, self._history, forecast.proposal.x
        length = self._last_length = forecast.proposal.step.length
        points = [x]
        if history.box.jobs > 1:
            distance = max(COMPANION_DISTANCE * length, 0.01 * self.radius)
            points += companions(view, self._free, x, distance, history.box.jobs - 1, points)
        trial = history.evaluate(points)[0]
        share = forecast.share_achieved(trial)

        if share >= GOOD:
            self.radius = min(max(0.7 * self.radius, 2 * length), GREATEST_RADIUS)
        elif share >= FAIR:
            self.radius = max(self.radius / 2, length)
        elif view.breaches(trial) - (not trial.has_f) > view.breaches(self.centre):
            # A point beyond a wall tells one bit, and turning the wall takes about n of them.
            self.radius = min(self.radius, 2 * length) * 0.7 ** (1 / len(x) if view.wall_count else 1)
        else:
            self._probe_noise(length)
            self.radius = max(length / 2, self.radius / 10)
            self._mending = Mending(1, SUSPECT) if len(points) == 1 else None

        if self._integer_tries and (view.radius * view.scale)[history.integer].min() < 1.5:
            self._integer_tries -= 1
        if share > ACCEPTABLE:
            self._move_to(trial)
            if forecast.promise > PROGRESS * forecast.noise:
                self._noisy_steps = 0

    def _probe_noise(self, length: float) -> None:
        """Look for noise once. Measure known noise again as the radius falls, since it may depend on the place."""
        noise = self._noise
        is_first_due = not noise.is_probed and length < PROBE_LENGTH
        if is_first_due or (noise.is_random.any() and self.radius < 0.3 * self._probed_radius):
            self._probed_radius = self.radius
            noise.probe(self.centre)

    def _close_in(self, length: float) -> None:
        """The models see no way down. Check them, and only then shrink the radius."""
        view, history = self.view, self._history
        if not self._noise.is_probed:
            self._noise.probe(self.centre)
        elif self._integer_tries:
            self._integer_tries -= 1
            points = companions(
                view, self._free, self.centre.x, 1.5 * self.radius, history.filling_jobs(2), []
            )
            self._move_to_best(history.evaluate(points))
        elif not self._has_checked and mending_points(view, self._free, 1, UNSURE):
            self._mending = Mending(len(self._free), UNSURE)
            self._has_checked = True
        else:
            self.radius *= 0.03 if length < self.radius / 10 else 0.5
            self._has_checked = False

    def _average(self, forecast: Forecast) -> None:
        """The promised fall is lost in the noise. Follow the models, and gather points to average over."""
        view, history, x = self.view, self._history, forecast.proposal.x
        self._noisy_steps += 1
        is_random = bool(self._noise.is_random.any())
        points = [x]
        if is_random and history.box.rng.random() < 0.5:
            points.append(self._noise.twin_of(x))
        count = history.filling_jobs(len(points) + max(2, len(x) // 2 + 1)) - len(points)
        around = companions(view, self._free, x, self.radius, count, points)
        trial, *others = history.evaluate(points + around, anew=is_random)
        if len(points) > 1:
            self._noise.learn(trial, others.pop(0))

        misfit = np.inf
        if forecast.is_no_worse(trial):
            self._move_to(trial)
            misfit = forecast.misfit(others or [trial])
        if misfit > GREATEST_MISFIT:
            self.radius *= 0.7
        elif misfit < LEAST_MISFIT:
            self.radius = min(1.5 * self.radius, 2.0)
            if self.radius < 0.3:
                self._noisy_steps -= 0.5  # a wider region may yet show a slope
