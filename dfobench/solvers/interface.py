"""How a solver is called, and what it may return or raise beyond a plain point."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from dfobench.core.blackbox import Blackbox
from dfobench.core.record import Status
from dfobench.solvers.common.points import Cycling


class Outcome(NamedTuple):
    """A final point with the reason for stopping there. `status` is converged, stopped or budget."""

    x: ArrayLike | None
    status: Status | str = Status.CONVERGED
    message: str = ""


class Unsupported(Exception):
    """Raised by a solver that cannot take this problem. The run is `skipped`, with the reason given."""


def call_solver(solve: Callable[..., Any], box: Blackbox, options: dict[str, Any]) -> Outcome:
    if box.n == 0:
        box(box.x0)
        return Outcome(box.x0, Status.CONVERGED, "every variable is fixed")
    try:
        result = solve(box, **options)
    except Cycling as reason:
        return Outcome(None, Status.STOPPED, str(reason))
    if isinstance(result, Outcome):
        return result
    return Outcome(result, Status.BUDGET if box.evaluations >= box.budget else Status.CONVERGED)
