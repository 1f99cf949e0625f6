"""Benchmark derivative-free solvers of constrained problems. These names are the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

from dfobench.core.version import __version__

if TYPE_CHECKING:
    from dfobench.api import Profile, profile, run
    from dfobench.core.blackbox import Blackbox, BudgetSpent
    from dfobench.core.errors import InputError
    from dfobench.solvers.interface import Outcome, Unsupported
    from dfobench.solvers.scipy_bridge import scipy_method
    from dfobench.sources.python import Problem

__all__ = [
    "Blackbox", "BudgetSpent", "InputError", "Outcome", "Problem", "Profile", "Unsupported", "__version__",
    "profile", "run", "scipy_method",
]  # fmt: skip

# Imported on first use, so that the command line and the workers start quickly.
_HOMES = {
    "api": ("Profile", "profile", "run"),
    "core.blackbox": ("Blackbox", "BudgetSpent"),
    "core.errors": ("InputError",),
    "solvers.interface": ("Outcome", "Unsupported"),
    "solvers.scipy_bridge": ("scipy_method",),
    "sources.python": ("Problem",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"dfobench.{module}"), name)
    raise AttributeError(f"module 'dfobench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
