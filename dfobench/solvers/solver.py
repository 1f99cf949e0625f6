"""A method with its options, ready to be sent to another process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dfobench.solvers.methods import Method
from dfobench.solvers.options import Solve


@dataclass(frozen=True)
class Solver:
    """`load` works in any process. `identity` ignores how the label was spelt."""

    label: str
    load: Callable[[], Solve]
    options: dict[str, Any]
    version: str
    identity: str
    method: Method | None = None

    def differs_here(self) -> str:
        """Why this machine would run something else than the one that planned the run; empty if it would not."""
        if self.method is None or (here := self.method.full_version()) == self.version:
            return ""
        return f"the worker has {here}, where the driver has {self.version}"
