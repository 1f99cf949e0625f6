"""What a campaign is to do, from flags, from a TOML file or from Python."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from dfobench.campaign.given_solvers import GivenSolver, from_mapping
from dfobench.core.errors import InputError, unknown
from dfobench.core.labels import split_name
from dfobench.core.record import DEFAULT_BUDGET, DEFAULT_TAU, DEFAULT_TOL
from dfobench.core.same_solver import names_a_file
from dfobench.features.registry import canonical
from dfobench.files.budget import Budget, parse_budget
from dfobench.files.numbers import checked_number, checked_whole
from dfobench.files.toml_file import fold_keys, read_toml
from dfobench.sources.lookup import COLLECTIONS
from dfobench.sources.selection import KINDS, SENSES, Filter
from dfobench.store.store import DEFAULT_FOLDER

MOST_SEEDS = 100_000
MOST_JOBS = 1024
MOST_SECONDS = 4_000_000


@dataclass(frozen=True)
class Settings:
    """The names are those of the flags of `run`."""

    suite: tuple[str, ...] = ()
    problem: tuple[Any, ...] = ()
    solver: tuple[Any, ...] = ()
    feature: str = ""
    source: str = "catalog"
    min_n: int | None = None
    max_n: int | None = None
    constraints: tuple[str, ...] = ()
    name: tuple[str, ...] = ()
    budget: Budget = Budget(DEFAULT_BUDGET)  # noqa: RUF009 (a tuple)
    tol: float = DEFAULT_TOL
    tau: float = DEFAULT_TAU
    stop_at: float | None = None
    seeds: int = 1
    timeout: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    trace: bool = False
    force: bool = False
    out: Path = DEFAULT_FOLDER

    def __post_init__(self) -> None:
        if self.jobs == 0 and self.timeout:
            raise InputError("--timeout needs a worker to kill, and so cannot go with --jobs 0")
        if self.scheduler and self.jobs is not None:
            raise InputError("--jobs cannot go with --scheduler: the cluster sets the number of workers")

    @property
    def filter(self) -> Filter:
        return Filter(self.min_n, self.max_n, self.constraints, self.name)


def make_settings(given: dict[str, Any], config: Path | None = None) -> Settings:
    """Values in `given` override those of the file; None and empty ones count as not given."""
    values = read_config(config) if config else {}
    given = {key: value for key, value in given.items() if value is not None and value != ()}
    if given.keys() & {"suite", "problem"}:
        values.pop("suite", None)
        values.pop("problem", None)
    values |= {key: _checked(key, value) for key, value in given.items()}
    if "stop_at" in values:  # the summary should ask what these runs can answer
        values.setdefault("tau", max(DEFAULT_TAU, values["stop_at"]))
    return Settings(**values)


def read_config(path: Path) -> dict[str, Any]:
    values = {}
    for spelling, value in fold_keys(read_toml(path), str(path)).items():
        key = spelling[:-1] if spelling in ("suites", "problems", "solvers", "features") else spelling
        try:
            if key in values:
                raise InputError(f"the key {key!r} is given twice")
            values[key] = _checked(key, value)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    for key in values.keys() & {"suite", "problem"}:
        values[key] = tuple(_beside(path, item) for item in values[key])
    if "solver" in values:
        values["solver"] = tuple(_solver_beside(path, item) for item in values["solver"])
    return values


def _solver_beside(config: Path, item: Any) -> GivenSolver:
    if isinstance(item, GivenSolver):
        if isinstance(item.solver, dict):  # which is what TOML makes of v1.2 = "dfl"
            raise InputError(f"{config}: at the solver {item.name!r}: put a name that has a dot in quotes")
        return GivenSolver(item.name, _beside(config, item.solver))
    if not isinstance(item, str):
        raise InputError(f"{config}: expected a solver in quotes, not {item!r}")
    try:
        name, label = split_name(item, lambda label: names_a_file(_beside(config, label)))
    except InputError as error:
        raise InputError(f"{config}: {error}") from None
    return GivenSolver(name, _beside(config, label))


def _beside(config: Path, item: Any) -> str:
    """A file that a configuration names is looked for beside it first."""
    if not isinstance(item, str):
        raise InputError(f"{config}: expected a name in quotes, not {item!r}")
    file = re.match(r"(.*?\.(?:py|toml))(?:$|[:\[])", item, re.IGNORECASE)
    return str(config.parent / item) if file and os.path.isfile(config.parent / file[1]) else item


def _checked(key: str, value: Any) -> Any:
    names = [field.name for field in fields(Settings)]
    if key not in names:
        raise unknown("setting", key, names)
    match key:
        case "problem":
            return _items(value)
        case "solver":
            return _solvers(value)
        case "feature":
            return canonical(_texts(key, value))
        case "source":
            return _word(key, value, ["catalog", *COLLECTIONS])
        case "constraints":
            words = ",".join(_texts(key, value)).split(",")
            return tuple(_word("kind of constraints", word, [*KINDS, *SENSES]) for word in words if word)
        case "name" | "suite":
            return _texts(key, value)
        case "min_n" | "max_n":
            return checked_whole(key, value, 1, 10**9)
        case "budget":
            return parse_budget(value)
        case "tol" | "tau" | "stop_at":
            return checked_number(key, value)
        case "timeout":
            if not 0 < checked_number(key, value) <= MOST_SECONDS:
                raise InputError(f"timeout must be above 0 and at most {MOST_SECONDS} seconds, not {value!r}")
            return float(value)
        case "jobs":
            return checked_whole(key, value, 0, MOST_JOBS)
        case "scheduler" if not isinstance(value, str):
            raise InputError(f"scheduler must be an address in quotes, not {value!r}")
        case "seeds":
            return checked_whole(key, value, 1, MOST_SEEDS)
        case "trace" | "force" if not isinstance(value, bool):
            raise InputError(f"{key} must be true or false, not {value!r}")
        case "out":
            if not isinstance(value, str | os.PathLike):
                raise InputError(f"{key} must be a path in quotes, not {value!r}")
            return Path(value).expanduser()
    return value


def _items(value: Any) -> tuple[Any, ...]:
    items = value if isinstance(value, list | tuple) else [value]
    return tuple(os.fspath(item) if isinstance(item, os.PathLike) else item for item in items)


def _solvers(value: Any) -> tuple[Any, ...]:
    """A dict, alone or in a list, gives its solvers their names."""
    solvers: list[Any] = []
    for item in _items(value):
        solvers += from_mapping(item) if isinstance(item, Mapping) else [item]
    return tuple(solvers)


def _texts(key: str, value: Any) -> tuple[str, ...]:
    if not all(isinstance(item, str) for item in _items(value)):
        raise InputError(f"{key} must be text in quotes, or a list of them; not {value!r}")
    return _items(value)


def _word(kind: str, value: Any, words: list[str]) -> str:
    word = str(value).strip().lower()
    if word not in words:
        raise unknown(kind, word, words)
    return word
