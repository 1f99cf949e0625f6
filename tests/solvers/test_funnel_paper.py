"""`funnel[rules=paper]`: its parts against the paper's formulas, and whole runs."""

import sys

import numpy as np
import pytest
from helpers import named, solve, stated

from dfobench.core.blackbox import Blackbox
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.iteration import StepFate
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.minimization import FunnelEnding
from dfobench.solvers.funnel.models import basis
from dfobench.solvers.funnel.paper.ball import minimize_on_unit_ball
from dfobench.solvers.funnel.paper.iteration import PaperIteration
from dfobench.solvers.funnel.paper.poised_set import PoisedSet
from dfobench.solvers.funnel.paper.radii import Radii
from dfobench.solvers.funnel.paper.steps import normal_part, with_tangent_part

PAPER = "funnel[rules=paper]"
MODELS = ["subbasis", "frobenius", "l2", "regression"]
BOWL = "(x1 - 1.3)**2 + (x2 - 2.7)**2"


def started(problem, model="frobenius"):
    """The archive and the first sample set, of radius 1."""
    box = Blackbox(problem, budget=1000)
    archive = Archive(box, tol=1e-4)
    samples = PoisedSet(archive, model, box.x0, archive.values_at(box.x0), np.ones(box.n))
    samples.start(1.0)
    return archive, samples


def offer(archive, samples, point, radius=1.0, success=False):
    point = np.array(point, float)
    return samples.offer(point, archive.values_at(point), radius, success)


def full_set():
    archive, samples = started(stated(BOWL, x0=[0, 0]))
    for point in ([1, 0], [0, 1], [5, 5]):
        assert offer(archive, samples, point)
    return archive, samples


def line_model(gradient, c):
    """A linear f in two variables, and the one equality c + d1 = 0."""
    free = np.full(2, np.inf)
    flat = np.zeros((2, 2))
    return LocalModel(np.array(gradient), flat, np.array([c]), np.eye(2)[:1], flat[None], 0, -free, free)


def points_in_unit_ball(count, n):
    rng = np.random.default_rng(0)
    directions = rng.standard_normal((count, n))
    lengths = np.minimum(1.0, rng.uniform(0, 2, (count, 1)))
    return lengths * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def test_the_minimum_on_a_ball_is_global_even_without_a_gradient():
    rng = np.random.default_rng(1)
    gradients = rng.standard_normal((20, 3))
    gradients[:4] = 0
    halves = rng.standard_normal((20, 3, 3))
    hessians = halves + halves.transpose(0, 2, 1)
    hessians[-3:] = 9 * np.eye(3)
    samples = points_in_unit_ball(3000, 3)
    for y, g, h in zip(minimize_on_unit_ball(gradients, hessians), gradients, hessians, strict=True):
        sampled = samples @ g + ((samples @ h) * samples).sum(axis=1) / 2
        assert np.linalg.norm(y) <= 1 + 1e-9
        assert y @ g + y @ h @ y / 2 <= sampled.min() + 1e-4


def test_the_first_points_lie_below_x0_unless_a_bound_is_in_the_way():
    _, samples = started(stated(BOWL, x0=[0, 0], lower=[-9, 0]))
    assert samples.points.tolist() == [[0, 0], [-1, 0], [0, 1]]


def test_a_repair_keeps_the_size_of_the_set_and_makes_it_poised_in_the_ball():
    archive, samples = full_set()
    samples.repair(0.01)
    assert len(samples.points) == 6
    assert len(archive.points) == 6 + 5
    assert np.abs(basis(0.01 * points_in_unit_ball(2000, 2)) @ samples.lagrange).max() < 1.5


def test_a_rejected_point_replaces_a_far_one_unless_the_set_was_just_repaired():
    archive, samples = full_set()
    samples.is_protected = True
    assert not offer(archive, samples, [0.5, 0.5])
    samples.is_protected = False
    assert offer(archive, samples, [0.5, 0.5])
    assert [5, 5] not in samples.points.tolist()


def test_the_normal_step_is_skipped_while_the_violation_is_small_beside_pi_f():
    model = line_model([0, 1], c=0.005)
    radii = Radii(1, 1, v_max=100)
    assert not normal_part(model, radii, previous_pi_f=1, is_first=False).any()
    assert normal_part(model, radii, previous_pi_f=1, is_first=True) == pytest.approx([-0.005, 0])
    assert normal_part(model, radii, previous_pi_f=0.1, is_first=False) == pytest.approx([-0.005, 0])


