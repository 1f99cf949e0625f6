"""Run the generated code on many points at once, with NumPy."""

import ast
import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from dfobench.core.problem import Array
from dfobench.sources.formulas.terms import SCALAR_NAMESPACE

NAMESPACE: dict[str, Any] = SCALAR_NAMESPACE | {
    **{
        name: getattr(np, name)
        for name in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    "erf": np.vectorize(math.erf, otypes=[float]),
    "pow": np.float_power,  # the C library's pow, as for one point; ** has shortcuts that round otherwise
    "min": lambda items: reduce(np.minimum, items),
    "max": lambda items: reduce(np.maximum, items),
}


class _Powers(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return (
            ast.Call(ast.Name("pow", ast.Load()), [node.left, node.right], [])
            if isinstance(node.op, ast.Pow)
            else node
        )


def for_arrays(source: str) -> ast.Module:
    tree: ast.Module = ast.fix_missing_locations(_Powers().visit(ast.parse(source)))
    return tree


def evaluate_many(function: Callable[[Array], Any], points: Array) -> Array:
    """Rows f, g and h, with a column for each point.

    Raises wherever a single call might have failed, even in a branch or term that ends up unused. The caller
    then goes point by point, so both ways fail on the same points.
    """
    with np.errstate(all="raise", under="ignore"):
        f, g, h = function(np.ascontiguousarray(points.T))
    values = np.empty((1 + len(g) + len(h), len(points)))
    for row, value in zip(values, (f, *g, *h), strict=True):
        row[:] = value
    return values
