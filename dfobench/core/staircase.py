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
        above = bisect_right(violations, violation)
        if above and values[above - 1] <= f:
            return False
        first = last = bisect_left(violations, violation)
        while last < len(values) and values[last] >= f:
            last += 1
        violations[first:last], values[first:last], self.items[first:last] = [violation], [f], [item]
        return True

    def best_within(self, violation: float) -> Item | None:
        above = bisect_right(self.violations, violation)
        return self.items[above - 1] if above else None
