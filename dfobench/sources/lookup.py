"""From what a user types after --suite and --problem to problems."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dfobench.core.errors import InputError, unknown
from dfobench.core.problem import Problem
from dfobench.sources import catalog
from dfobench.sources.problem_file import Recipe, read_problem_file


class Entry(NamedTuple):
    problem: Problem
    recipe: Recipe


def find_problems(suites: Iterable[str] = (), problems: Iterable[str] = ()) -> list[Entry]:
    """The problems in the order named, each once."""
    recipes = [recipe for suite in suites for recipe in _suite_recipes(suite)]
    recipes += [recipe for problem in problems for recipe in _problem_recipes(problem)]
    entries: dict[str, Entry] = {}
    for recipe in recipes:
        problem = recipe()
        first = entries.setdefault(problem.name, Entry(problem, recipe))
        if first.problem.fingerprint != problem.fingerprint:
            raise InputError(f"two different problems are named {problem.name!r}; rename one")
    return list(entries.values())


def _suite_recipes(suite: str) -> list[Recipe]:
    if suite.lower() in catalog.suites():
        return [catalog.catalog_recipe(name) for name in catalog.suite_members(suite.lower())]
    if _names_a_file(suite):
        return read_problem_file(Path(suite).expanduser())
    raise unknown("suite", suite, catalog.suites())


def _problem_recipes(problem: str) -> list[Recipe]:
    if problem.lower() not in catalog.problem_names() and _names_a_file(problem):
        return read_problem_file(Path(problem).expanduser())
    return [catalog.catalog_recipe(problem)]


def _names_a_file(text: str) -> bool:
    return text.lower().endswith(".toml") or os.path.isfile(text)
