"""Solvers' options: a dataclass states the defaults and, by its annotations, the values allowed."""

import dataclasses
import inspect
import math
import types
import typing
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from dfobench.core.blackbox import Blackbox
from dfobench.core.errors import InputError, unknown
from dfobench.solvers.interface import Outcome


class Rule(NamedTuple):
    wording: str
    holds: Callable[[float], bool]


Positive = Annotated[float, Rule("a number above 0", lambda value: 0 < value < math.inf)]
NonNegative = Annotated[float, Rule("a number of at least 0", lambda value: value >= 0)]
AtLeastOne = Annotated[float, Rule("a number of at least 1", lambda value: 1 <= value < math.inf)]
Fraction = Annotated[float, Rule("a number between 0 and 1", lambda value: 0 < value < 1)]
Count = Annotated[int, Rule("a whole number of at least 1", lambda value: value >= 1 and value % 1 == 0)]

WholeFromZero = Annotated[
    int, Rule("a whole number of at least 0", lambda value: value >= 0 and value % 1 == 0)
]
Number = Annotated[float, Rule("a number", lambda value: value == value)]
Whole = Annotated[int, Rule("a whole number", lambda value: value % 1 == 0)]

Options = TypeVar("Options")
Solve = Callable[..., Any]


def configured_by(options_type: type[Options]) -> Callable[[Callable[[Blackbox, Options], Outcome]], Solve]:
    """Give `method(box, options)` the interface of every solver, `solve(box, **options)`."""

    def decorate(method: Callable[[Blackbox, Options], Outcome]) -> Solve:
        check = partial(_checked, typing.get_type_hints(options_type, include_extras=True))

        def solve(box: Blackbox, **given: Any) -> Outcome:
            return method(box, options_type(**check(given)))

        solve.__doc__ = method.__doc__
        vars(solve).update(options_type=options_type, check_options=check)
        return solve

    return decorate


def passing_through(**kinds: type) -> Callable[[Solve], Solve]:
    """Declare the options that an adapter hands to its library, which might ignore a misspelt one."""
    hints = {bool: bool, int: Whole, float: Number}

    def decorate(solve: Solve) -> Solve:
        vars(solve)["check_options"] = partial(_checked, {name: hints[kind] for name, kind in kinds.items()})
        return solve

    return decorate


def check_options(solve: Solve, given: dict[str, Any]) -> dict[str, Any]:
    """The options as `solve` wants them, or an InputError that names the fault."""
    if hasattr(solve, "check_options"):
        checked: dict[str, Any] = solve.check_options(given)
        return checked
    try:
        signature = inspect.signature(solve)
    except (TypeError, ValueError):
        return given
    parameters = list(signature.parameters.values())
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        require_known(given, [parameter.name for parameter in parameters[1:]])
    try:
        signature.bind(None, **given)
    except TypeError as error:
        raise InputError(f"cannot be called as solve(box, **options): {error}") from None
    return given


def require_known(given: dict[str, Any], names: list[str]) -> None:
    for name in given:
        if name not in names:
            raise unknown("option", name, names)


def default_options(solve: Solve) -> dict[str, Any]:
    options_type = getattr(solve, "options_type", None)
    return dataclasses.asdict(options_type()) if options_type else {}


def _checked(hints: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    given = {name.lower(): value for name, value in given.items()}
    require_known(given, list(hints))
    return {name: _checked_value(name, value, hints[name]) for name, value in given.items()}


def _checked_value(name: str, value: Any, hint: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return None if value is None else _checked_value(name, value, arguments[0])
    if origin is Literal:
        choices = {str(choice): choice for choice in arguments}
        if (word := str(value).lower().replace(" ", "")) not in choices:
            raise unknown(name, str(value), choices)
        return choices[word]
    if hint is bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
        return value
    number, rule = arguments
    try:
        if isinstance(value, Real) and not isinstance(value, bool) and rule.holds(value):
            return number(value)
    except OverflowError:
        pass
    raise InputError(f"{name} must be {rule.wording}, not {value!r}")
