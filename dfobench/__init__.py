"""Benchmark derivative-free solvers of constrained problems. These names are the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

from dfobench.core.version import __version__

if TYPE_CHECKING:
    from dfobench.api_check import check
    from dfobench.api_commands import command, listing
    from dfobench.api_profile import Profile, profile
    from dfobench.api_run import run
    from dfobench.api_solve import Solution, solve
    from dfobench.api_store import history, merge, remove
    from dfobench.api_tables import report, table
    from dfobench.core.blackbox import Blackbox, BudgetSpent
    from dfobench.core.errors import InputError
    from dfobench.solvers.interface import Outcome, Unsupported
    from dfobench.solvers.scipy_bridge import scipy_method
    from dfobench.sources.python import Problem

__all__ = [
    "Blackbox",
    "BudgetSpent",
    "InputError",
    "Outcome",
    "Problem",
    "Profile",
    "Solution",
    "Unsupported",
    "__version__",
    "check",
    "command",
    "history",
    "listing",
    "merge",
    "profile",
    "remove",
    "report",
    "run",
    "scipy_method",
    "solve",
    "table",
]

# Imported on first use, so that the command line and the workers start quickly.
_MODULE_OF = {
    "Blackbox": "dfobench.core.blackbox",
    "BudgetSpent": "dfobench.core.blackbox",
    "InputError": "dfobench.core.errors",
    "Outcome": "dfobench.solvers.interface",
    "Problem": "dfobench.sources.python",
    "Profile": "dfobench.api_profile",
    "Solution": "dfobench.api_solve",
    "Unsupported": "dfobench.solvers.interface",
    "check": "dfobench.api_check",
    "command": "dfobench.api_commands",
    "history": "dfobench.api_store",
    "listing": "dfobench.api_commands",
    "merge": "dfobench.api_store",
    "profile": "dfobench.api_profile",
    "remove": "dfobench.api_store",
    "report": "dfobench.api_tables",
    "run": "dfobench.api_run",
    "scipy_method": "dfobench.solvers.scipy_bridge",
    "solve": "dfobench.api_solve",
    "table": "dfobench.api_tables",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'dfobench' has no attribute {name!r}")
    module = importlib.import_module(_MODULE_OF[name])
    return getattr(module, name)


def __dir__() -> list[str]:
    return __all__
