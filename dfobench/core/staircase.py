"""The pairs (violation, f) that no other pair matches or beats in both."""

from bisect import bisect_left, bisect_right
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Staircase(Generic[Item]):
    """Three lists in step: `violations` rise, `values` fall, and `items` go with them."""

    def __init__(self) -> None:
        self.violations: list[float] = []
        self.values: list[float] = []
        self.items: list[Item] = []

    def add(self, violation: float, f: float, item: Item) -> bool:
        """False if the pair is matched or beaten; otherwise it evicts those that it beats."""
        violations, values = self.violations, self.values
        no_worse = bisect_right(violations, violation)  # how many pairs have at most this violation
        if no_worse and values[no_worse - 1] <= f:
            return False
        first = last = bisect_left(violations, violation)
        while last < len(values) and values[last] >= f:
            last += 1
        if last == first + 1:  # the commonest case, and far quicker than slices
            violations[first], values[first], self.items[first] = violation, f, item
        else:
            violations[first:last] = [violation]
            values[first:last] = [f]
            self.items[first:last] = [item]
        return True

    def best_within(self, violation: float) -> Item | None:
        """The item of least f among those with at most this violation."""
        above = bisect_right(self.violations, violation)
        return self.items[above - 1] if above else None
