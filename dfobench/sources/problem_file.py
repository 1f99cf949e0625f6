"""Problems stated in TOML: one at the top level of a file, or a table for each."""

from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from dfobench.core.errors import InputError
from dfobench.core.problem import Array, Problem, fingerprint
from dfobench.core.textfile import read_toml
from dfobench.sources.formulas.program import FormulaProgram
from dfobench.sources.sheet import Sheet

# Makes its problem anew in any process, with no need of the files that it came from.
Recipe = Callable[[], Problem]

COMMON_KEYS = (
    *("name", "n", "x0", "lower", "upper", "box_lower", "box_upper"),
    *("f_best", "x_best", "note", "paper_name"),
)
FORMULA_KEYS = ("data", "define", "minimize", "subject_to")


def read_problem_file(path: Path) -> list[Recipe]:
    content = read_toml(path)
    if not content:
        raise InputError(f"{path} states no problem")
    if all(isinstance(table, dict) and name.lower() != "data" for name, table in content.items()):
        return [partial(formula_problem, name, table, f"{path} [{name}]") for name, table in content.items()]
    return [partial(formula_problem, path.stem, content, str(path))]


def formula_problem(name: str, table: dict[str, Any], where: str) -> Problem:
    sheet = Sheet(table, where, COMMON_KEYS + FORMULA_KEYS)
    if "minimize" not in sheet.table:
        raise InputError(f"{where}: the key 'minimize' is missing")
    program = FormulaProgram(sheet.size())
    data, definitions, constraints = sheet.data(), sheet.texts("define"), sheet.texts("subject_to")
    for key, value in data.items():
        program.add_data(key, value, sheet.at(f"data.{key}"))
    for text, place in definitions:
        program.define(text, place)
    program.minimize(sheet.text("minimize"), sheet.at("minimize"))
    for text, place in constraints:
        program.constrain(text, place)
    lines = [f"data        {key} = {value}" for key, value in data.items()]
    lines += [f"define      {text}" for text, _ in definitions]
    lines += [f"minimize    {sheet.text('minimize')}"]
    lines += [f"subject to  {text}" for text, _ in constraints]
    return sheet_problem(
        name,
        sheet,
        content=lines,
        function=program.compile(where),
        mi=len(program.inequalities),
        me=len(program.equalities),
        statement="\n".join(lines),
    )


def sheet_problem(name: str, sheet: Sheet, content: Any, **fields: Any) -> Problem:
    """A problem from the keys that every kind of sheet has. `content` identifies its function."""
    n = sheet.size()
    lower, upper = _vector_or(sheet, "lower", np.full(n, -inf)), _vector_or(sheet, "upper", np.full(n, inf))
    x0 = _vector_or(sheet, "x0", neutral_start(lower, upper))
    try:
        return Problem(
            sheet.text("name") or name,
            x0=x0,
            lower=lower,
            upper=upper,
            f_best=sheet.number("f_best"),
            x_best=sheet.vector("x_best", n),
            note=sheet.text("note"),
            fingerprint=fingerprint(content, x0, lower, upper),
            **fields,
        )
    except InputError as error:
        raise error if str(error).startswith(sheet.where) else InputError(f"{sheet.where}: {error}") from None


def _vector_or(sheet: Sheet, key: str, default: Array) -> Array:
    vector = sheet.vector(key, len(default))
    return default if vector is None else vector


def neutral_start(lower: Array, upper: Array) -> Array:
    """The start of a problem that gives none. It depends on the bounds alone.

    A share s = 0.382 of the way across a finite range, s from a lone bound, and s where there is none.
    The centre and the origin are avoided: test problems often have a solution or a singularity there.
    """
    share = (3 - 5**0.5) / 2
    start = np.full(len(lower), share)
    for i, (low, high) in enumerate(zip(lower, upper, strict=True)):
        if np.isfinite(low):
            start[i] = low + share * (high - low if np.isfinite(high) else 1)
        elif np.isfinite(high):
            start[i] = high - share
    return start
