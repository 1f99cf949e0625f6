"""What made a record: versions, platform, settings and date."""

import platform
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from typing import Any

from dfobench.campaign.plan import Plan
from dfobench.core.version import __version__

_PLAIN_SETTINGS = (
    "feature",
    "source",
    "min_n",
    "max_n",
    "constraints",
    "name",
    "tol",
    "tau",
    "stop_at",
    "seeds",
    "timeout",
    "jobs",
    "scheduler",
    "trace",
)


@cache
def environment(distributions: tuple[str, ...] = ("numpy", "scipy")) -> dict[str, Any]:
    versions = {"dfobench": __version__, "python": platform.python_version()}
    for name in distributions:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return {
        "versions": versions,
        "platform": f"{platform.system()} {platform.release()} {platform.machine()}",
    }


def provenance(plan: Plan) -> dict[str, Any]:
    settings = plan.settings
    stated = {
        "suite": list(settings.suite),
        "problem": [str(getattr(problem, "name", problem)) for problem in settings.problem],
        "budget": str(settings.budget),
    }
    stated |= {key: getattr(settings, key) for key in _PLAIN_SETTINGS}
    return environment() | {
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "solvers": {solver.label: solver.version for solver in plan.solvers},
        "solver_ids": {solver.identity: solver.version for solver in plan.solvers},
        "settings": stated,
    }
