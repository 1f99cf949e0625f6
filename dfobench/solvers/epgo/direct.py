"""DIRECT (Jones, Perttunen and Stuckman 1993), on a partition that can be continued and revalued."""

from collections import defaultdict
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

import numpy as np
from numpy.typing import NDArray

from dfobench.core.problem import Array

Indexes = NDArray[np.intp]
TIE = 1e-13
MOST_TIES = 1000
# A side of 3^-32 is near the rounding error of its coordinate.
MOST_TRISECTIONS = 32


class Direct:
    """`sample(points)` evaluates rows of points and returns a handle for each; `value(handles)` gives P.

    A cell is its centre in the unit cube and the number of trisections of each side. Their sum is its size
    class, exactly, and each class is a heap of (P, cell).
    """

    def __init__(
        self,
        sample: Callable[[Array], Indexes],
        value: Callable[[Indexes], Array],
        lower: Array,
        upper: Array,
    ) -> None:
        self._sample, self._value = sample, value
        self._lower, self._upper, self._width = lower, upper, upper - lower
        n = len(lower)
        self.count = 1
        self._centres = np.full((1, n), 0.5)
        self._levels = np.zeros((1, n), np.int8)
        self._handles = sample(self._point(self._centres))
        full, extra = np.divmod(np.arange(n * (MOST_TRISECTIONS + 1) + 1), n)
        self._half_diagonals = (0.5 * 3.0**-full * np.sqrt(n - extra + extra / 9)).tolist()
        self.revalue()

    def revalue(self) -> None:
        """Rebuild the heaps, after P has changed."""
        values = self._value(self._handles[: self.count])
        sizes = self._levels[: self.count].sum(axis=1)
        order = np.lexsort((values, sizes))  # a sorted list is a heap
        self._heaps: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for cells in np.split(order, np.flatnonzero(np.diff(sizes[order])) + 1):
            self._heaps[int(sizes[cells[0]])] = list(zip(values[cells].tolist(), cells.tolist(), strict=True))
        self.least, self._best, self._largest = inf, 0, -inf
        self._note(values, 0)

    def best(self) -> tuple[Array, float]:
        """The best centre, and the half diagonal of its cell in the unit cube."""
        size = int(self._levels[self._best].sum())
        return self._point(self._centres[self._best]), self._half_diagonals[size]

    def leaders(self) -> list[Array]:
        """The best centre of each size class, the largest cells first."""
        cells = [heap[0][1] for _, heap in sorted(self._heaps.items()) if heap and heap[0][0] < inf]
        return list(self._point(self._centres[cells]))

    def grow(self, cells: int, least_size: float = 0.0) -> None:
        """Iterate until there are this many more cells, or the best one is smaller than `least_size`."""
        enough = self.count + cells
        while self.count < enough and self.iterate():
            if least_size and self.best()[1] < least_size:
                return

    def iterate(self) -> bool:
        """Divide the potentially optimal cells. False if no cell can be divided any more."""
        cells: list[tuple[float, int]] = []
        for size in self._potentially_optimal():
            heap = self._heaps[size]
            limit, stop = heap[0][0] + TIE, len(cells) + MOST_TIES
            while heap and heap[0][0] <= limit and len(cells) < stop:
                cells.append(heappop(heap))
        if cells:
            values, indexes = zip(*cells, strict=True)
            self._divide(np.array(indexes), values)
        return bool(cells)

    def _point(self, centres: Array) -> Array:
        return np.minimum(self._lower + self._width * centres, self._upper)  # rounding can pass the bound

    def _potentially_optimal(self) -> list[int]:
        """The size classes on the lower convex hull of (half diagonal, P) that promise enough decrease."""
        hull: list[tuple[float, float, int]] = []  # from the largest cells down, with falling values
        undefined = self._largest if self._largest > -inf else 0.0
        finest = MOST_TRISECTIONS * len(self._lower)
        for size in sorted(self._heaps):
            heap = self._heaps[size]
            if not heap or size >= finest or (hull and heap[0][0] >= hull[-1][1]):
                continue
            value, d = heap[0][0], self._half_diagonals[size]
            if value == inf:
                value = undefined
            while len(hull) > 1:
                d2, value2, _ = hull[-2]
                d1, value1, _ = hull[-1]
                if (value1 - value) * (d2 - d) <= (value2 - value) * (d1 - d):
                    break
                hull.pop()
            hull.append((d, value, size))
        target = self.least - 1e-4 * max(abs(self.least), 1e-6)
        return [size for *_, size in hull[:1]] + [
            size
            for (d2, value2, _), (d, value, size) in zip(hull, hull[1:], strict=False)  # noqa: RUF007
            if value - (value2 - value) / (d2 - d) * d <= target
        ]

    def _divide(self, cells: Indexes, cell_values: tuple[float, ...]) -> None:
        """Sample each longest side at a third either way, and trisect along the better sides first."""
        levels = self._levels[cells]
        coarsest = levels.min(axis=1)
        longest = levels == coarsest[:, None]
        owners, sides = np.nonzero(longest)
        pairs = np.arange(len(owners))
        centres = self._centres[cells[owners].repeat(2)]
        third = 3.0 ** -(coarsest[owners] + 1.0)
        centres[0::2][pairs, sides] += third
        centres[1::2][pairs, sides] -= third
        handles = self._sample(self._point(centres))
        values = self._value(handles)

        # A side's two cells are cut along that side and along all that come before it.
        turns = np.full(levels.shape, len(pairs))
        order = np.lexsort((np.minimum(values[0::2], values[1::2]), owners))
        turns[owners[order], sides[order]] = pairs
        children = (levels[owners] + (turns[owners] <= turns[owners, sides, None])).repeat(2, axis=0)
        self._levels[cells] = levels = levels + longest
        first = self._append(centres, children, handles)
        self._note(values, first)
        heaps = self._heaps
        sizes = np.concatenate([levels, children]).sum(axis=1).tolist()
        entries = zip(
            [*cell_values, *values.tolist()], [*cells.tolist(), *range(first, self.count)], strict=True
        )
        for size, entry in zip(sizes, entries, strict=True):
            heappush(heaps[size], entry)

    def _append(self, centres: Array, levels: NDArray[np.int8], handles: Indexes) -> int:
        first, self.count = self.count, self.count + len(handles)
        if self.count > len(self._handles):
            self._centres, self._levels, self._handles = (
                np.resize(array, (2 * self.count, *array.shape[1:]))
                for array in (self._centres, self._levels, self._handles)
            )
        new = slice(first, self.count)
        self._centres[new], self._levels[new], self._handles[new] = centres, levels, handles
        return first

    def _note(self, values: Array, first: int) -> None:
        best = int(values.argmin())
        if values[best] < self.least:
            self.least, self._best = float(values[best]), first + best
        self._largest = float(values.max(initial=self._largest, where=values < inf))
