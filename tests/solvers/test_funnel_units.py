"""`funnel` finds the same minimum, at about the same cost, whatever the sizes of f, the constraints and the bounds."""

import sys

import numpy as np
import pytest
from helpers import solve, stated

from dfobench.solvers.funnel.minimization import FunnelEnding

BOWL = "(x1 - 1.3)**2 + (x2 - 2.7)**2"
VALLEY = "10*(x2 - x1**2)**2 + (1 - x1)**2"
# Its minimum on the circle, and on the disc, is at (-1, -2, 1).
SLOPE = "x1 + 2*x2 + (x3 - 1)**2"
CIRCLE = "(x1**2 + x2**2 - 5)"


def assert_converges_to(minimum, problem, most_evaluations):
    record = solve("funnel", problem, budget=most_evaluations)
    assert record.status == "converged"
    np.testing.assert_allclose(record.x, minimum, atol=5e-3)


@pytest.mark.parametrize("form", ["1e-12*({})", "1e-6*({})", "{} + 1e9", "1e-6*({}) + 1"])
def test_the_size_of_f_does_not_matter(form):
    assert_converges_to([1.3, 2.7], stated(form.format(BOWL), x0=[0, 0], lower=-5, upper=5), 30)
    assert_converges_to([1, 1], stated(form.format(VALLEY), x0=[-1.2, 1]), 300)
    assert_converges_to([-1, -2, 1], stated(form.format(SLOPE), f"{CIRCLE} <= 0", x0=[3, 1, 0]), 100)


@pytest.mark.parametrize("factor", ["1e6", "1e9", "1e12"])
def test_a_huge_f_is_minimized_though_a_gradient_of_0_may_not_be_recognised(factor):
    record = solve("funnel", stated(f"{factor}*({BOWL})", x0=[0, 0], lower=-5, upper=5), budget=100)
    assert record.status in ("converged", "stopped")
    np.testing.assert_allclose(record.x, [1.3, 2.7], atol=1e-6)
    assert_converges_to([1, 1], stated(f"{factor}*({VALLEY})", x0=[-1.2, 1]), 300)
    assert_converges_to([-1, -2, 1], stated(f"{factor}*({SLOPE})", f"{CIRCLE} <= 0", x0=[3, 1, 0]), 100)


@pytest.mark.parametrize("factor", ["1e-12", "1e10"])
@pytest.mark.parametrize("relation", ["<=", "=="])
def test_the_size_of_a_constraint_does_not_matter(factor, relation):
    assert_converges_to([-1, -2, 1], stated(SLOPE, f"{factor}*{CIRCLE} {relation} 0", x0=[3, 1, 0]), 100)


def test_an_inequality_whose_rounding_exceeds_tol_is_met_from_inside():
    assert_converges_to([-1, -2, 1], stated(SLOPE, f"1e20*{CIRCLE} <= 0", x0=[3, 1, 0]), 100)


def test_an_equality_that_no_float_can_meet_is_named_as_the_cause():
    record = solve("funnel", stated("(x2 - 1)**2", "1e20*(x1**2 - 2) == 0", x0=[3, 0]), budget=200)
    assert record.status == "stopped"
    assert FunnelEnding.TOO_LARGE in record.message
    np.testing.assert_allclose(record.x, [2**0.5, 1], atol=1e-3)


def test_an_f_that_rounding_has_flattened_is_not_called_converged():
    record = solve("funnel", stated(f"{BOWL} + 1e16", x0=[0, 0]), budget=100)
    assert record.status != "converged"


@pytest.mark.parametrize("size", [1e10, 1e20, 1e300, sys.float_info.max])
@pytest.mark.parametrize("sides", [["lower"], ["upper"], ["lower", "upper"]])
def test_huge_bounds_give_the_run_without_bounds(size, sides):
    huge = {"lower": -size, "upper": size}
    bounds = {side: huge[side] for side in sides}
    free = solve("funnel", stated(BOWL, "x1 + x2 <= 3", x0=[0, 0]), trace=True)
    bounded = solve("funnel", stated(BOWL, "x1 + x2 <= 3", x0=[0, 0], **bounds), trace=True)
    assert bounded.status == "converged"
    np.testing.assert_array_equal(bounded.points, free.points)
