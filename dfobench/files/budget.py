"""A budget as people type it: 5000, or 500n."""

import re
from typing import Any, NamedTuple

from dfobench.core.errors import InputError

MOST_BUDGET = 10**12
# 5000, 5_000, 5000.0 or 5e3, and then perhaps n or *n.
_BUDGET = re.compile(r"(?P<count>\d[\d_]*(?:\.0|(?:\.\d+)?e\+?\d{1,2})?) *(?P<n>\*? *n)?")


class Budget(NamedTuple):
    """A number of evaluations, or that many for each variable."""

    amount: int
    per_variable: bool = False

    def evaluations(self, n: int) -> int:
        return self.amount * n if self.per_variable else self.amount

    def __str__(self) -> str:
        return f"{self.amount}n" if self.per_variable else str(self.amount)


def parse_budget(value: Any) -> Budget:
    form = _BUDGET.fullmatch(str(value).strip().lower())
    count = float(form["count"].replace("_", "")) if form else 0.0
    if not form or not 1 <= count <= MOST_BUDGET or not count.is_integer():
        raise InputError(
            f"budget must be a whole number from 1 to {MOST_BUDGET:.0e}, such as 5000, "
            f"or a number for each variable, such as 500n; not {value!r}"
        )
    return Budget(int(count), per_variable=bool(form["n"]))
