"""A problem: min f(x) subject to g(x) <= 0, h(x) = 0 and lower <= x <= upper."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from math import inf, isfinite
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from dfobench.core.errors import InputError

Array = NDArray[np.float64]
Values = tuple[float, Sequence[float], Sequence[float]]


class EvaluationFailed(Exception):
    """Raised by a problem's function to fail one evaluation with a plain reason."""


class CodeInUse(Protocol):
    """A user's code or program, watched for the files that it uses."""

    def edited(self) -> list[str]:
        """The files of which it has used another version than was planned."""

    def dependencies(self) -> dict[str, str]:
        """A hash of each thing that it has used beyond those that make its fingerprint."""


@dataclass(eq=False)
class LoadedProblem:
    """A problem in the one form that runs use, whatever its source. `dfobench.Problem` is how a user states one.

    `function(x)` takes an array and returns (f, g, h), with `mi` values in g and `me` in h.

    The start is projected on the bounds. The bounds and the start of each variable that `integer` indexes are
    made whole, and `evaluate` must be given a `rounded` point. `fingerprint` is the same exactly when the content is.
    `unrelaxable`, `linear_g` and `linear_h` hold indexes into g and h. `linear_values(x)` gives the linear
    constraints alone, those of g first, where they can be had without the rest.
    """

    name: str
    function: Callable[[Array], Values]
    x0: Array
    lower: Array
    upper: Array
    _: KW_ONLY
    mi: int = 0
    me: int = 0
    unrelaxable: tuple[int, ...] = ()
    linear_g: tuple[int, ...] = ()
    linear_h: tuple[int, ...] = ()
    linear_values: Callable[[Array], Sequence[float]] | None = None
    # Many points, as rows, to rows f, g and h with a column for each. It may raise; then they go one by one.
    batch: Callable[[Array], Array] | None = None
    # On fewer points than this, `batch` is slower than a loop.
    least_batch: int = 10
    search_box: tuple[Array, Array] | None = None
    # Empty for x1, x2 and so on.
    names: tuple[str, ...] = ()
    integer: tuple[int, ...] = ()
    # If the user maximizes, `function` and `f_best` have the negative of the user's f.
    maximize: bool = False
    # For a reader: each of g and then of h, as the problem states it. Empty if it has no words for them.
    constraint_texts: tuple[str, ...] = ()
    runs_a_program: bool = False
    # For a program: makes the same problem, working in a private copy of its folder.
    in_scratch_folder: Callable[[], "LoadedProblem"] | None = None
    # In place of `function` for the values that are not counted, which may then come from an earlier call.
    free_function: Callable[[Array], Values] | None = None
    may_hold_state: bool = False
    # For a user's code or program: the watch on it, and where its files are.
    code: CodeInUse | None = None
    folder: Path | None = None
    f_best: float | None = None
    x_best: Array | None = None
    fingerprint: str = ""
    statement: str = ""
    note: str = ""
    paper_name: str = ""

    def __post_init__(self) -> None:
        start = np.array(self.x0, dtype=float)
        if start.ndim != 1 or start.size == 0 or not np.isfinite(start).all():
            raise InputError(f"{self.name}: x0 must be a list of one or more finite numbers")
        self.lower = self._vector("lower", self.lower, start.size)
        self.upper = self._vector("upper", self.upper, start.size)
        empty = np.flatnonzero((self.lower > self.upper) | (self.lower == inf) | (self.upper == -inf))
        if empty.size:
            i = empty[0]
            raise InputError(
                f"{self.name}: {self.name_of(i)} has lower = {self.lower[i]:g} and upper = {self.upper[i]:g}, "
                "which leaves it no value"
            )
        self._make_bounds_whole()
        self.x0 = self.rounded(np.clip(start, self.lower, self.upper))
        for key, count in (("unrelaxable", self.mi), ("linear_g", self.mi), ("linear_h", self.me)):
            if not set(getattr(self, key)) <= set(range(count)):
                raise InputError(f"{self.name}: {key} must hold indexes from 0 of its {count} constraints")
        if self.search_box is not None:
            low = np.maximum(self._vector("box_lower", self.search_box[0], self.n), self.lower)
            high = np.minimum(self._vector("box_upper", self.search_box[1], self.n), self.upper)
            if not np.isfinite(high - low).all() or ((low >= high) & (self.lower < self.upper)).any():
                raise InputError(
                    f"{self.name}: box_lower and box_upper must give a finite box within the bounds"
                )
            for i in self.integer:  # outwards, so that the box keeps a width
                low[i], high[i] = np.floor(low[i]), np.ceil(high[i])
            self.search_box = low, high

    def _make_bounds_whole(self) -> None:
        for i in self.integer:
            low, high = np.ceil(self.lower[i]) + 0.0, np.floor(self.upper[i]) + 0.0
            if low > high:
                raise InputError(
                    f"{self.name}: {self.name_of(i)} is an integer, and there is none "
                    f"from lower = {self.lower[i]:g} to upper = {self.upper[i]:g}"
                )
            self.lower[i], self.upper[i] = low, high

    def _vector(self, key: str, values: Array, n: int) -> Array:
        vector = np.array(values, dtype=float)
        if vector.shape != (n,) or np.isnan(vector).any():
            raise InputError(f"{self.name}: {key} must hold {n} numbers, one for each variable")
        return vector

    @property
    def n(self) -> int:
        return len(self.x0)

    def name_of(self, index: int) -> str:
        return self.names[index] if self.names else f"x{index + 1}"

    def rounded(self, x: Array) -> Array:
        """A point, or a row for each of many, with the nearest whole number in each integer variable."""
        if not self.integer:
            return x
        whole = x.copy()
        whole[..., self.integer] = np.rint(x[..., self.integer]) + 0.0  # adding 0 turns -0.0 into 0.0
        return whole

    @property
    def kind(self) -> str:
        """Of its constraints: none, bounds, linear or nonlinear."""
        if self.mi + self.me:
            return "linear" if len(self.linear_g) + len(self.linear_h) == self.mi + self.me else "nonlinear"
        return "bounds" if np.isfinite([self.lower, self.upper]).any() else "none"

    def evaluate(self, x: Array, free: bool = False) -> Values:
        """(f, g, h), all finite and of the stated sizes. Any exception is a failed evaluation."""
        f, g, h = self.free_function(x) if free and self.free_function else self.function(x)
        if len(g) != self.mi or len(h) != self.me:
            raise EvaluationFailed(
                f"{len(g)} inequalities and {len(h)} equalities returned; expected {self.mi} and {self.me}"
            )
        # One sum screens all values; it can overflow where none of them does, hence the second look.
        if not isfinite(sum(h, sum(g, f))) and not all(map(isfinite, (f, *g, *h))):
            raise EvaluationFailed("a value is NaN or infinite")
        return f, g, h

    def violation(self, x: Array, g: Sequence[float], h: Sequence[float]) -> float:
        """The largest violation of a constraint or bound."""
        return float(max(0.0, *g, *map(abs, h), *(self.lower - x), *(x - self.upper)))

    def value(self, x: Array) -> tuple[float, float]:
        """(f, violation) at x, off the record; both are infinite if the evaluation fails."""
        point = self.rounded(np.array(x, dtype=float))
        if not np.isfinite(point).all():
            return inf, inf
        try:
            f, g, h = self.evaluate(point.copy(), free=True)
        except Exception:
            return inf, inf
        return float(f), self.violation(point, g, h)


def users_f(f: float, maximize: bool) -> float:
    """f as the user states it, from the value that is minimized; and the other way round."""
    return 0.0 - f if maximize else f  # -f would turn 0.0 into -0.0


def fingerprint(*content: Any) -> str:
    """A stable hash of numbers, text, arrays, and lists and dicts of them."""
    text = json.dumps(content, sort_keys=True, default=lambda array: array.tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:32]


# Makes its problem anew in any process, with no need of the files that it came from.
Recipe = Callable[[], LoadedProblem]
