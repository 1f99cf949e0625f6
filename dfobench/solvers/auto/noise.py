"""How far the values can be trusted: random noise, and the rounding of values that were printed."""

from collections import deque
from decimal import Decimal

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import History, Sample

# A twin lies this near to its point, in each variable's unit. No smooth function tells them apart.
TWIN_DISTANCE = 1e-11
# Twins that differ by more than this share of a function's variation show noise.
LEAST_NOISE = 1e-7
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
        return history.allowed(np.where(x + shift < history.upper, x + shift, x - shift))

    def probe(self, sample: Sample, variations: Array) -> None:
        """Spend one evaluation on a twin of the sample."""
        (twin,) = self._history.evaluate([self.twin_of(sample.x)], anew=True, pooled=self.is_present)
        self.learn(sample, twin, variations)

    def learn(self, sample: Sample, twin: Sample, variations: Array) -> None:
        """Take in a pair of twins. `variations` (1 + m,) are the changes of the functions over a unit step."""
        if not self.is_probed:
            self._read_digits()
        self.is_probed = True
        deviations = np.abs(twin.values - sample.values) / np.sqrt(2)
        sizes = np.abs(twin.values + sample.values) / 2
        self.is_random |= deviations > LEAST_NOISE * variations + 1e-13 * sizes
        if np.isfinite(deviations).all() and self.is_random.any():
            self._twins.append((sizes, deviations))
            self._fit_law()

    def _fit_law(self) -> None:
        """The noise is constant or in proportion to the value, whichever makes the twins likelier."""
        sizes, deviations = np.array(self._twins).transpose(1, 0, 2)
        sizes = sizes + 1e-300
        absolute = np.sqrt((deviations**2).mean(axis=0))
        relative = np.sqrt((np.minimum(deviations / sizes, 1e3) ** 2).mean(axis=0))
        is_relative = relative < GREATEST_RELATIVE_NOISE
        # One pair cannot tell. The guess is then the hopeful one, since too high an estimate would end a search.
        if len(sizes) > 1:
            typical_size = np.exp(np.log(sizes).mean(axis=0))
            is_relative &= relative * typical_size < 0.9 * absolute
        self._absolute = np.where(self.is_random & ~is_relative, absolute, 0.0)
        self._relative = np.where(self.is_random & is_relative, relative, 0.0)

    def _read_digits(self) -> None:
        """Find the outputs that were printed with few digits, or computed in single precision."""
        history = self._history
        if history.integer.all():
            return
        latest = history.values[history.ages < VALUES_READ]
        for column, values in enumerate(latest.T):
            distinct = np.unique(values[np.isfinite(values) & (values != 0)])
            if len(distinct) < 3:
                continue
            decimals = [Decimal(repr(value)).normalize().as_tuple() for value in distinct.tolist()]
            digits = max(len(decimal.digits) for decimal in decimals)
            if digits in ROUNDED_DIGITS:
                self._digits[column] = digits
                self._finest_place[column] = 10.0 ** min(int(decimal.exponent) for decimal in decimals)
            elif digits > ROUNDED_DIGITS[-1] and (distinct.astype(np.float32) == distinct).all():
                self._digits[column] = SINGLE_PRECISION_DIGITS
