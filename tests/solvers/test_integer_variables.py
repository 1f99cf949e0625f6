"""No path evaluates a problem at a fraction of an integer variable, and a run says if it was rounded."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import require, solve, stated

from dfobench.core.blackbox import Blackbox
from dfobench.core.record import ROUNDED, Status
from dfobench.core.recorder import Recorder
from dfobench.features.registry import FEATURES, altered, canonical

MESH_SOLVERS = [
    "mads-pb",
    "mads-eb",
    "gps-eb",
    "gps-filter",
    "mads-pb[directions=ortho,scale=false,snap=false]",
]


def mixed():
    """x1 is fixed, and x3 and x4 are integers. The least f is 0.25, at (1, 3.3, 17, -2)."""
    return stated(
        "(x2 - 3.3)**2 + (x3 - 17.4)**2 + (x4 + 2.3)**2",
        "x2 + 2*x3 - 3*x4 <= 90",
        x0=[1, 5, 5, 0],
        lower=[1, 0, 0, -3],
        upper=[1, 100, 100, 1],
        integer=[3, 4],
    )


def watched(problem):
    """The problem, and a list of each point that any of its functions is given."""
    seen = []

    def watching(function):
        def call(x):
            seen.extend(np.atleast_2d(x).tolist())
            return function(x)

        return call

    fields = {key: watching(getattr(problem, key)) for key in ("function", "batch", "linear_values")}
    return replace(problem, fingerprint="", least_batch=10, **fields), seen


def assert_whole(points):
    integers = np.array(points)[:, 2:]
    assert len(integers)
    assert (integers == np.rint(integers)).all()


@pytest.mark.parametrize("feature", ["none", *FEATURES, "rotated + scaled + permuted"])
def test_every_call_of_the_box_rounds(feature):
    problem, seen = watched(mixed())
    recorder = Recorder(problem.n, trace=True)
    box = altered(Blackbox(problem, 100, recorder=recorder), canonical([feature]), "p", 1)
    box(box.x0)
    box.linear_constraints()
    assert not recorder.has_rounded
    points = box.x0 + box.rng.uniform(-1, 1, (12, 3))
    box.batch(points)
    assert recorder.has_rounded
    box(points[0])
    box.batch(points[:2])
    box.log_iterate(points[1])
    problem.value([1, 2, 2.5, 0.5])
    assert_whole([*seen, *recorder.rows()[:, 3:], box.full_point(points[2])])


@pytest.mark.parametrize("feature", ["none", "permuted", "scaled", "perturbed-start"])
def test_the_mask_marks_the_variables_that_are_rounded(feature):
    box = altered(Blackbox(mixed(), 100), canonical([feature]), "p", 1)
    assert box.integer.sum() == 2
    assert (box.x0[box.integer] % 1 == 0).all()
    for is_integer, axis in zip(box.integer, np.eye(3), strict=True):
        assert np.array_equal(box.full_point(box.x0 + 0.3 * axis), box.full_point(box.x0)) == is_integer
        if is_integer:
            assert np.abs(box.full_point(box.x0 + axis) - box.full_point(box.x0)).sum() == 1


def test_linear_constraints_are_not_bent_by_the_rounding():
    boxes = [Blackbox(problem, 1) for problem in (mixed(), replace(mixed(), integer=()))]
    assert boxes[0].linear_constraints()[0] == pytest.approx(np.array([[1, 2, -3]]))
    ours, continuous = (altered(box, "rotated", "p", 1).linear_constraints() for box in boxes)
    assert ours[0] == pytest.approx(continuous[0])
    assert ours[1] == pytest.approx(continuous[1])


@pytest.mark.parametrize("solver", MESH_SOLVERS)
def test_a_mesh_solver_asks_only_for_whole_numbers_and_for_each_point_once(solver):
    record = solve(solver, mixed(), budget=1500, trace=True)
    assert ROUNDED not in record.message
    assert record.x[2:].tolist() == [17, -2]
    assert record.returned[0] == pytest.approx(0.25, abs=1e-6)
    assert len(np.unique(record.points, axis=0)) == record.evaluations


@pytest.mark.parametrize("x0", [[3], [3, 0.5]])
def test_nomad_is_told_the_types_even_of_a_lone_variable_with_a_far_bound(x0):
    require("nomad")
    record = solve("nomad", stated("(x1 - 7.4)**2", x0=x0, lower=0, upper=1e12, integer=[1]), budget=25)
    assert (record.x[0], ROUNDED in record.message) == (7, False)


@pytest.mark.parametrize("solver", MESH_SOLVERS)
def test_a_mesh_solver_stops_where_no_step_of_1_is_better(solver):
    problem = stated("(x1 - 417.4)**2 + (x2 - 0.7)**2", x0=[0, 0], lower=0, upper=[1000, 1], integer=True)
    record = solve(solver, problem)
    assert (record.status, record.x.tolist()) == (Status.CONVERGED, [417, 1])


@pytest.mark.parametrize("solver", ["mads-pb", "gps-eb"])
def test_the_extended_poll_lets_the_continuous_variables_follow(solver):
    """From (0, 0), any step of x2 alone is worse, and so is a step of both unless x1 goes most of the way."""
    problem = stated("100*(x1 - 37*x2)**2 - x2", x0=[0, 0], lower=[-50, 0], upper=[50, 1], integer=[2])
    assert solve(solver, problem).x == pytest.approx([37, 1], abs=1e-3)


def test_mads_looks_for_a_defined_start_among_whole_numbers():
    record = solve("mads-pb", stated("sqrt(x1 - 4)", x0=[0], lower=0, upper=9, integer=[1]))
    assert (record.x.tolist(), ROUNDED in record.message) == ([4], False)


@pytest.mark.parametrize("solver", ["dfl", "funnel", "epgo", "merit"])
def test_other_solvers_are_rounded_and_the_record_says_so(solver):
    problem, seen = watched(mixed())
    record = solve(solver, problem, budget=80, trace=True)
    assert record.status != Status.ERROR
    assert ROUNDED in record.message
    assert_whole([*seen, *record.points, *([] if record.x is None else [record.x])])
