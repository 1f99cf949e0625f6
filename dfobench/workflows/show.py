"""`show`: a problem's statement, and its values at a point."""

import re
from collections.abc import Iterable, Iterator
from math import isfinite, nan

import numpy as np

from dfobench.analysis.tables.wrapping import wrapped
from dfobench.core.errors import InputError, describe, unknown
from dfobench.core.printable import escape_controls
from dfobench.core.problem import Array, EvaluationFailed, LoadedProblem, Values, users_f
from dfobench.sources.lookup import Finder
from dfobench.sources.starts import Restart

LABEL_WIDTH = 12


def show(name: str, at: str | None) -> Iterator[str]:
    """A text for each problem of that name; a file may hold several. `at` is a point, as the user typed it."""
    finder = Finder(runs_programs=at is not None)  # looking at a problem file must not run what it names
    for problem, recipe in finder.find(problems=[name]):
        needs_program = isinstance(recipe, Restart) and recipe.runs_the_program(problem)
        lines = _description(problem, start_is_known=finder.runs_programs or not needs_program)
        if at is not None:
            lines.append("")
            lines += _values_at(problem, _parse_point(at, problem))
        yield "\n".join(lines)


def _description(problem: LoadedProblem, start_is_known: bool) -> list[str]:
    is_constrained = problem.kind != "none"
    counts = f"{problem.me} equalities, {problem.mi} inequalities" if is_constrained else "no constraints"
    lines = [_prose(f"{problem.name}: n = {problem.n}, {counts}")]
    if problem.statement:
        lines += map(_statement_line, escape_controls(problem.statement).split("\n"))
    if problem.names:
        lines.append(_line("names", ", ".join(problem.names)))
    if problem.integer:
        lines.append(_line("integer", ", ".join(map(problem.name_of, problem.integer))))
    if is_constrained:
        lines.append(_numbers_line("lower", problem.lower))
        lines.append(_numbers_line("upper", problem.upper))
    if start_is_known:
        lines.append(_numbers_line("x0", problem.x0))
    else:
        lines.append(_line("x0", "not drawn: that would run the program, which show does only with --at"))
    if not problem.runs_a_program:
        lines.append(_line("at x0", _start_values(problem)))
    if problem.search_box:
        box_lower, box_upper = problem.search_box
        lines.append(_numbers_line("box_lower", box_lower))
        lines.append(_numbers_line("box_upper", box_upper))
    if problem.f_best is not None:
        lines.append(_numbers_line("f_best", [users_f(problem.f_best, problem.maximize)]))
    if problem.x_best is not None:
        lines.append(_numbers_line("x_best", problem.x_best))
    if problem.note:
        lines.append(_line("note", problem.note))
    return lines


def _start_values(problem: LoadedProblem) -> str:
    try:
        f, g, h = _users_values(problem, problem.x0)
    except Exception as error:
        return f"the evaluation fails: {_cause(error)}"
    if problem.kind == "none":
        return f"f = {f:.10g}"
    return f"f = {f:.10g}, violation = {problem.violation(problem.x0, g, h):.4g}"


def _users_values(problem: LoadedProblem, x: Array) -> Values:
    f, g, h = problem.evaluate(x.copy())
    return users_f(f, problem.maximize), g, h


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, EvaluationFailed) else describe(error)


def _values_at(problem: LoadedProblem, x: Array) -> list[str]:
    lines = [_numbers_line("at x", x)]
    try:
        f, g, h = _users_values(problem, x)
    except Exception as error:
        return [*lines, _prose(f"The evaluation fails: {_cause(error)}")]
    lines.append(_numbers_line("f", [f]))
    if len(g):
        lines.append(_numbers_line("g <= 0", g))
    if len(h):
        lines.append(_numbers_line("h = 0", h))
    if problem.kind != "none":
        lines.append(_numbers_line("violation", [problem.violation(x, g, h)]))
    return lines


def _parse_point(text: str, problem: LoadedProblem) -> Array:
    x = _named_point(text, problem) if "=" in text else _listed_point(text, problem)
    for i in problem.integer:
        if not x[i].is_integer():
            raise InputError(f"--at: {problem.name_of(i)} is an integer variable, and cannot be {x[i]}")
    return x


def _named_point(text: str, problem: LoadedProblem) -> Array:
    """From "width=2, ribs=4". The variables that it leaves out are as in x0."""
    index_of = {problem.name_of(i): i for i in range(problem.n)}
    x = problem.x0.copy()
    given = set()
    for item in text.split(";" if ";" in text else ","):
        typed_name, _, value = item.rpartition("=")
        name = typed_name.strip()
        try:
            number = float(value.replace(",", "."))
        except ValueError:
            number = nan
        if not name or not isfinite(number):
            raise InputError(
                f"--at must be pairs name=number separated by commas; {item.strip()!r} is not one"
            )
        if name not in index_of:
            raise unknown("variable", name, index_of, "--at")
        if name in given:
            raise InputError(f"--at gives {name} twice")
        given.add(name)
        x[index_of[name]] = number
    return x


def _listed_point(text: str, problem: LoadedProblem) -> Array:
    # Among semicolons a comma can only be a decimal one.
    items = text.replace(",", ".").split(";") if ";" in text else re.split(r"[,\s]+", text.strip("[]() "))
    try:
        x = np.array([float(item) for item in items])
    except ValueError:
        raise InputError(f"--at must be numbers separated by commas, not {text!r}") from None
    if len(x) != problem.n or not np.isfinite(x).all():
        raise InputError(f"--at needs {problem.n} finite numbers for {problem.name}; {text!r} is not that")
    return x


def _line(label: str, text: str) -> str:
    """The text keeps its lines, and wraps beside the label."""
    first, *others = escape_controls(text).split("\n")
    lines = [wrapped(first, label, LABEL_WIDTH), *(wrapped(other, "", LABEL_WIDTH) for other in others)]
    return "\n".join(lines)


def _statement_line(line: str) -> str:
    """Most lines of a statement come with a label of our width."""
    label, text = line[:LABEL_WIDTH], line[LABEL_WIDTH:]
    return _line(label, text) if label.endswith(" ") else _prose(line)


def _prose(text: str) -> str:
    return wrapped(escape_controls(text))


def _numbers_line(label: str, numbers: Iterable[float]) -> str:
    return _line(label, ", ".join(f"{number:.12g}" for number in numbers))
