"""How far the values can be trusted: random noise, and the rounding of values that were printed."""

from collections import deque
from decimal import Decimal

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History, Sample

# A twin lies this near to its point, in each variable's unit. No smooth function tells them apart.
TWIN_DISTANCE = 1e-11
# Twins show noise if they differ by more than these shares of the slope and of the value. The slope is taken
# over at least this distance, lest noise make it.
LEAST_NOISE = 1e-7
ROUNDING = 1e-10
SLOPE_DISTANCE = 1e-3
TWINS_KEPT = 30
GREATEST_RELATIVE_NOISE = 0.3
# Values with so few significant digits were rounded. With fewer still they are more likely counts.
ROUNDED_DIGITS = range(3, 12)
SINGLE_PRECISION_DIGITS = 7
VALUES_READ = 30


class Noise:
    """Estimates the standard deviation of each of (f, g, h), from pairs of evaluations at almost one point."""

    def __init__(self, history: History) -> None:
        self._history = history
        count = history.values.shape[1]
        self.is_probed = False
        self.is_random = np.zeros(count, bool)
        self._twins: deque[tuple[Array, Array]] = deque(maxlen=TWINS_KEPT)  # (size, deviation)
        self._absolute = np.zeros(count)
        self._relative = np.zeros(count)
        self._digits = np.full(count, np.inf)
        self._finest_place = np.zeros(count)

    @property
    def is_present(self) -> bool:
        return bool(self.is_random.any() or np.isfinite(self._digits).any())

    def at(self, values: Array) -> Array:
        """The standard deviations (1 + m,) of values of this size."""
        sizes = np.nan_to_num(np.abs(values))
        last_place = 10.0 ** (np.floor(np.log10(sizes + 1e-300)) + 1 - self._digits)
        rounding = np.maximum(last_place, self._finest_place) / np.sqrt(12)
        deviations: Array = np.maximum(self._absolute + self._relative * sizes, rounding)
        return deviations

    def twin_of(self, x: Array) -> Array:
        """A point next to x. At x itself, noise that is a function of x would not show."""
        history = self._history
        shift = TWIN_DISTANCE * history.unit(x) * history.box.rng.uniform(0.5, 1.0, len(x))
        return history.allowed(np.where(x + 2 * shift < history.upper, x + shift, x - shift))

    def probe(self, sample: Sample) -> None:
        """Spend an evaluation on a twin of the sample, and a second one before believing in noise."""
        history = self._history
        (twin,) = history.evaluate([self.twin_of(sample.x)], anew=True, pooled=self.is_present)
        if not self.is_probed:
            self.is_probed = True
            self._read_digits(sample, twin)
        least = self._least_difference(sample)
        if ((np.abs(twin.values - sample.values) > least) & ~self.is_random).any():
            # A steep function changes by as much again, and noise does not.
            (beyond,) = history.evaluate([history.allowed(2 * twin.x - sample.x)], anew=True)
            self.is_random |= np.abs(beyond.values - 2 * twin.values + sample.values) > least
            self.learn(twin, beyond)
        self.learn(sample, twin)

    def learn(self, sample: Sample, twin: Sample) -> None:
        """Take in a pair of twins. A difference that the slope could explain says nothing of the noise."""
        if self.is_random.any():
            differences = np.abs(twin.values - sample.values)
            deviations = np.where(
                differences > self._least_difference(sample), differences / np.sqrt(2), np.nan
            )
            self._twins.append((np.abs(twin.values + sample.values) / 2 + 1e-300, deviations))
            self._fit_law()

    def _least_difference(self, sample: Sample) -> Array:
        """The least difference (1 + m,) between twins that is noise, from the slopes to some points around."""
        history = self._history
        distances = np.abs((history.points - sample.x) / history.unit(sample.x)).max(axis=1)
        rows = np.flatnonzero(distances > SLOPE_DISTANCE)
        rows = rows[np.argsort(distances[rows])[: 2 * len(sample.x) + 2]]
        slopes = np.abs(history.values[rows] - sample.values) / distances[rows, None]
        least: Array = LEAST_NOISE * np.fmax.reduce(slopes, initial=0.0) + ROUNDING * np.abs(sample.values)
        return least

    def _fit_law(self) -> None:
        """The noise is constant or in proportion to the value, whichever makes the twins likelier."""
        sizes, deviations = np.array(self._twins).transpose(1, 0, 2)
        is_told = ~np.isnan(deviations)
        counts = is_told.sum(axis=0)

        def mean(terms: Array) -> Array:
            means: Array = terms.sum(axis=0, where=is_told) / np.maximum(counts, 1)
            return means

        absolute = np.sqrt(mean(deviations**2))
        relative = np.sqrt(mean(np.minimum(deviations / sizes, 1e3) ** 2))
        # Twins of one size cannot tell. The guess is then the hopeful one, as too high an estimate ends a search.
        typical_size = np.exp(mean(np.log(sizes)))
        is_relative = (relative < GREATEST_RELATIVE_NOISE) & (relative * typical_size < 1.1 * absolute)
        self._absolute = np.where(self.is_random & ~is_relative, absolute, 0.0)
        self._relative = np.where(self.is_random & is_relative, relative, 0.0)

    def _read_digits(self, sample: Sample, twin: Sample) -> None:
        """Find the outputs that were printed with few digits, or computed in single precision.

        An exact function has short values too, at round points or as integers change. So an output must
        be the same at the twin, and only the points that share its integer variables are read.
        """
        history = self._history
        has_same_integers = (history.points == twin.x)[:, history.integer].all(axis=1)
        latest = history.values[has_same_integers & (history.ages < VALUES_READ)]
        for column, values in enumerate(latest.T):
            distinct = np.unique(values[np.isfinite(values) & (values != 0)])
            if len(distinct) < 3 or twin.values[column] != sample.values[column]:
                continue
            decimals = [Decimal(repr(value)).normalize().as_tuple() for value in distinct.tolist()]
            digits = max(len(decimal.digits) for decimal in decimals)
            if digits in ROUNDED_DIGITS:
                self._digits[column] = digits
                self._finest_place[column] = 10.0 ** min(int(decimal.exponent) for decimal in decimals)
            elif digits > ROUNDED_DIGITS[-1] and (distinct.astype(np.float32) == distinct).all():
                self._digits[column] = SINGLE_PRECISION_DIGITS
