"""What an expanded formula is made of, and the arithmetic on it. Constants are worked out at once."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

LARGEST_EXACT_INTEGER = 2**53


class Term(NamedTuple):
    """Code for a number that depends on x. `linear` is true only if it is surely affine in x."""

    code: str
    linear: bool = False


Scalar = int | float | Term

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
UNARY_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    name: getattr(math, name)
    for name in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "erf")
} | {"abs": abs}

# The whole world of the generated code. Sums run left to right: the built-in `sum` compensates from
# Python 3.12 on, and an evaluation count would then depend on the version.
SCALAR_NAMESPACE: dict[str, Any] = UNARY_FUNCTIONS | {
    "pow": math.pow,  # raises where ** would give a complex number
    "min": min,
    "max": max,
    "sum": lambda terms: reduce(operator.add, terms),
    "prod": lambda factors: reduce(operator.mul, factors),
}


def code(value: Scalar) -> str:
    if isinstance(value, Term):
        return value.code
    text = repr(float(value))
    return f"({text})" if text.startswith("-") else text


def is_linear(value: Scalar) -> bool:
    return not isinstance(value, Term) or value.linear


def chain(first: Scalar, steps: list[tuple[str, Scalar]]) -> Scalar:
    """first op1 a op2 b ..., from left to right; the operators are all of + -, or all of * /."""
    done = 0
    for symbol, operand in steps:
        folded = _fold(OPERATORS[symbol], first, operand)
        if folded is None:
            break
        first, done = folded, done + 1
    rest = steps[done:]
    if not rest:
        return first
    operands = [first, *(operand for _, operand in rest)]
    linear = all(map(is_linear, operands))
    if rest[0][0] in "*/":
        linear &= sum(isinstance(operand, Term) for operand in operands) == 1
        linear &= not any(symbol == "/" and (isinstance(by, Term) or by == 0) for symbol, by in rest)
    return Term("(" + code(first) + "".join(symbol + code(operand) for symbol, operand in rest) + ")", linear)


def negate(value: Scalar) -> Scalar:
    return Term(f"(-{value.code})", value.linear) if isinstance(value, Term) else -value


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """Raises OverflowError for a constant too large to hold, before any time is spent on it."""
    if isinstance(exponent, Term):
        return Term(f"pow({code(base)},{exponent.code})")
    if not isinstance(base, Term):
        try:
            value = math.pow(base, exponent)
        except ValueError:
            return Term(f"pow({code(base)},{code(exponent)})")
        whole = isinstance(base, int) and isinstance(exponent, int) and exponent >= 0
        return int(value) if whole and abs(value) < LARGEST_EXACT_INTEGER else value
    if float(exponent).is_integer():
        return Term(f"({base.code}**{code(exponent)})")
    return Term(f"pow({base.code},{code(exponent)})")


def apply(name: str, argument: Scalar) -> Scalar:
    folded = _fold(UNARY_FUNCTIONS[name], argument)
    return Term(f"{name}({code(argument)})") if folded is None else folded


def aggregate(name: str, items: list[Scalar]) -> Scalar:
    """sum, prod, min or max."""
    if not items:
        return {"sum": 0, "prod": 1}[name]
    if name in ("sum", "prod") and (len(items) <= 32 or not any(isinstance(i, Term) for i in items)):
        return chain(items[0], [("+" if name == "sum" else "*", item) for item in items[1:]])
    folded = _fold(lambda *values: SCALAR_NAMESPACE[name](values), *items)
    if folded is not None:
        return folded
    return Term(f"{name}(({','.join(map(code, items))},))", name == "sum" and all(map(is_linear, items)))


def _fold(function: Callable[..., Any], *arguments: Scalar) -> int | float | None:
    """The constant result, or None if it must wait for x, or is undefined and so fails each evaluation."""
    if any(isinstance(argument, Term) for argument in arguments):
        return None
    try:
        value: int | float = function(*arguments)
        if isinstance(value, int) and abs(value) >= LARGEST_EXACT_INTEGER:
            value = float(value)
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None
