"""The count of a run's evaluations, and those worth keeping."""

from array import array
from collections.abc import Sequence
from math import inf

import numpy as np

from dfobench.core.problem import Array
from dfobench.core.staircase import Staircase

FAILURE_WORDING = "failed evaluations, the first: "


class Recorder:
    """Keeps a row (index, f, violation, x) for each evaluation that no earlier one matches or beats."""

    def __init__(self, n: int, trace: bool = False) -> None:
        self.n = n
        self.trace = trace
        self.count = 0
        self.failures = 0
        self.first_failure = ""
        self._rows = array("d")
        self._staircase = Staircase[None]()
        self._screen, self._unscreened = (np.empty(0), np.array([inf])), 0
        self.iterates: list[tuple[int, float, float]] = []

    def charge(self, evaluations: int) -> None:
        self.count += evaluations

    def add(self, index: int, f: float, violation: float, x: Sequence[float]) -> None:
        if self.trace or self._staircase.add(violation, f, None):
            self.keep([index, f, violation, *x])

    def add_many(self, first: int, f: Array, violations: Array, points: Array) -> None:
        """As `add` for each row in turn, the first of them being evaluation number `first`."""
        rows = np.arange(len(f))
        if not self.trace:
            # An older copy of the staircase screens out most rows: what was beaten stays beaten.
            if self._unscreened > len(self._staircase.values) // 16:
                self._screen = np.array(self._staircase.violations), np.array([inf, *self._staircase.values])
                self._unscreened = 0
            rows = rows[f < self._screen[1][self._screen[0].searchsorted(violations, "right")]]
            self._unscreened += len(rows)
        for row, value, violation, x in zip(
            *(a.tolist() for a in (rows, f[rows], violations[rows], points[rows])), strict=True
        ):
            self.add(first + row, value, violation, x)

    def fail(self, index: int, x: Sequence[float], cause: str) -> None:
        self.failures += 1
        self.first_failure = self.first_failure or cause
        if self.trace:
            self.keep([index, inf, inf, *x])

    def failure_note(self) -> str:
        return f"{self.failures} {FAILURE_WORDING}{self.first_failure}" if self.failures else ""

    def keep(self, row: list[float]) -> None:
        self._rows.fromlist(row)

    def rows(self) -> Array:
        return np.array(self._rows, dtype=float).reshape(-1, 3 + self.n)
