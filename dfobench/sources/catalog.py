"""The problems that ship with dfobench, and the suites made of them."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from dfobench.core.errors import InputError, shorten, unknown
from dfobench.core.labels import natural_order
from dfobench.core.problem import LoadedProblem, Recipe
from dfobench.files.bundled import CONFIGS, PROBLEMS
from dfobench.files.toml_file import read_toml
from dfobench.sources.builtin.more_wild.problem import NONSMOOTH, SMOOTH, more_wild_problem
from dfobench.sources.catalog_file import read_table, table_texts
from dfobench.sources.problem_file import formula_problem
from dfobench.sources.problem_table import COMMON_KEYS, ProblemTable
from dfobench.sources.program_table import program_recipe
from dfobench.sources.starts import restarted


@cache
def suites() -> dict[str, dict[str, Any]]:
    """Each suite's table in configs/suites.toml."""
    return read_toml(CONFIGS / "suites.toml")


def suite_members(suite: str) -> list[str]:
    """The problems that a suite lists, or else all those of the file of its name."""
    members: list[str] = suites()[suite].get("problems") or list(_headings_in(suite))
    return members


def problem_names() -> list[str]:
    """Every problem of the catalog but the `programs`."""
    return list(_file_of_problem())


def paper_names(suite: str) -> dict[str, str]:
    """The catalog's name for each name that the suite's paper prints."""
    return {_entries(suite, heading)["paper_name"]: name for name, heading in _headings_in(suite).items()}


@cache
def _headings_in(file_stem: str) -> dict[str, str]:
    """The headings of one file in problems/, by the full names of their problems.

    A suite that is `based_on` another has all of that one's problems, and its file states only what differs.
    """
    suite = suites().get(file_stem, {})
    headings = _headings_in(suite["based_on"]) if "based_on" in suite else table_texts(_path(file_stem))
    return {suite.get("prefix", "") + heading: heading for heading in headings}


def _entries(file_stem: str, heading: str) -> dict[str, Any]:
    path = _path(file_stem)
    stated = read_table(path, heading) if heading in table_texts(path) else {}
    base = suites().get(file_stem, {}).get("based_on")
    if base is None:
        return stated
    return _entries(base, _headings_in(base)[heading]) | stated


def _path(file_stem: str) -> Path:
    return PROBLEMS / f"{file_stem}.toml"


@cache
def _file_of_problem() -> dict[str, str]:
    """The stem of the file that states each problem."""
    stems = [path.stem for path in sorted(PROBLEMS.glob("*.toml"))]
    return {name: stem for stem in stems for name in _headings_in(stem)}


@cache
def programs() -> dict[str, dict[str, Any]]:
    """The tables of the problems whose program is someone else's: the user gives its path."""
    files = sorted(PROBLEMS.glob("programs/*.toml"))
    return {name: entries for path in files for name, entries in read_toml(path).items()}


def program_with(name: str, command: Any) -> Recipe:
    """The recipe for one of the `programs`, given the path that the user typed as its option `command`."""
    if not isinstance(command, str):
        raise InputError(
            f"{name} is computed by a program that is not part of dfobench. "
            f"Give its path, as in '{name}[command=path/to/program]'; docs/problems.md says where it is published."
        )
    path = Path(command).expanduser().absolute()
    entries = programs()[name] | {"command": [str(path)]}
    return program_recipe(name, entries, where=name, folder=path.parent)


def catalog_recipe(name: str, start: Any = None) -> Recipe:
    """The recipe for a catalog problem. A `start` other than its suite's usual one enters its name."""
    if name.lower() not in _file_of_problem():
        raise _unknown_problem(name)
    name = name.lower()
    file_stem = _file_of_problem()[name]
    entries = _entries(file_stem, _headings_in(file_stem)[name])
    recipe = partial(_builder(entries), name, entries, f"{file_stem}.toml [{name}]")

    usual_start = suites().get(file_stem, {}).get("start", "library")
    if start not in (None, usual_start):
        return partial(restarted, recipe, start)
    if usual_start == "library":
        return recipe
    return partial(restarted, recipe, usual_start, rename=False)


def with_known_optimum(problem: LoadedProblem, name: str) -> LoadedProblem:
    """Another library's problem, with the best point of the catalog's `name` if that is as good there."""
    if name.lower() not in _file_of_problem():
        return problem
    ours = catalog_recipe(name)()
    if ours.n != problem.n or ours.x_best is None or ours.f_best is None:
        return problem
    f, violation = problem.value(ours.x_best)
    f_tolerance = 1e-5 * max(1.0, abs(ours.f_best))
    if violation > 1e-4 or abs(f - ours.f_best) > f_tolerance:
        return problem
    return replace(problem, f_best=ours.f_best, x_best=ours.x_best)


def _unknown_problem(name: str) -> InputError:
    """The error for a name that the catalog lacks. It may be one typed without its prefix, or g1 for g01."""
    meant = [known for known in _file_of_problem() if _short_name(known) == _short_name(name.lower())]
    if meant:
        return InputError(f"unknown problem {shorten(name)!r}. Did you mean {' or '.join(map(repr, meant))}?")
    return unknown("problem", name, _file_of_problem())


def _short_name(name: str) -> list[tuple[str, int]]:
    return natural_order(name.rpartition("/")[2])


def _builder(entries: dict[str, Any]) -> Callable[[str, dict[str, Any], str], LoadedProblem]:
    """What makes a problem of this table, by the key that gives its function."""
    if "python" in entries:
        return _builtin_problem
    if SMOOTH in entries or NONSMOOTH in entries:
        return more_wild_problem
    return _formula_problem


# Compiled formulas hold no state, and each problem is asked for by the plan, by its runs and for each start.
_compiled: dict[tuple[str, str], LoadedProblem] = {}


def _formula_problem(name: str, entries: dict[str, Any], where: str) -> LoadedProblem:
    key = where, repr(entries)
    if key not in _compiled:
        _compiled[key] = formula_problem(name, entries, where)
    return replace(_compiled[key])


def _builtin_problem(name: str, entries: dict[str, Any], where: str) -> LoadedProblem:
    """A catalog problem that a module of `builtin` computes. Users' files cannot use the key `python`."""
    table = ProblemTable(entries, where, (*COMMON_KEYS, "python", "fingerprint"))
    module = importlib.import_module(f"dfobench.sources.builtin.{table.text('python')}")
    problem = table.problem(
        name, content=None, function=module.evaluate, mi=module.MI, statement=f"computed by {module.__name__}"
    )
    # Stated, not computed from the module's text: stored runs stay valid when the code is only tidied.
    # A test holds each stated fingerprint to the values, the start and the bounds that it stands for.
    return replace(problem, fingerprint=table.text("fingerprint"))
