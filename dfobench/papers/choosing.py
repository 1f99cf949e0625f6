"""Which papers a check is of."""

import os
from collections.abc import Mapping, Sequence

from dfobench.core.errors import InputError
from dfobench.papers.config import PAPERS, Paper

# The fields of a selection whose flags have other names.
_FLAG_OF = {"solvers": "solver", "suites": "suite", "problems": "problem", "features": "feature"}


def papers_to_check(targets: Sequence[str], baseline_settings: Mapping[str, object]) -> list[Paper]:
    """All of them if none is named. `baseline_settings` are, by name, those that must not have been given."""
    for name, value in baseline_settings.items():
        if value not in (None, (), []):
            flag = _FLAG_OF.get(name, name).replace("_", "-")
            raise InputError(
                f"--{flag} goes with --baseline; a paper's experiments and tolerances are its own"
            )
    wants_all = not targets or any(target.lower() == "all" for target in targets)
    names = PAPERS if wants_all else targets
    for name in names:
        if name.lower() not in PAPERS and os.path.exists(name):
            raise InputError(f"to check the runs in {name}, name those to compare them with: --baseline DIR")
    return [Paper.named(name) for name in dict.fromkeys(names)]
