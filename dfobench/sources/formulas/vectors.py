"""Run the generated code on many points at once, with NumPy; and say from how many points that pays."""

import math
import re
import sys
from collections.abc import Callable, Mapping
from functools import reduce
from types import FunctionType
from typing import Any

import numpy as np

from dfobench.core.problem import Array
from dfobench.sources.formulas.terms import SCALAR_NAMESPACE

_NUMPY_FUNCTIONS = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
_NAMESPACE: dict[str, Any] = SCALAR_NAMESPACE | {name: getattr(np, name) for name in _NUMPY_FUNCTIONS}
_NAMESPACE |= {
    "coordinates": lambda points: np.ascontiguousarray(points.T),
    "erf": lambda values: np.fromiter(map(math.erf, values.tolist()), float),
    "pow": np.float_power,  # the C library's pow, as for one point; ** has shortcuts that round otherwise
    "min": lambda items: reduce(np.minimum, items),
    "max": lambda items: reduce(np.maximum, items),
}

# An operator, a call, or a comma: after an item that is summed, or a row that is copied.
_OPERATION = re.compile(r"\*\*|[-+*/,]|\w\(")
# Typical times in microseconds, of which only the ratios matter. They are fixed and not measured on the spot,
# since the two ways can differ in the last bit, and a run must repeat.
_BATCH_OVERHEAD = 40.0
_CALL_OVERHEAD = 2.0
_ARRAY_OPERATION = 1.0
_FLOAT_OPERATION = 0.007
_ERF_PENALTY = 0.1  # for each point: NumPy has no erf


class _Exponent:
    """Makes `array ** exponent` a call of the C library's pow."""

    __array_ufunc__ = None  # so that the array leaves the operation to this

    def __init__(self, value: float) -> None:
        self._value = value

    def __rpow__(self, base: Array) -> Array:
        return np.float_power(base, self._value)


def least_batch(source: str) -> int:
    """The fewest points on which this code is quicker with arrays than point by point."""
    operations = len(_OPERATION.findall(source))
    fixed_cost = _BATCH_OVERHEAD + operations * _ARRAY_OPERATION
    saving_per_point = _CALL_OVERHEAD + operations * _FLOAT_OPERATION - source.count("erf(") * _ERF_PENALTY
    return math.ceil(fixed_cost / saving_per_point) if saving_per_point > 0 else sys.maxsize


def for_arrays(function: Callable[[Array], Any], exponents: Mapping[str, float]) -> Callable[[Array], Array]:
    """The generated function, from points of shape (k, n) to rows f, g and h, of shape (1 + mi + me, k).

    It is the same compiled code, with another meaning for each name. It raises wherever a single call might have
    failed, even in a term that ends up unused. The caller then goes point by point, so both ways fail alike.
    """
    names = _NAMESPACE | {name: _Exponent(value) for name, value in exponents.items()}
    on_arrays = FunctionType(function.__code__, names | {"__builtins__": {}})

    def evaluate_many(points: Array) -> Array:
        with np.errstate(all="raise", under="ignore"):
            f, g, h = on_arrays(points)
        values = np.empty((1 + len(g) + len(h), len(points)))
        for row, value in zip(values, (f, *g, *h), strict=True):
            row[:] = value
        return values

    return evaluate_many
