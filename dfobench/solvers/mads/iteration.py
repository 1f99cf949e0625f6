"""The loop of Figure 4, for any barrier and any directions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from dfobench.core.problem import Array
from dfobench.solvers.common.direct_search import ScaledProblem, Trial
from dfobench.solvers.mads.barriers import Barrier, Point, Verdict
from dfobench.solvers.mads.directions import Directions

Search = Literal["chained", "always", "none"]


class Visited:
    """The cache. It lasts through all the phases of a run, so no point is paid for twice."""

    def __init__(self, problem: ScaledProblem) -> None:
        self.problem = problem
        self.trials = {_key(problem.start.z): problem.start}

    def __call__(self, z: Array) -> Trial:
        key = _key(z)
        if key not in self.trials:
            self.trials[key] = self.problem.evaluate(z)
        return self.trials[key]


@dataclass
class Phase:
    """One minimization. `measure` gives a trial its f and h, which differ from phase to phase."""

    visited: Visited
    measure: Callable[[Trial], Point]
    barrier: Barrier
    directions: Directions
    search: Search
    secondary: int

    def __post_init__(self) -> None:
        self.level = 0
        self._offered = {_key(centre.z) for centre in self.barrier.centres()}
        self._last_success: tuple[Array, Array] | None = None

    def iterate(self) -> None:
        success = None
        for origin, step, direction in self._candidates():
            if self._try(origin + step):
                success = origin, step
                if direction is not None:
                    self.directions.succeeded(direction)
                break
        verdict = self.barrier.end_iteration()
        coarsest = self.directions.coarsest_level
        searches = self.search == "always" or (self.search == "chained" and self.level > coarsest)
        self._last_success = success if searches and verdict is Verdict.DOMINATING else None
        self.level = max(coarsest, self.level + verdict)

    def _candidates(self) -> Iterator[tuple[Array, Array, Array | None]]:
        """(origin, step, poll direction): the dynamic search, the primary frame, and the secondary."""
        primary, *others = self.barrier.centres()
        if self._last_success:
            yield self._last_success[0], 4 * self._last_success[1], None
        mesh = self.directions.mesh_size(self.level)
        for direction in self.directions.primary(self.level):
            yield primary.z, mesh * direction, direction
        for centre in others:
            direction = self.directions.secondary(self.level)
            for sign in (1, -1)[: self.secondary]:
                yield centre.z, sign * mesh * direction, None

    def _try(self, wanted: Array) -> bool:
        z = self.visited.problem.admitted(wanted)
        if z is None or (key := _key(z)) in self._offered:
            return False
        self._offered.add(key)
        return self.barrier.offer(self.measure(self.visited(z)))


def _key(z: Array) -> bytes:
    return (z + 0.0).tobytes()
