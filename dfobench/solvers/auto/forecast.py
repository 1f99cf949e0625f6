"""What a proposal promises, and how much of that came true."""

import numpy as np

from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.merit import Merit
from dfobench.solvers.auto.proposal import Proposal

# A difference is told from noise if it is this many standard deviations.
SIGNIFICANT = 2.0
# The Lagrangian may judge a step whose constraints miss by less than this share of its length.
NEAR_MISS = 0.1


class Forecast:
    """Sets the merit's penalty to suit the proposal.

    `merit_now` is the merit at the view's centre, `promise` the fall that the models expect, and `noise` the
    standard deviation of one evaluation's merit.
    """

    def __init__(self, view: LocalView, merit: Merit, proposal: Proposal) -> None:
        self._view = view
        self._merit = merit
        self.proposal = proposal
        multipliers = proposal.step.multipliers[view.wall_count :]
        slope = float(np.linalg.norm(view.model.gradient))
        self.promise = merit.fall(view.values, proposal.expected, multipliers, slope)
        self.merit_now = merit(view.values)
        self._binding = (multipliers != 0) | (view.values[1:] > -SIGNIFICANT * view.deviations[1:])
        self._binding[view.history.mi :] = True
        self.noise = merit.error(view.deviations, self._binding) if view.deviations.any() else 0.0

    @property
    def is_worth_trying(self) -> bool:
        """Whether an evaluation could show the promised fall, above noise and rounding."""
        least_fall = max(SIGNIFICANT * self.noise, 1e-15 * abs(self.merit_now))
        return self.proposal.is_escape or (self.promise > least_fall and self.proposal.step.length > 0)

    def share_achieved(self, trial: Sample) -> float:
        """The fall in merit over the promise. Noise is added to both, so that it cannot decide."""
        view = self._view
        more_breaches = view.breaches(trial) - view.breaches(view.centre)
        if more_breaches:
            return -np.inf if more_breaches > 0 else 1.0
        fall = self.merit_now - self._merit(trial.values)
        share = (fall + self.noise) / (max(self.promise, 1e-300) + self.noise)
        return max(share, self._lagrangian_share(trial)) if trial.has_f and not self.noise else share

    def is_no_worse(self, trial: Sample) -> bool:
        """Whether noise could explain any rise in merit."""
        keeps_inside = self._view.breaches(trial) <= self._view.breaches(self._view.centre)
        return keeps_inside and self._merit(trial.values) < self.merit_now + 3 * self.noise

    def misfit(self, samples: list[Sample]) -> float:
        """The models' errors at these new points, in standard deviations of the noise."""
        view = self._view
        errors = np.nan_to_num([sample.values - view.predict(view.step_to(sample.x)) for sample in samples])
        return self._merit.error(np.sqrt((errors**2).mean(axis=0)), self._binding) / self.noise

    def _lagrangian_share(self, trial: Sample) -> float:
        """The Lagrangian forgives a small miss of curved constraints, which the next step mends at no cost.

        The merit would reject such steps and crawl: the Maratos effect.
        """
        view, proposal = self._view, self.proposal
        factors = np.concatenate([[1.0], proposal.multipliers])
        promise = factors @ (view.values - proposal.expected)
        misses = view.weights * np.abs(trial.values - proposal.expected)[1:]
        worst_miss = misses[self._binding | (trial.values[1:] > 0)].max(initial=0.0)
        if promise > 0 and worst_miss < NEAR_MISS * proposal.step.length:
            return float(factors @ (view.values - trial.values) / promise)
        return -np.inf
