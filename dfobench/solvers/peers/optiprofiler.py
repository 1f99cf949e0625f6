"""Run a solver that was written for OptiProfiler's signatures."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from dfobench.core.blackbox import Blackbox
from dfobench.core.errors import InputError
from dfobench.solvers.common.points import PointCache
from dfobench.solvers.interface import Unsupported
from dfobench.solvers.options import Solve

# (fun, x0), then (xl, xu), then (aub, bub, aeq, beq), then (cub, ceq)
ARGUMENT_COUNTS = (2, 4, 8, 10)


def adapt(load: Callable[[], Solve]) -> Solve:
    solver = load()

    def solve(box: Blackbox, **options: Any) -> Any:
        evaluate = PointCache(box)
        arguments = (
            *(lambda x: evaluate(x).f, box.x0, box.lower, box.upper, *box.linear_constraints()),
            *(lambda x: evaluate(x).g[~box.linear_g], lambda x: evaluate(x).h[~box.linear_h]),
        )
        # A solver written for harder problems gets its longer signature, with empty constraints.
        for count in ARGUMENT_COUNTS[_kind(box) :]:
            if _accepts(solver, count, options):
                return solver(*arguments[:count], **options)
        raise Unsupported("its signature has no place for this problem's constraints")

    def check_options(given: dict[str, Any]) -> dict[str, Any]:
        if not any(_accepts(solver, count, given) for count in ARGUMENT_COUNTS):
            raise InputError("it cannot be called with any of OptiProfiler's signatures and these options")
        return given

    vars(solve)["check_options"] = check_options
    return solve


def _kind(box: Blackbox) -> int:
    if not (box.linear_g.all() and box.linear_h.all()):
        return 3
    return 2 if box.mi + box.me else int(np.isfinite([box.lower, box.upper]).any())


def _accepts(solver: Solve, count: int, options: dict[str, Any]) -> bool:
    try:
        inspect.signature(solver).bind(*[None] * count, **options)
    except TypeError:
        return False
    return True
