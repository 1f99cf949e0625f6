"""Poll directions. Each is a row of whole numbers; a step is the mesh size times a direction."""

from math import isqrt
from typing import Protocol

import numpy as np

from dfobench.core.problem import Array

# At this level the mesh size, 4^-26, reaches the rounding error of 1.
FINEST_LEVEL = 26


class Directions(Protocol):
    coarsest_level: int

    def mesh_size(self, level: int) -> float: ...

    def primary(self, level: int) -> Array:
        """A positive spanning set."""

    def secondary(self, level: int) -> Array:
        """One direction, for the other frame centre. Called after `primary`."""

    def succeeded(self, direction: Array) -> None: ...


class LowerTriangular:
    """LTMADS, section 4.1 of Audet and Dennis (2006)."""

    coarsest_level = 0

    def __init__(self, n: int, rng: np.random.Generator, maximal: bool) -> None:
        self._n, self._rng, self._maximal = n, rng, maximal
        self._leading: dict[int, tuple[int, Array]] = {}

    def mesh_size(self, level: int) -> float:
        return 4.0**-level

    def primary(self, level: int) -> Array:
        n, m, rng = self._n, 2**level, self._rng
        index, b = self._b(level)
        triangle = np.tril(rng.integers(1 - m, m, (n - 1, n - 1)), -1) + np.diag(
            m * (2 * rng.integers(2, size=n - 1) - 1)
        )
        columns = np.column_stack([np.insert(rng.permutation(triangle), index, 0, axis=0), b])
        basis = rng.permutation(columns.T)
        return np.vstack([basis, -basis if self._maximal else -basis.sum(axis=0)])

    def secondary(self, level: int) -> Array:
        return -self._b(level)[1]

    def succeeded(self, direction: Array) -> None:
        pass

    def _b(self, level: int) -> tuple[int, Array]:
        """b(l) is drawn once for each level: the proof that the directions are dense rests on that."""
        if level not in self._leading:
            m, index = 2**level, int(self._rng.integers(self._n))
            b = self._rng.integers(1 - m, m, self._n).astype(float)
            b[index] = m * self._rng.choice((-1, 1))
            self._leading[level] = index, b
        return self._leading[level]


class Orthogonal:
    """OrthoMADS (Abramson, Audet, Dennis and Le Digabel 2009): Householder bases from the Halton sequence."""

    coarsest_level = -FINEST_LEVEL

    def __init__(self, n: int) -> None:
        self._primes = _primes(n)
        self._finest, self._largest_index = 0, int(self._primes[-1])
        self._unit = np.zeros(n)

    def mesh_size(self, level: int) -> float:
        return min(1.0, 4.0**-level)

    def primary(self, level: int) -> Array:
        index = int(self._primes[-1]) + level if level >= self._finest else self._largest_index + 1
        self._finest, self._largest_index = max(level, self._finest), max(index, self._largest_index)
        w = 2 * _halton(index, self._primes) - 1
        self._unit = w / np.linalg.norm(w)
        q = _rounded(self._unit, 2.0 ** abs(level))
        basis = (q @ q) * np.eye(len(q)) - 2 * np.outer(q, q)
        return np.vstack([basis, -basis])

    def secondary(self, level: int) -> Array:
        return -_rounded(self._unit, 4.0 ** abs(level))

    def succeeded(self, direction: Array) -> None:
        pass


class Coordinate:
    """GPS: the 2n directions along the axes, the last successful one first."""

    coarsest_level = -1000

    def __init__(self, n: int) -> None:
        self._directions = np.vstack([np.eye(n), -np.eye(n)])

    def mesh_size(self, level: int) -> float:
        return 2.0**-level

    def primary(self, level: int) -> Array:
        return self._directions

    def secondary(self, level: int) -> Array:
        return -self._directions[0]

    def succeeded(self, direction: Array) -> None:
        others = (self._directions != direction).any(axis=1)
        self._directions = np.vstack([direction, self._directions[others]])


def _rounded(unit: Array, squared_length: float) -> Array:
    """round(a unit) for the largest a that keeps its squared length within the limit; never zero."""
    low, high = 0.0, squared_length**0.5 + len(unit) ** 0.5
    for _ in range(45):
        middle = (low + high) / 2
        q = np.round(middle * unit)
        low, high = (middle, high) if q @ q <= squared_length else (low, middle)
    q = np.round(low * unit)
    if not q.any():  # the largest entries tie
        largest = np.abs(unit).argmax()
        q[largest] = np.sign(unit[largest])
    return q


def _halton(index: int, primes: Array) -> Array:
    point, weight, rest = np.zeros(len(primes)), 1 / primes, np.full(len(primes), float(index))
    while rest.any():
        rest, digits = np.divmod(rest, primes)
        point, weight = point + digits * weight, weight / primes
    return point


def _primes(count: int) -> Array:
    candidates = (k for k in range(2, 20 * count + 2) if all(k % d for d in range(2, isqrt(k) + 1)))
    return np.fromiter(candidates, float, count)
