"""Choose problems by size, by kind of constraints and by name."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from dfobench.core.problem import Problem

KINDS = ("none", "bounds", "linear", "nonlinear")
SENSES = ("equality", "inequality")


class Summary(NamedTuple):
    """What is known of a problem. An outside collection's index leaves some of it None."""

    name: str
    n: int | None
    me: int | None
    mi: int | None
    kind: str
    f_best: float | None = None


def summary(problem: Problem) -> Summary:
    return Summary(problem.name, problem.n, problem.me, problem.mi, problem.kind, problem.f_best)


@dataclass(frozen=True)
class Filter:
    min_n: int | None = None
    max_n: int | None = None
    constraints: tuple[str, ...] = ()
    name: tuple[str, ...] = ()

    def admits(self, problem: Summary) -> bool:
        return self._admits_size(problem.n) and self._admits_kind(problem) and self.admits_name(problem.name)

    def admits_name(self, name: str) -> bool:
        forms = name.lower(), name.lower().replace(":", "/").rpartition("/")[2]
        return not self.name or any(
            fnmatchcase(form, pattern.lower()) for form in forms for pattern in self.name
        )

    def _admits_size(self, n: int | None) -> bool:
        if n is None:
            return self.min_n is None and self.max_n is None
        return (self.min_n or 0) <= n <= (self.max_n or n)

    def _admits_kind(self, problem: Summary) -> bool:
        """Any one of the kinds named will do. `equality` needs some; `inequality` needs some and no equality."""
        kinds = [word for word in self.constraints if word in KINDS]
        senses = [word for word in self.constraints if word in SENSES]
        if kinds and problem.kind not in kinds:
            return False
        if problem.me is None:
            return not senses or problem.kind in ("linear", "nonlinear")
        return not senses or ("equality" if problem.me else "inequality" if problem.mi else "") in senses
