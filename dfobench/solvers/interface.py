"""What a solver may return or raise, beyond a plain point."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from dfobench.core.record import Status


class Outcome(NamedTuple):
    """A final point with the reason for stopping there. `status` is converged, stopped or budget."""

    x: ArrayLike | None
    status: Status | str = Status.CONVERGED
    message: str = ""


class Unsupported(Exception):
    """Raised by a solver that cannot take this problem. The run is `skipped`, with the reason given."""
