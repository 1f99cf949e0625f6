"""The modules of one solver or problem, kept apart from those of every other.

Python has one table of modules for a process, so two folders that each have a helper.py would share the first
one imported. Within its scope, code has its own folder on the import path and its own modules in that table.
"""

import os
import sys
from contextlib import nullcontext
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import ModuleType
from typing import Self

from dfobench.usercode import watch
from dfobench.usercode.bundle import Bundle
from dfobench.usercode.hashes import is_installed
from dfobench.usercode.imports import imported_names, module_place, reach
from dfobench.usercode.usage import Dependencies, Usage

_entered: list["Scope"] = []
# What outlives a scope, for the next of the same code: compiled modules, which cannot be loaded twice, and the
# names of those that came from the process's own import path and stay loaded.
_compiled_modules: dict[Path, dict[str, ModuleType]] = {}
_shared_names: dict[tuple[Path, str], set[str]] = {}
# Remembered, since a process has thousands of them and few of the user's.
_installed_names: set[str] = set()
# Even when they are run from a checkout: none of these can be loaded a second time.
_NEVER_THE_USERS = ("__main__", "__mp_main__", "dfobench", "numpy", "scipy")


class Scope:
    """Enter it, with `with`, whenever the code runs. Unless `private`, it only watches what is loaded."""

    def __init__(self, bundle: Bundle, private: bool) -> None:
        watch.start_watching()
        _installed_names.intersection_update(sys.modules)
        self.bundle = bundle
        self.folder = bundle.folder()
        self._usage = Usage(bundle, self.folder)
        self._path = [str(self.folder)] if private else []
        self._modules = dict(_compiled_modules.get(self.folder, {})) if private else {}
        self._shared_names = _shared_names.setdefault((bundle.root, bundle.fingerprint), set())
        self._private = private
        # The size of Python's table tells cheaply whether anything was imported: a problem enters at every call.
        self._size_outside = self._size_inside = -1
        self._names_to_hide: list[str] = []
        self._hidden: dict[str, ModuleType] = {}
        self._path_outside: list[str] = []
        self._names_outside: set[str] = set()

    def __enter__(self) -> Self:
        if _entered:
            _entered[-1]._adopt_new_modules()
        if len(sys.modules) != self._size_outside:
            others = _users_modules()
            self._names_outside = set(others)
            self._names_to_hide = self._conflicts(others) if self._private else []
        self._hidden = {name: sys.modules.pop(name) for name in self._names_to_hide if name in sys.modules}
        sys.modules.update(self._modules)
        self._path_outside = sys.path[:]
        sys.path[:0] = self._path
        self._size_inside = len(sys.modules)
        _entered.append(self)
        watch.watchers.append(self._usage)
        return self

    def __exit__(self, *_: object) -> None:
        self._adopt_new_modules()
        _entered.remove(self)
        watch.watchers.remove(self._usage)
        for name in self._modules:
            sys.modules.pop(name, None)
        sys.modules.update(self._hidden)
        if sys.path[len(self._path) :] == self._path_outside:
            del sys.path[: len(self._path)]
        elif self._private:  # a library may have added a folder of its own, and will need it again
            known = {*self._path_outside, *self._path}
            sys.path[:] = self._path_outside + [entry for entry in sys.path if entry not in known]
        self._size_outside = len(sys.modules)

    def add_module(self, module: ModuleType) -> None:
        """From within the scope: a module that was made by hand."""
        if module.__name__ in sys.modules:
            self._hidden.setdefault(module.__name__, sys.modules[module.__name__])
        _installed_names.discard(module.__name__)
        sys.modules[module.__name__] = self._modules[module.__name__] = module
        self._size_inside = -1

    def uses(self, names: list[str]) -> None:
        """Modules that the code needs and that may be loaded already, so that no import of them would be seen."""
        self._shared_names.update(names)

    def loaded_files(self) -> list[Path]:
        """The user's files that the code has loaded or started so far."""
        self._note_modules_loaded_by_others()
        return sorted(self._usage.files)

    def edited(self) -> list[str]:
        self._note_modules_loaded_by_others()
        return self._usage.edited()

    def dependencies(self) -> Dependencies:
        self._note_modules_loaded_by_others()
        return self._usage.dependencies()

    def _note_modules_loaded_by_others(self) -> None:
        """An import of a module that is already in the table raises no event."""
        names = [*self._modules, *self._shared_names]
        for file in [file for file in self._usage.files if file.suffix == ".py" and file.is_file()]:
            names += imported_names(file)
        with nullcontext() if self in _entered else self:
            self._adopt_new_modules()
            files, libraries = reach(names)
        for file in files:
            self._usage.note_file(file, watch.loaded_version(str(file)))
        for library in libraries:
            self._usage.note_library(library)

    def _conflicts(self, others: dict[str, str]) -> list[str]:
        """The loaded modules in whose place this code must get its own."""
        carried = [file.name for file in self.bundle.files[1:] if file.name.endswith(".py") and file.content]
        own_tops = {_top(name.replace("/", ".")) for name in [*carried, *self._modules]}
        for top in {_top(name) for name in others}:
            if any(os.path.exists(f"{folder}/{top}{end}") for folder in self._path for end in ("", ".py")):
                own_tops.add(top)
        own_tops |= {_top(name) for name, place in others.items() if self._holds(place)}
        prefixes = tuple(f"{top}." for top in own_tops if top in sys.modules)
        if not prefixes:
            return []
        names = [name for name in list(sys.modules) if f"{name}.".startswith(prefixes)]
        _installed_names.difference_update(names)  # the user's module may take the name of a library's
        return names

    def _holds(self, place: str) -> bool:
        return _as_prefix(place).startswith(tuple(map(_as_prefix, self._path)))

    def _adopt_new_modules(self) -> None:
        if self._private and len(sys.path) != len(self._path) + len(self._path_outside):
            added = list(sys.path)
            for entry in self._path_outside:
                if entry in added:  # from the end, where the process's own entries are
                    del added[len(added) - 1 - added[::-1].index(entry)]
            self._path = [entry for entry in added if not is_installed(os.path.abspath(entry))]
        if len(sys.modules) == self._size_inside:
            return
        self._size_inside = len(sys.modules)
        for name, place in _users_modules().items():
            if self._holds(place):
                self._modules[name] = sys.modules[name]
                if place.endswith(tuple(EXTENSION_SUFFIXES)):
                    _compiled_modules.setdefault(self.folder, {})[name] = sys.modules[name]
            elif name not in self._names_outside:
                self._shared_names.add(name)


def _as_prefix(path: str) -> str:
    """Ends in a separator, so that it begins just the paths under it. Path.is_relative_to is far slower."""
    return os.path.normcase(os.path.abspath(path)).rstrip(os.sep) + os.sep


def _top(name: str) -> str:
    return name.partition(".")[0]


def _users_modules() -> dict[str, str]:
    """The place of each loaded module that is no part of Python or of an installed library."""
    places = {}
    for name in sys.modules.copy().keys() - _installed_names:
        place = module_place(sys.modules.get(name))
        if place and not is_installed(place) and _top(name) not in _NEVER_THE_USERS:
            places[name] = place
        else:
            _installed_names.add(name)
    return places
