"""Powell's LINCOA, through pdfo. Options are pdfo's."""

import warnings
from typing import Any

import numpy as np

from dfobench.core.blackbox import Blackbox
from dfobench.core.record import Status
from dfobench.solvers.interface import Outcome, Unsupported
from dfobench.solvers.options import passing_through


@passing_through(radius_init=float, radius_final=float, ftarget=float, maxfev=int, npt=int, scale=bool)
def solve(box: Blackbox, **options: Any) -> Outcome:
    from pdfo import pdfo
    from scipy.optimize import Bounds, LinearConstraint

    if not (box.linear_g.all() and box.linear_h.all()):  # pdfo would run COBYLA instead
        raise Unsupported("it takes only linear constraints")
    a, b, e, sides = box.linear_constraints()
    constraints = [LinearConstraint(a, -np.inf, b)] if box.mi else []
    constraints += [LinearConstraint(e, sides, sides)] if box.me else []
    raised: list[BaseException] = []

    def objective(x: Any) -> float:
        """An exception through the Fortran prints noise, so it is kept, and -inf ends the run as its target."""
        try:
            return float(box(x).f)
        except BaseException as error:
            raised.append(error)
            return -np.inf

    options = {"maxfev": min(box.budget, 10**7) + 2 * box.n + 2, "ftarget": -1e29} | options
    with warnings.catch_warnings(action="ignore"):
        result = pdfo(
            objective, box.x0, method="lincoa", bounds=Bounds(box.lower, box.upper), constraints=constraints,
            options=options,
        )  # fmt: skip
    if raised:
        raise raised[0]
    if result.get("method") not in ("lincoa", None):
        raise Unsupported(f"pdfo ran {result.method} in its place")
    return Outcome(result.x, Status.CONVERGED if result.success else Status.STOPPED, str(result.message))
