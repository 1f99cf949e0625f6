"""A wrapped library that is cut off returns the best point by the values that it saw."""

import numpy as np
import pytest
from helpers import stated

from dfobench.core.blackbox import Blackbox
from dfobench.features.registry import altered, canonical
from dfobench.solvers.common.points import Cycling
from dfobench.solvers.peers.best_seen import returning_best_seen

SLOPE = stated("x1", "x2 <= 1", "x3 == 0", x0=[0, 0, 0], lower=-9, upper=9)


def visiting(points, error=None):
    @returning_best_seen
    def solve(box, run_tol):
        for x in points:
            box(x)
        raise error

    return solve


def test_constraints_and_bounds_count_to_the_runs_tolerance():
    points = [[0, 0, 0], [-1, 1.05, 0], [-2, 2, 0], [-3, 0, -1], [-10, 0, 0], [-4, 0, 0]]
    outcome = visiting(points)(Blackbox(SLOPE, budget=5), run_tol=0.1)
    assert (outcome.x.tolist(), outcome.status) == ([-1, 1.05, 0], "budget")


def test_a_library_that_cycles_returns_its_best_too():
    outcome = visiting([[1, 0, 0], [2, 0, 0]], Cycling("why"))(Blackbox(SLOPE, budget=5))
    assert (outcome.x.tolist(), outcome.status, outcome.message) == ([1, 0, 0], "stopped", "why")


def test_under_noise_it_has_no_help_from_the_true_values():
    problem = stated("1000 + x1", x0=[0], lower=-9, upper=9)
    points = np.linspace(0, 1e-3, 50)[:, np.newaxis]

    def noisy_box():
        return altered(Blackbox(problem, budget=49), canonical(["noise"]), "test", 0)

    seen, _, _ = noisy_box().batch(points[:49])
    assert seen.argmin() != 0
    assert visiting(points)(noisy_box()).x == pytest.approx(points[seen.argmin()])
