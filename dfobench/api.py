"""`run` and `profile` from Python. A mistake raises InputError."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from dfobench.sources.python import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Names = str | Sequence[str]
Place = str | os.PathLike[str]


class Profile(NamedTuple):
    figure: "Figure"
    curves: "DataFrame"


def run(
    *,
    solver: str | Callable[..., Any] | Sequence[str | Callable[..., Any]] = (),
    suite: Names = (),
    problem: str | Problem | Sequence[str | Problem] = (),
    feature: Names = (),
    budget: int | str | None = None,
    tol: float | None = None,
    tau: float | None = None,
    seeds: int | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Place | None = None,
    config: Place | None = None,
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
    trace: bool | None = None,
    force: bool | None = None,
) -> "DataFrame":
    """As `dfobench run`, each flag a keyword. Returns these runs' rows of results.csv."""
    given = {key: value for key, value in locals().items() if key != "config"}

    from pandas import DataFrame

    from dfobench.campaign.plan import Listener, make_plan
    from dfobench.campaign.settings import make_settings
    from dfobench.workflows.running import run_plan

    listener = Listener(warn=_warn)
    plan = make_plan(make_settings(given, Path(config) if config else None), listener)
    rows = DataFrame(run_plan(plan, listener).rows)
    return rows.astype(dict.fromkeys(("f", "violation", "best_f", "f_ref", "solved_at"), float))


def profile(
    *places: Place,
    kind: Names = (),
    solver: Names = (),
    problem: Names = (),
    feature: Names = (),
    test: str | None = None,
    tau: float | Sequence[float] = (),
    tol: float | None = None,
    out: Place | None = None,
    format: Names = "png",
) -> dict[str, Profile]:
    """As `dfobench profile`. Returns a profile of each kind; files are written only if `out` is given."""
    from pandas import DataFrame

    from dfobench.workflows import profiling
    from dfobench.workflows.loading import load

    paths = [Path(place) for place in places]
    loaded = load(paths, _many(solver), _many(problem), _many(feature), notice=_warn)
    criteria = [loaded.criterion(tol, t, test) for t in _many(tau) or [None]]
    profiles = profiling.draw(loaded.comparison, _many(kind), criteria)
    for note in profiles.notes:
        _warn(note)
    if out is not None:
        profiling.save(profiles, Path(out), _many(format), paths)
    return {
        name: Profile(d.figure, DataFrame(d.table.rows, columns=d.table.columns))
        for name, d in profiles.drawings.items()
    }


def _many(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | int | float) else list(given)


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=3)
