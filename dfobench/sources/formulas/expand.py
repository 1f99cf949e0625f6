"""The whitelist: turn a parsed formula into terms, refusing all that is not arithmetic."""

import ast
import operator
import sys
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from dfobench.core.errors import unknown
from dfobench.sources.formulas import terms
from dfobench.sources.formulas.syntax import Formula
from dfobench.sources.formulas.terms import Scalar, Term

MOST_DEPTH = 40
MOST_CHAINED = 1000
MOST_STEPS = 300_000
MOST_CODE_CHARACTERS = 4_000_000

Value = Scalar | list[Any]
Scope = Mapping[str, Value]

AGGREGATES = ("sum", "prod", "min", "max")
FUNCTIONS = (*terms.UNARY_FUNCTIONS, *AGGREGATES, "range", "zip")
_SUMS: dict[type, str] = {ast.Add: "+", ast.Sub: "-"}
_PRODUCTS: dict[type, str] = {ast.Mult: "*", ast.Div: "/"}
_COMPARISONS: dict[type, tuple[str, Any]] = {
    ast.Lt: ("<", operator.lt),
    ast.LtE: ("<=", operator.le),
    ast.Gt: (">", operator.gt),
    ast.GtE: (">=", operator.ge),
    ast.Eq: ("==", operator.eq),
    ast.NotEq: ("!=", operator.ne),
}
_REFUSALS: dict[type, str] = {
    ast.Tuple: "unexpected comma; write decimals with a point",
    ast.Compare: "a comparison is allowed only in a constraint or after `if`",
    ast.Attribute: "a dot is not allowed here; write sqrt, not math.sqrt",
}


@dataclass
class Allowance:
    """What is left of the work that one problem's formulas may take, loops unrolled."""

    steps: int = MOST_STEPS
    characters: int = MOST_CODE_CHARACTERS