@pytest.mark.parametrize(
    ("gradient", "c", "tangent", "aims_at_f"),
    [
        ([0, 1], 0.1, -1, True),
        ([0, 1], 0.95, 0, False),  # (2.16) fails
        ([0, 1e-5], 0.1, 0, False),  # (2.23) fails
        ([-20, 1], 0.1, 0, False),  # (2.25) fails and (2.24) holds
        ([-20, 1], 0.6, -1, False),  # both fail
    ],
)
def test_which_tangent_steps_are_kept(gradient, c, tangent, aims_at_f):
    step, _ = with_tangent_part(line_model(gradient, c), np.array([-c, 0]), radius=1)
    assert step.tangent == pytest.approx([0, tangent])
    assert step.aims_at_f == aims_at_f


def test_the_radius_of_normal_steps_follows_the_normal_step_and_the_funnel_narrows():
    radii = Radii(f_radius=1, c_radius=1, v_max=100)
    radii.after_f_iteration(rho=1, length=1, normal_length=0.6, v_trial=0, set_changed=True)
    assert (radii.f_radius, radii.c_radius) == (2.5, 1.5)
    radii.after_c_iteration(rho=0, normal_length=0.2, v=1, v_trial=2, set_changed=False)
    assert (radii.f_radius, radii.c_radius, radii.v_max) == (2.5, 0.1, 100)
    radii.after_c_iteration(rho=0.5, normal_length=0.1, v=99, v_trial=95, set_changed=True)
    assert radii.v_max == 97


@pytest.mark.parametrize(("v_max", "fate"), [(100, StepFate.ACCEPTED), (0.01, StepFate.REJECTED)])
def test_a_step_that_lowers_f_is_accepted_only_inside_the_funnel(v_max, fate):
    archive, samples = started(stated("-x1", "x2 - x1**2 - x1 == 0", x0=[0, 0]))
    iteration = PaperIteration(archive, samples, radius=1.0)
    iteration.radii.v_max = v_max
    assert iteration.take_step() is fate


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["hs7", "hs21", "hs32", "hs71"])
def test_it_converges_to_the_known_optimum_within_the_bounds(model, name):
    problem = named(name)
    record = solve(f"funnel[rules=paper,model={model}]", problem, budget=300, trace=True)
    f, violation = record.returned
    assert record.status == "converged"
    assert f == pytest.approx(problem.f_best, abs=1e-3)
    assert violation <= 1e-4
    assert ((problem.lower <= record.points) & (record.points <= problem.upper)).all()


def test_it_leaves_the_bounds_that_it_starts_on():
    record = solve(PAPER, stated(BOWL, x0=[0, 0], lower=0, upper=[9, 2]))
    assert record.status == "converged"
    np.testing.assert_allclose(record.x, [1.3, 2], atol=1e-3)


def test_failed_evaluations_are_stepped_around():
    record = solve(PAPER, stated("(x1 - 1)**2 + x2**2 + 0*sqrt(x1 - 0.9) + 0*sqrt(4 - x2)", x0=[1.5, 3]))
    assert "failed evaluations" in record.message
    np.testing.assert_allclose(record.x, [1, 0], atol=1e-3)


def test_an_infeasible_problem_is_not_called_converged():
    record = solve(PAPER, stated("x1", "x1**2 + x2**2 <= -1", x0=[1, 1]), budget=200)
    assert record.status in ("stopped", "budget")


def test_the_largest_bounds_change_nothing():
    largest = sys.float_info.max
    free = solve(PAPER, stated(BOWL, x0=[0, 0]), trace=True)
    bounded = solve(PAPER, stated(BOWL, x0=[0, 0], lower=-largest, upper=largest), trace=True)
    np.testing.assert_array_equal(bounded.points, free.points)


@pytest.mark.parametrize(
    "statement",
    [
        [f"1e-6*({BOWL})"],
        pytest.param([f"{BOWL} + 1e14"], marks=pytest.mark.exact_arithmetic),
        [BOWL, "1e-12*(x1 + x2) == 0"],
    ],
)
def test_it_says_when_the_units_make_its_absolute_test_empty(statement):
    record = solve(PAPER, stated(*statement, x0=[1, 1]), budget=300)
    assert record.status == "stopped"
    assert FunnelEnding.UNSUITED_UNITS in record.message
