"""The succession of local searches, and when to stop."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count, cycle

import numpy as np

from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.minima import Minima
from dfobench.solvers.auto.model_search import Ending, ModelSearch
from dfobench.solvers.auto.quasi_newton import QuasiNewtonSearch
from dfobench.solvers.auto.starts import Start, far_start, hop_start, neighbour_start
from dfobench.solvers.auto.trend import Trend
from dfobench.solvers.auto.walls import yes_no_constraints

FIRST_RADIUS = 1.0
# A model search is reviewed after this many times n + 1 evaluations.
REVIEW = 25
# Once a feasible point is known, a search that is still infeasible ends at this review.
INFEASIBLE_REVIEWS = 2
# At a kink, where the models cannot do better, a quasi-Newton search gets this many.
KINK_REVIEW = 200
# A quasi-Newton search starts this far from the kink, where no gradient exists.
STEP_OFF_KINK = 0.03
# A noisy run keeps this share of its budget for the final search.
FINAL_SHARE = 0.25
# A change of less than this share of |f|, or of the violation, is no progress of the run.
MATERIAL_GAIN = 1e-4
# Further search is unlikely to pay after this many fruitless ones, and 2 more for each level of minimum found.
PATIENCE, PATIENCE_IF_INFEASIBLE, GREATEST_PATIENCE = 5, 20, 40
MOST_IDLE_TURNS = 100
# A point that no search has reached, and is lower by this share of |f|, is the next start.
OVERLOOKED_GAIN = 0.01

StartRule = Callable[[Minima], Start | None]


class Multistart:
    """Searches from x0, and then from each kind of start in turn. BudgetSpent passes through."""

    def __init__(self, minima: Minima) -> None:
        self.minima = minima
        self._history, self._noise = minima.history, minima.noise
        self._search: ModelSearch | None = None
        self._has_kinks = False
        self._overlooked: Sample | None = None
        self._final_search: ModelSearch | None = None

    def run(self, stop_early: bool) -> None:
        history = self._history
        # A model that breaks down costs one start, and not the run.
        with suppress(np.linalg.LinAlgError):
            self._search_from(Start(history.at(history.box.x0), FIRST_RADIUS), quasi_newton_first=False)
        rules: list[StartRule] = [far_start, Trend(), hop_start]
        if history.integer.any():
            rules = [rule for other in rules for rule in (neighbour_start, other)]

        idle_turns = 0
        for turn, rule in enumerate(cycle(rules)):
            is_time_to_average = (
                self._noise.is_random.any() and history.left < FINAL_SHARE * history.box.budget
            )
            if is_time_to_average or idle_turns >= MOST_IDLE_TURNS or (stop_early and self._is_settled()):
                break
            left = history.left
            with suppress(np.linalg.LinAlgError):
                if start := self._overlooked_start() or rule(self.minima):
                    is_odd_round = turn // len(rules) % 2 == 1
                    self._search_from(start, quasi_newton_first=self._has_kinks and is_odd_round)
            idle_turns = idle_turns + 1 if history.left == left else 0
        if self._noise.is_random.any():
            with suppress(np.linalg.LinAlgError):
                self._average(REVIEW * (history.box.n + 1) if stop_early else history.left)

    def answer(self) -> Sample | None:
        """The best point seen. Under noise that would be the luckiest draw, so it is the best by the models."""
        if not self._noise.is_random.any():
            return self._history.best
        with suppress(np.linalg.LinAlgError):
            if self._final_search and self._confirms(self._final_search.estimate):
                # Its last iterates are equally good. One whose own draw was feasible is easier to trust.
                iterates = self._final_search.iterates
                feasible = [iterate for iterate in iterates if self._history.rank(iterate)[0] == 0]
                return (feasible or iterates)[-1]
            if self._search:
                self.minima.offer(self._search.estimate)
        return self.minima.best

    def _overlooked_start(self) -> Start | None:
        """The best point seen, if it was only sampled for a model and is well below every search's ending."""
        seen, reached = self._history.best, self.minima.best
        if seen is None or reached is None or seen is self._overlooked or self._noise.is_random.any():
            return None
        if self._history.rank(seen)[0] > 0 or not self._gains(reached, seen, OVERLOOKED_GAIN):
            return None
        self._overlooked = seen
        return Start(seen, FIRST_RADIUS / 10)

    def _confirms(self, estimate: Sample) -> bool:
        """Whether the final search ended no worse than it began, but for noise and its margins."""
        assert self.minima.best
        (violation, f), (first_violation, first_f) = map(self.minima.rank, (estimate, self.minima.best))
        allowance = 10 * self._noise.at(estimate.values)[0] + 0.1 * abs(first_f)
        return bool(violation <= 2 * first_violation and (first_violation > 0 or f <= first_f + allowance))

    def _search_from(self, start: Start, quasi_newton_first: bool) -> None:
        minima, sample, radius = self.minima, start.sample, start.radius
        if sample.failed:
            return
        earlier_best = minima.best
        if quasi_newton_first and self._has_gradients():
            sample, radius = QuasiNewtonSearch(minima, sample).run(KINK_REVIEW * (len(sample.x) + 1)), 0.01
        if not quasi_newton_first or minima.improves(sample):
            free = ~(self._history.integer & start.holds_integers)
            self._search = ModelSearch(minima, sample, radius, free)
            ending = self._descend(self._search)
            minima.offer(self._search.estimate, is_minimum=ending is not Ending.KNOWN)
            self._search = None
        assert minima.best
        is_fruitful = earlier_best is None or self._gains(earlier_best, minima.best, MATERIAL_GAIN)
        minima.fruitless_searches = 0 if is_fruitful else minima.fruitless_searches + 1

    def _descend(self, search: ModelSearch) -> Ending:
        """Run the search for as long as it gains. Where it is slow or at a kink, quasi-Newton steps help it on."""
        minima = self.minima
        for review in count(1):
            before = search.estimate
            ending = search.run(REVIEW * (len(before.x) + 1))
            if not self._noise.is_probed:
                self._noise.probe(search.centre)
            if ending not in (Ending.KINK, Ending.SLOW):
                return ending
            if self._has_gradients() and (self._has_kinks or minima.improves(search.centre)):
                self._help_on(search, ending)
            after = search.estimate
            if minima.rank(after)[0] > 0:
                is_promising = minima.to_beat == np.inf or review < INFEASIBLE_REVIEWS
            else:
                is_promising = (
                    before.f - after.f > 0.3 * (after.f - minima.to_beat) or minima.rank(before)[0] > 0
                )
            if not (is_promising and self._gains(before, after, 1e-6)):
                break
        return ending

    def _help_on(self, search: ModelSearch, ending: Ending) -> None:
        history, stuck = self._history, search.centre
        offset = STEP_OFF_KINK * search.view.scale * history.box.rng.standard_normal(len(stuck.x))
        start = history.at(history.allowed(stuck.x + offset * ~history.integer))
        review = KINK_REVIEW if ending is Ending.KINK or self._has_kinks else REVIEW
        found = QuasiNewtonSearch(self.minima, start).run(review * (len(stuck.x) + 1))
        if history.rank(found) < history.rank(stuck):
            search.resume_from(found)
            self._has_kinks |= ending is Ending.KINK and self._gains(stuck, found, 0.01)

    def _has_gradients(self) -> bool:
        """Whether finite differences mean anything."""
        history = self._history
        says_no = (history.values[:, 1:] > 0).any(axis=0) & yes_no_constraints(history)
        return not (self._noise.is_present or history.integer.all() or says_no.any())

    def _gains(self, before: Sample, after: Sample, share: float) -> bool:
        """Whether the violation has fallen by a tenth or, among feasible points, f by this share."""
        old_violation, old_f = self.minima.rank(before)
        violation, f = self.minima.rank(after)
        if old_violation > 0 or violation > 0:
            return violation < 0.9 * old_violation
        return bool(old_f - f > share * abs(f) + 2 * self._noise.at(after.values)[0])

    def _is_settled(self) -> bool:
        values = np.array([minimum.f for minimum in self.minima.found])
        if not len(values):
            return self.minima.fruitless_searches >= PATIENCE_IF_INFEASIBLE
        noise = self._noise.at(self.minima.found[0].values)[0]
        levels = 1 + int((np.diff(values) > 0.01 * np.maximum(np.abs(values[1:]), 0.01) + 2 * noise).sum())
        return self.minima.fruitless_searches >= min(PATIENCE + 2 * levels, GREATEST_PATIENCE)

    def _average(self, evaluations: int) -> None:
        """Spend these evaluations around the best point, to find it more exactly."""
        history, best = self._history, self.minima.best
        if best is None:
            return
        alone = Minima(history, self._noise, self.minima.step_tol)
        (start,) = history.evaluate([best.x], anew=True)
        if not start.failed:
            self._final_search = ModelSearch(alone, start, 0.1, np.ones(len(best.x), bool), final=True)
            self._final_search.run(evaluations)