class Expander:
    def __init__(self, formula: Formula, allowance: Allowance) -> None:
        self.formula = formula
        self._allowance = allowance
        self._depth = 0

    def scalar(self, node: ast.expr, scope: Scope) -> Scalar:
        return self._as_scalar(node, self.value(node, scope))

    def value(self, node: ast.expr, scope: Scope) -> Value:
        self.spend(node, 1)
        self._descend(node)
        value = self._expand(node, scope)
        self._depth -= 1
        return value

    def spend(self, node: ast.expr, steps: int, characters: int = 0) -> None:
        self._allowance.steps -= steps
        self._allowance.characters -= characters
        if self._allowance.steps < 0 or self._allowance.characters < 0:
            raise self.formula.error(node, f"too large: with loops unrolled, the limit is {MOST_STEPS} steps")

    def _descend(self, node: ast.expr) -> None:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self.formula.error(node, f"nested more than {MOST_DEPTH} deep")

    def _expand(self, node: ast.expr, scope: Scope) -> Value:
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if abs(number) > sys.float_info.max:
                    raise self.formula.error(node, "this number is too large")
                return number if abs(number) < terms.LARGEST_EXACT_INTEGER else float(number)
            case ast.Name(id=name):
                if name not in scope:
                    raise self.formula.error(node, str(unknown("name", name, scope)))
                return scope[name]
            case ast.UnaryOp(op=ast.USub()):
                return terms.negate(self.scalar(node.operand, scope))
            case ast.UnaryOp(op=ast.UAdd()):
                return self.scalar(node.operand, scope)
            case ast.BinOp():
                return self._arithmetic(node, scope)
            case ast.IfExp():
                return self._choice(node, scope)
            case ast.Subscript():
                return self._item(node, scope)
            case ast.List():
                return [self.value(element, scope) for element in node.elts]
            case ast.ListComp() | ast.GeneratorExp():
                return [self.value(node.elt, inner) for inner in self._loops(node.generators, scope)]
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._call(node, name, scope)
        culprit = node.func if isinstance(node, ast.Call) else node
        raise self.formula.error(
            node, _REFUSALS.get(type(culprit), "this is not allowed: only arithmetic is")
        )

    def _arithmetic(self, node: ast.BinOp, scope: Scope) -> Scalar:
        if isinstance(node.op, ast.Pow):
            try:
                return terms.power(self.scalar(node.left, scope), self.scalar(node.right, scope))
            except OverflowError:
                raise self.formula.error(node, "this power is too large") from None
        family = _SUMS if type(node.op) in _SUMS else _PRODUCTS
        if type(node.op) not in family:
            hint = "write ** for a power" if isinstance(node.op, ast.BitXor) else "use + - * / **"
            raise self.formula.error(node.right, f"the operator before this is not allowed; {hint}")
        # A long sum parses as a deep tree. Walk its spine in a loop, so that length is not depth.
        links = []
        left: ast.expr = node
        while isinstance(left, ast.BinOp) and type(left.op) in family:
            links.append(left)
            left = left.left
        if len(links) > MOST_CHAINED:
            raise self.formula.error(node, f"more than {MOST_CHAINED} terms in a row; use sum or define")
        first = self.scalar(left, scope)
        return terms.chain(first, [(family[type(k.op)], self.scalar(k.right, scope)) for k in links[::-1]])

    def _choice(self, node: ast.IfExp, scope: Scope) -> Value:
        test = self._test(node.test, scope)
        if isinstance(test, bool):
            return self.value(node.body if test else node.orelse, scope)
        yes, no = (terms.code(self.scalar(branch, scope)) for branch in (node.body, node.orelse))
        return Term(f"({yes} if {test} else {no})")

    def _test(self, node: ast.expr, scope: Scope) -> bool | str:
        """A condition's truth, or its code if that depends on x."""
        self._descend(node)
        parts: list[bool | str] = []
        if isinstance(node, ast.BoolOp):
            parts = [self._test(part, scope) for part in node.values]
        elif isinstance(node, ast.Compare) and all(type(op) in _COMPARISONS for op in node.ops):
            sides = [self.scalar(side, scope) for side in (node.left, *node.comparators)]
            for op, (left, right) in zip(node.ops, pairwise(sides), strict=True):
                symbol, compare = _COMPARISONS[type(op)]
                varies = isinstance(left, Term) or isinstance(right, Term)
                parts.append(
                    f"{terms.code(left)}{symbol}{terms.code(right)}" if varies else compare(left, right)
                )
        else:
            raise self.formula.error(node, "a condition must be a comparison, such as x1 < 3")
        self._depth -= 1
        either = isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or)
        if all(isinstance(part, bool) for part in parts):
            return any(parts) if either else all(parts)
        return "(" + (" or " if either else " and ").join(map(str, parts)) + ")"

    def _item(self, node: ast.Subscript, scope: Scope) -> Value:
        items = self._list(node.value, scope)
        if isinstance(node.slice, ast.Slice) and node.slice.step is None:
            ends = [
                self._integer(end, scope) if end else None for end in (node.slice.lower, node.slice.upper)
            ]
            part = items[slice(*ends)]
            self.spend(node, len(part))
            return part
        index = self._integer(node.slice, scope)
        if not -len(items) <= index < len(items):
            raise self.formula.error(node.slice, f"index {index} is outside 0 to {len(items) - 1}")
        item: Value = items[index]
        return item

    def _loops(self, loops: list[ast.comprehension], scope: Scope) -> Iterator[Scope]:
        if not loops:
            yield scope
            return
        loop = loops[0]
        self._descend(loop.iter)
        for item in self._list(loop.iter, scope):
            self.spend(loop.iter, 1)
            inner = ChainMap(self._bind(loop.target, item), scope)  # type: ignore[arg-type]
            tests = [self._test(test, inner) for test in loop.ifs]
            if any(isinstance(test, str) for test in tests):
                raise self.formula.error(
                    loop.ifs[0], "a loop's `if` cannot depend on x; use a if test else 0"
                )
            if all(tests):
                yield from self._loops(loops[1:], inner)
        self._depth -= 1

    def _bind(self, target: ast.expr, item: Value) -> dict[str, Value]:
        if isinstance(target, ast.Name):
            return {target.id: item}
        parts = target.elts if isinstance(target, ast.Tuple) else [target]
        names = [part.id for part in parts if isinstance(part, ast.Name)]
        if not isinstance(item, list) or not len(item) == len(names) == len(parts):
            raise self.formula.error(target, "these names do not match the items of the loop")
        self.spend(target, len(names))
        return dict(zip(names, item, strict=True))

    def _call(self, node: ast.Call, name: str, scope: Scope) -> Value:
        arguments = node.args
        if name not in FUNCTIONS:
            raise self.formula.error(node, str(unknown("function", name, FUNCTIONS)))
        if name == "range" and 1 <= len(arguments) <= 3:
            limits = [self._integer(argument, scope) for argument in arguments]
            if limits[2:] == [0]:
                raise self.formula.error(node, "the step of a range cannot be 0")
            self.spend(node, len(range(*limits)))
            return list(range(*limits))
        if name == "zip" and arguments:
            lists = [self._list(argument, scope) for argument in arguments]
            if len({len(items) for items in lists}) > 1:
                raise self.formula.error(node, "the lists of this zip differ in length")
            self.spend(node, len(lists[0]) * len(lists))
            return [list(row) for row in zip(*lists, strict=True)]
        if name in ("min", "max") and len(arguments) > 1:
            return terms.aggregate(name, [self.scalar(argument, scope) for argument in arguments])
        if len(arguments) != 1:
            raise self.formula.error(node, f"{name} cannot take {len(arguments)} arguments")
        if name in terms.UNARY_FUNCTIONS:
            return terms.apply(name, self.scalar(arguments[0], scope))
        items = self._list(arguments[0], scope)
        self.spend(node, len(items))
        if not items and name in ("min", "max"):
            raise self.formula.error(node, f"{name} of an empty list")
        return terms.aggregate(name, [self._as_scalar(node, item) for item in items])

    def _as_scalar(self, node: ast.expr, value: Value) -> Scalar:
        if isinstance(value, list):
            raise self.formula.error(node, "a list where a number is needed")
        if isinstance(value, Term):
            self.spend(node, 0, len(value.code))
        return value

    def _list(self, node: ast.expr, scope: Scope) -> list[Any]:
        value = self.value(node, scope)
        if not isinstance(value, list):
            raise self.formula.error(node, "a number where a list is needed")
        return value

    def _integer(self, node: ast.expr, scope: Scope) -> int:
        value = self.scalar(node, scope)
        if isinstance(value, Term) or not float(value).is_integer():
            raise self.formula.error(node, "this must be a whole number that does not depend on x")
        if abs(value) >= terms.LARGEST_EXACT_INTEGER:
            raise self.formula.error(node, "this number is too large")
        return int(value)
