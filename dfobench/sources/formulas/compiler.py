"""Assemble a problem's formulas into one function of x."""

import ast
import keyword
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from dfobench.core.errors import InputError, shorten
from dfobench.core.problem import Array
from dfobench.sources.formulas import terms, vectors
from dfobench.sources.formulas.expand import Expander
from dfobench.sources.formulas.functions import FUNCTIONS
from dfobench.sources.formulas.limits import MOST_DEPTH, Allowance
from dfobench.sources.formulas.syntax import Formula
from dfobench.sources.formulas.terms import Scalar, Term, Value

_RELATIONS: dict[type, str] = {ast.LtE: "<=", ast.GtE: ">=", ast.Eq: "=="}
# What follows ** is always a constant, and a parenthesis closes after it.
_EXPONENT = re.compile(r"(?<=\*\*)(\([^)]+\)|[^()]+)(?=\))")


class FormulaCompiler:
    """Give it the names, the data, the definitions, the objective and the constraints, in that order; then compile.

    Each step takes `where`, the file and key with which its errors begin.
    """

    def __init__(self, n: int) -> None:
        self._variables = [Term(f"x{i}", linear=True) for i in range(1, n + 1)]
        self._scope: dict[str, Value] = {"x": list(self._variables), "pi": math.pi}
        self._scope |= {variable.code: variable for variable in self._variables}
        self._allowance = Allowance()
        self._assignments: list[tuple[str, Term]] = []
        self._objective: Scalar = 0
        self.inequalities: list[Scalar] = []
        self.equalities: list[Scalar] = []
        self._inequality_texts: list[str] = []
        self._equality_texts: list[str] = []
        # For each name of a variable, the x1, x2 or so on that it stands for.
        self._named: dict[str, str] = {}

    def name_variables(self, names: Sequence[str], where: str) -> None:
        """Let formulas use these names for the variables, in order. One that is named x hides the list x."""
        for typed, variable in zip(names, self._variables, strict=False):
            name = _as_parsed(typed)
            if not name.isidentifier():
                raise InputError(
                    f"{where}: {shorten(typed)!r} cannot stand in a formula. Use letters, digits and _, a letter first"
                )
            if name in FUNCTIONS or name == "pi" or keyword.iskeyword(name):
                raise InputError(
                    f"{where}: {name!r} has a meaning of its own in formulas; choose another name"
                )
            if name != "x" and self._scope.get(name, variable) != variable:
                raise InputError(
                    f"{where}: in a formula, {typed!r} is the same as the name of another variable"
                )
            self._named[name] = variable.code
            self._scope[name] = variable

    def names_in(self, text: str) -> list[str]:
        """What each name of a variable in the text stands for. The other names do not bear on the mathematics."""
        if not self._named:
            return []
        words = set(re.findall(r"\w+", _as_parsed(text)))
        return [f"{name} is {code}" for name, code in self._named.items() if name in words and name != code]

    def add_data(self, name: str, value: Value, where: str) -> None:
        """Let later formulas use `name` for this value."""
        if _as_parsed(name) in self._named:
            raise InputError(f"{where}: {name!r} is already the name of a variable")
        if not name.isidentifier() or name in FUNCTIONS or re.fullmatch(r"x\d*|pi", name):
            raise InputError(f"{where}: {name!r} cannot be used as a name")
        self._scope[name] = value

    def define(self, text: str, where: str) -> None:
        """Take in 'name = formula'."""
        head = re.match(r"\s*(\w+)\s*=(?!=)", text)
        if not head:
            raise InputError(f"{where}: a definition has the form 'name = formula'")
        formula = Formula(text, where, head.end())
        tree = formula.parse()
        expander = Expander(formula, self._allowance)
        value = expander.value(tree, self._scope)
        self.add_data(head[1], self._assign(value, expander, tree), where)

    def _assign(self, value: Value, expander: Expander, tree: ast.expr, depth: int = 0) -> Value:
        """`value` with a name for each of its terms, so that each is computed once."""
        if isinstance(value, list):
            if depth > MOST_DEPTH:
                raise expander.formula.error(tree, f"lists are nested more than {MOST_DEPTH} deep")
            expander.spend(tree, steps=len(value))
            return [self._assign(item, expander, tree, depth + 1) for item in value]
        if not isinstance(value, Term) or value.code.isidentifier():
            return value
        expander.spend(tree, characters=len(value.code))
        name = f"t{len(self._assignments)}"
        self._assignments.append((name, value))
        return Term(name, value.linear)

    def set_objective(self, text: str, where: str, maximize: bool) -> None:
        """Take in the objective. To maximize it, the function gives its negative."""
        formula = Formula(text, where)
        expander = Expander(formula, self._allowance)
        objective = expander.scalar(formula.parse(), self._scope)
        self._objective = terms.negate(objective) if maximize else objective

    def constrain(self, text: str, where: str) -> None:
        """Take in a constraint. a <= b and b >= a give g = a - b; a == b gives h = a - b; a range gives two."""
        formula = Formula(text, where)
        tree = formula.parse()
        expander = Expander(formula, self._allowance)
        if not isinstance(tree, ast.Compare):
            expander.value(tree, self._scope)  # a more telling fault, such as a decimal comma, comes first
        if not isinstance(tree, ast.Compare) or not all(type(op) in _RELATIONS for op in tree.ops):
            raise formula.error(tree, "a constraint compares two sides with <=, >= or ==")
        nodes = [tree.left, *tree.comparators]
        sides = [expander.scalar(node, self._scope) for node in nodes]
        for op, (left, right) in zip(tree.ops, pairwise(sides), strict=True):
            if isinstance(op, ast.GtE):
                left, right = right, left
            rows = self.equalities if isinstance(op, ast.Eq) else self.inequalities
            rows.append(left if right == 0 else terms.chain(left, [("-", right)]))
        for op, (left_text, right_text) in zip(tree.ops, pairwise(formula.texts_of(nodes)), strict=True):
            texts = self._equality_texts if isinstance(op, ast.Eq) else self._inequality_texts
            texts.append(f"{left_text} {_RELATIONS[type(op)]} {right_text}")

    def compile(self, where: str) -> dict[str, Any]:
        """The fields of a Problem that compute it."""
        source, exponents = _with_named_exponents(self._source())
        try:
            function = _function(source, terms.SCALAR_NAMESPACE | exponents)
        except (SyntaxError, RecursionError, MemoryError):
            raise InputError(f"{where}: the formulas are nested too deeply") from None
        branches_on_x = " if " in source
        return {
            "function": function,
            "batch": None if branches_on_x else vectors.for_arrays(function, exponents),
            "least_batch": vectors.least_batch(source),
            "mi": len(self.inequalities),
            "me": len(self.equalities),
            "linear_g": tuple(j for j, row in enumerate(self.inequalities) if terms.is_linear(row)),
            "linear_h": tuple(j for j, row in enumerate(self.equalities) if terms.is_linear(row)),
            "linear_values": self._linear_function(),
            "constraint_texts": tuple(self._inequality_texts + self._equality_texts),
        }

    def _linear_function(self) -> Callable[[Array], Any]:
        """The linear constraints alone, which cannot fail where the rest does. It is compiled on first use."""
        assignments = [(name, term) for name, term in self._assignments if term.linear]
        rows = [row for row in self.inequalities + self.equalities if terms.is_linear(row)]
        source = self._definition(assignments, _tuple(rows))
        compiled = cache(lambda: _function(source, terms.SCALAR_NAMESPACE))
        return lambda x: compiled()(x)

    def _source(self) -> str:
        """The code of a function that returns (f, g, h)."""
        f = terms.code(self._objective)
        g = _tuple(self.inequalities)
        h = _tuple(self.equalities)
        return self._definition(self._assignments, f"{f}, {g}, {h}")

    def _definition(self, assignments: list[tuple[str, Term]], result: str) -> str:
        lines = ["def evaluate(x):", f"{_tuple(self._variables)} = coordinates(x)"]
        lines += [f"{name} = {term.code}" for name, term in assignments]
        lines.append(f"return {result}")
        return "\n    ".join(lines)


def _as_parsed(text: str) -> str:
    """Python's parser takes some letters for others, such as the micro sign for a Greek mu."""
    return unicodedata.normalize("NFKC", text)


def _with_named_exponents(source: str) -> tuple[str, dict[str, float]]:
    """The code with a name after each **, and their values. For arrays, the names then stand for something else."""
    names: dict[str, str] = {}
    named = _EXPONENT.sub(lambda found: names.setdefault(found[0], f"e{len(names)}"), source)
    return named, {name: float(text.strip("()")) for text, name in names.items()}


def _function(source: str, names: dict[str, Any]) -> Callable[[Array], Any]:
    """The function `evaluate` of generated code, which can see these names and no others."""
    namespace: dict[str, Any] = names | {"__builtins__": {}}
    exec(compile(source, "<formulas>", "exec"), namespace)
    function: Callable[[Array], Any] = namespace["evaluate"]
    return function


def _tuple(items: Sequence[Scalar]) -> str:
    listed = "".join(f"{terms.code(item)}," for item in items)
    return f"({listed})"
