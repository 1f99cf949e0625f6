"""Which results a command reads, and where it may write."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dfobench.core.errors import InputError
from dfobench.core.labels import NamedLabel, parse_label
from dfobench.core.record import Record
from dfobench.store.database import FILE_NAME
from dfobench.store.store import DEFAULT_FOLDER

CSV_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Selection:
    """`places` are folders of runs, CSV files and NOMAD's files with their options; none means the default folder.

    The fields from `solvers` to `name` are filters, as for `run`; an empty one admits all. `against` adds reference
    runs, and `budget` cuts all runs short. For a folder of `places`, `pickers` may have a function that picks the
    runs to be read from all of its records.
    """

    places: Sequence[Path] = ()
    solvers: Sequence[str | NamedLabel] = ()
    problems: Sequence[str] = ()
    features: Sequence[str] = ()
    suites: Sequence[str] = ()
    source: str | None = None
    min_n: int | str | None = None
    max_n: int | str | None = None
    constraints: Sequence[str] = ()
    name: Sequence[str] = ()
    against: Sequence[str | NamedLabel] = ()
    budget: int | str | None = None
    pickers: Mapping[Path, Callable[[list[Record]], list[Record]]] = field(default_factory=dict)

    @property
    def filters_problems(self) -> bool:
        """Whether it chooses problems by anything but their suites and their exact names."""
        has_size = self.min_n is not None or self.max_n is not None
        return bool(self.source or has_size or self.constraints or self.name)

    def distinct_places(self) -> list[Path]:
        """Each place once, however often and in whatever spelling it was named."""
        by_real_path = {place.resolve(): place for place in self.places}
        return list(by_real_path.values()) or [DEFAULT_FOLDER]

    def output_folder(self) -> Path:
        """The default for outputs: the first folder named, or the working folder if only files are."""
        for place in self.places or [DEFAULT_FOLDER]:
            if not is_file(place):
                return place
        return Path()

    def is_input(self, path: Path) -> bool:
        return any(path.resolve() == file_and_options(place)[0].resolve() for place in self.places)

    def check_output(self, path: Path) -> None:
        """Refuse to write over a store, or over a file that is being read."""
        if path.name == FILE_NAME or self.is_input(path):
            raise InputError(
                f"{path} holds results, and will not be written over; name another file with --out"
            )


def file_and_options(place: Path) -> tuple[Path, dict[str, Any]]:
    """The parts of history.txt[problem=hs71,solver=NOMAD]. A path that exists has no options, whatever its name."""
    _, bracket, rest = str(place).partition("[")
    if os.path.exists(place) or not bracket or "=" not in rest:
        return place, {}
    name, options = parse_label(str(place))
    return Path(name), options


def is_file(place: Path) -> bool:
    """A missing path that is named like a file is taken for one, so that its error speaks of a file."""
    if os.path.isdir(place):
        return False
    _, options = file_and_options(place)
    return os.path.exists(place) or bool(options) or place.suffix.lower() in CSV_SUFFIXES


def store_folder(place: Path, command: str) -> Path:
    """For a command that takes only folders of runs. A store's own file stands for its folder."""
    if place.name == FILE_NAME:
        return place.parent
    if is_file(place):
        raise InputError(f"{command} takes folders of runs, and {place} is a file")
    return place
