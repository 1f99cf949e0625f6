"""The iteration of DF-EPGO (the paper's Figure 1), as its text and proofs imply it."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import Array
from dfobench.core.record import DEFAULT_TOL
from dfobench.solvers.epgo.dfns import LineSearches, dense_directions
from dfobench.solvers.epgo.direct import Direct
from dfobench.solvers.epgo.penalty import Penalty
from dfobench.solvers.options import Count, Fraction, NonNegative, Positive

LEAST_EPS = 1e-12
LEAST_GAMMA = 1e-9
DFNS_EVALUATIONS = 20_000


@dataclass(frozen=True)
class Options:
    stop: Literal["budget", "feasible"] = "budget"
    tol: NonNegative = DEFAULT_TOL
    eps: Positive = 0.1
    sigma: Fraction = 0.9
    rho: Positive = 0.5
    gamma: Positive = 1e-6
    zeta: Positive = 1e-10
    cap: Count = 1500  # cells that one call of DIRECT adds, for each variable
    step_tol: Positive = 1e-3  # of DFNS


class Iteration:
    """Each `step` minimizes P globally, then locally if `with_dfns`, and updates eps by test (7)."""

    def __init__(self, box: Blackbox, limits: tuple[Array, Array], options: Options, with_dfns: bool) -> None:
        self.box, self.limits, self.options, self.with_dfns = box, limits, options, with_dfns
        self.penalty = Penalty(box, options.eps, options.tol)
        self.dense = dense_directions(box.n)
        self.gamma, self._zeta = options.gamma, options.zeta
        self.steps = 0
        self._direct: Direct | None = None
        self.x = (limits[0] + limits[1]) / 2

    def partition(self, limits: tuple[Array, Array] | None = None) -> Direct:
        return Direct(self.penalty.sample, self.penalty.values, *(limits or self.limits))

    def feasible(self, x: Array) -> bool:
        return self.penalty.parts(x)[2] <= self.options.tol

    def step(self, cells: int, dfns_evaluations: int = DFNS_EVALUATIONS) -> None:
        # DIRECT is deterministic: while eps stays, its partition is continued and not repeated.
        direct = self._direct = self._direct or self.partition()
        direct.grow(cells, self._zeta)
        self.x = direct.best()[0]
        if self.with_dfns:
            search = LineSearches(self.penalty, self.x, self.limits, self.dense)
            search.run(self.options.step_tol, dfns_evaluations)
            self.x = search.x
        if not self.feasible(self.x) and self.penalty.eps > max(LEAST_EPS, self.largest_eps(self.x)):
            self.penalty.eps *= self.options.sigma
            self._direct = None
        self._zeta *= 0.1
        self.gamma = max(0.9 * self.gamma, min(self.gamma, LEAST_GAMMA))
        self.steps += 1

    def largest_eps(self, x: Array) -> float:
        if self.penalty(x) == inf:
            return inf
        return self.penalty.largest_eps(x, self.gamma, self.options.rho, self.limits)
