"""Whether two labels are one solver, as mine.py and ./mine.py:solve are."""

import os
from functools import lru_cache
from pathlib import PureWindowsPath
from typing import NamedTuple

from dfobench.core.errors import InputError
from dfobench.core.labels import parse_label, without_options

DEFAULT_FUNCTION = "solve"


class ShownSolver(NamedTuple):
    """A solver in a folder. `id` is the hash of its code and options.

    If `label` is a name that the user gave, `spelling` is the label that it stands for. Otherwise it is empty.
    """

    label: str
    id: str
    spelling: str = ""

    @property
    def typed(self) -> str:
        return self.spelling or self.label


class Meaning(NamedTuple):
    """What a label asks for, however it is spelled. `place` is a file's real path, a module or a solver's name."""

    place: str
    function: str = ""
    options: tuple[tuple[str, str], ...] = ()

    @property
    def is_file(self) -> bool:
        return self.place.lower().endswith((".py", ".toml"))


def meaning_of(label: str) -> Meaning:
    """A relative path is taken from the working folder. Text that is no label means only itself."""
    meaning = _as_written(label)
    if not meaning.is_file or "\0" in meaning.place:
        return meaning
    return meaning._replace(place=_real_path(meaning.place, os.getcwd()))


# Cached, since each solver of a large sweep is compared with every other.
@lru_cache(maxsize=4096)
def _as_written(label: str) -> Meaning:
    try:
        reference, options = parse_label(label)
    except InputError:
        return Meaning(label)
    place, colon, function = reference.rpartition(":")
    if not colon or not function.isidentifier():
        place = reference
        function = DEFAULT_FUNCTION if reference.lower().endswith(".py") else ""
    # 2 and 2.0 stay apart, since a user's code can tell them apart.
    return Meaning(place, function, tuple(sorted((key, repr(value)) for key, value in options.items())))


@lru_cache(maxsize=4096)
def _real_path(path: str, working_folder: str) -> str:
    return os.path.realpath(os.path.join(working_folder, os.path.expanduser(path)))


def names_a_file(label: str) -> bool:
    """Whether the label is that of a solver's file that exists."""
    meaning = meaning_of(without_options(label))
    return meaning.is_file and os.path.isfile(meaning.place)


def is_same_version(first: ShownSolver, second: ShownSolver) -> bool:
    """One solver, with the same code and options. A copy of its file is another, if both are to be seen."""
    if not first.id or first.id != second.id:
        return False
    one, other = meaning_of(first.typed), meaning_of(second.typed)
    if one.place == other.place:
        return True
    if one.is_file and other.is_file:
        # A path that was typed in another folder, or on another machine, leads nowhere from here.
        are_two_files = os.path.isfile(one.place) and os.path.isfile(other.place)
        return not are_two_files and _file_name(one) == _file_name(other)
    return True


def is_same_solver(first: ShownSolver, second: ShownSolver) -> bool:
    """In any version of its code."""
    return is_same_version(first, second) or meaning_of(first.typed) == meaning_of(second.typed)


def _file_name(meaning: Meaning) -> str:
    return PureWindowsPath(meaning.place).name  # which takes either kind of slash
