"""What an expanded formula is made of, and the arithmetic on it. Constants are worked out at once."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

LARGEST_EXACT_INTEGER = 2**53
# A longer sum or product becomes a call: Python compiles a + b + c ... by recursion.
MOST_WRITTEN_OUT = 32


class Term(NamedTuple):
    """Code for a number that depends on x. `linear` is true only if it is surely affine in x."""

    code: str
    linear: bool = False


Scalar = int | float | Term
Value = Scalar | list[Any]  # a list holds Values
Scope = Mapping[str, Value]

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
    "coordinates": np.ndarray.tolist,  # on one point, Python's floats are faster than NumPy's
    "pow": math.pow,  # raises where ** would give a complex number
    "min": min,
    "max": max,
    "sum": lambda terms: reduce(operator.add, terms),
    "prod": lambda factors: reduce(operator.mul, factors),
}


def code(value: Scalar) -> str:
    """Python code for a value, which is safe beside any operator."""
    if isinstance(value, Term):
        return value.code
    text = repr(float(value))
    return f"({text})" if text.startswith("-") else text


def is_linear(value: Scalar) -> bool:
    """Whether a value is constant, or surely affine in x."""
    return not isinstance(value, Term) or value.linear


def chain(first: Scalar, steps: list[tuple[str, Scalar]]) -> Scalar:
    """first op1 a op2 b ..., from left to right; the operators are all of + -, or all of * /."""
    # Only the leading constants are worked out: to gather the others would change the rounding.
    head = first
    folded_steps = 0
    for symbol, operand in steps:
        folded = _fold(OPERATORS[symbol], head, operand)
        if folded is None:
            break
        head = folded
        folded_steps += 1
    rest = steps[folded_steps:]
    if not rest:
        return head
    tail = "".join(symbol + code(operand) for symbol, operand in rest)
    return Term(f"({code(head)}{tail})", _chain_is_linear(head, rest))


def _chain_is_linear(first: Scalar, steps: list[tuple[str, Scalar]]) -> bool:
    """A sum of linear terms is linear, and so is one linear term multiplied and divided by constants."""
    operands = [first, *(operand for _, operand in steps)]
    if not all(map(is_linear, operands)):
        return False
    if all(symbol in "+-" for symbol, _ in steps):
        return True
    varying_count = sum(isinstance(operand, Term) for operand in operands)
    divisors = [operand for symbol, operand in steps if symbol == "/"]
    return varying_count == 1 and not any(isinstance(divisor, Term) or divisor == 0 for divisor in divisors)


def negate(value: Scalar) -> Scalar:
    """-value"""
    return Term(f"(-{value.code})", value.linear) if isinstance(value, Term) else -value


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """base ** exponent. Raises OverflowError for a constant too large to hold, before any time is spent."""
    if isinstance(exponent, Term):
        return Term(f"pow({code(base)},{exponent.code})")
    if not isinstance(base, Term):
        try:
            value = math.pow(base, exponent)
        except ValueError:  # complex, or a division by 0: each evaluation is to fail
            return Term(f"pow({code(base)},{code(exponent)})")
        whole = isinstance(base, int) and isinstance(exponent, int) and exponent >= 0
        return int(value) if whole and abs(value) < LARGEST_EXACT_INTEGER else value
    if float(exponent).is_integer():
        return Term(f"({base.code}**{code(exponent)})")
    return Term(f"pow({base.code},{code(exponent)})")


def apply(name: str, argument: Scalar) -> Scalar:
    """One of the UNARY_FUNCTIONS, of this argument."""
    folded = _fold(UNARY_FUNCTIONS[name], argument)
    return Term(f"{name}({code(argument)})") if folded is None else folded


def aggregate(name: str, items: list[Scalar]) -> Scalar:
    """The sum, prod, min or max of the items. Only the first two may have none."""
    if not items:
        return {"sum": 0, "prod": 1}[name]
    all_constant = not any(isinstance(item, Term) for item in items)
    if name in ("sum", "prod") and (len(items) <= MOST_WRITTEN_OUT or all_constant):
        symbol = "+" if name == "sum" else "*"
        return chain(items[0], [(symbol, item) for item in items[1:]])
    folded = _fold(lambda *values: SCALAR_NAMESPACE[name](values), *items)
    if folded is not None:
        return folded
    listed = ",".join(map(code, items))
    linear = name == "sum" and all(map(is_linear, items))
    return Term(f"{name}(({listed},))", linear)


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
