import numpy as np
import pytest
from helpers import stated
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from dfobench.core.blackbox import Blackbox
from dfobench.solvers.funnel import geometry
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.composite_step import bent, composite_step
from dfobench.solvers.funnel.criticality import optimality
from dfobench.solvers.funnel.local_model import LocalModel, infeasibility, slacks
from dfobench.solvers.funnel.models import basis, derivatives, lagrange_polynomials
from dfobench.solvers.funnel.multipliers import estimate_multipliers
from dfobench.solvers.funnel.normal_step import normal_step, v_criticality
from dfobench.solvers.funnel.sample_set import SampleSet
from dfobench.solvers.funnel.subspace import held_bounds
from dfobench.solvers.funnel.tangent_step import f_criticality, tangent_step
from dfobench.solvers.funnel.trust import Trust

KINDS = ["subbasis", "frobenius", "l2", "regression"]
ONES = np.ones(2)


def a(*rows):
    return np.array(rows, float)


def cloud(count, n=3):
    return np.random.default_rng(count).uniform(-1, 1, (count, n))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [3, 6, 9])
@pytest.mark.parametrize("radius", [1e-6, 1, 100])
def test_lagrange_polynomials_are_one_at_their_own_point_only(kind, count, radius):
    points = radius * cloud(count)
    assert_allclose(basis(points) @ lagrange_polynomials(points, kind), np.eye(count), atol=1e-8)


@pytest.mark.parametrize(("kind", "count"), [*((kind, 9) for kind in KINDS), ("regression", 17)])
def test_a_full_set_recovers_a_quadratic(kind, count):
    points, gradient, hessian = cloud(count), a(1, -2, 3), a([2, 1, 5], [1, -4, 0], [5, 0, 6])
    values = points @ gradient + ((points @ hessian) * points).sum(axis=1) / 2
    (got_gradient,), (got_hessian,) = derivatives(lagrange_polynomials(points, kind) @ values[:, None], 3)
    assert_allclose(got_gradient, gradient, atol=1e-9)
    assert_allclose(got_hessian, hessian, atol=1e-9)


def test_each_model_of_a_partial_set_is_the_one_its_definition_gives():
    points = cloud(6)
    terms = basis(points)
    linear, quadratic = terms[:, :3], terms[:, 3:]
    system = np.block([[quadratic @ quadratic.T, linear], [linear.T, np.zeros((3, 3))]])
    solved = np.linalg.inv(system)[:, :6]
    expected = {
        "subbasis": np.vstack([np.linalg.inv(terms[:, :6]), np.zeros((3, 6))]),
        "frobenius": np.vstack([solved[6:], quadratic.T @ solved[:6]]),
        "l2": np.linalg.pinv(terms),
    }
    for kind, coefficients in expected.items():
        assert_allclose(lagrange_polynomials(points, kind), coefficients, atol=1e-9)


def test_regression_is_weighted_least_squares():
    points = cloud(15)
    weights = np.diag(1 / (points**2).sum(axis=1))
    expected = np.linalg.pinv(weights @ basis(points)) @ weights
    assert_allclose(lagrange_polynomials(points, "regression"), expected, atol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_degenerate_set_gives_modest_coefficients(kind):
    on_a_line = a([1, 0], [2, 0], [3, 0], [4, 0], [0, 1])
    assert np.abs(lagrange_polynomials(on_a_line, kind)).max() < 10


def test_slacks_take_up_only_what_is_feasible():
    assert slacks(a(-2, 3, -4), 2).tolist() == [-2, 0, 0]
    assert infeasibility(a(-2, 3, -4), 2) == 12.5


@pytest.mark.parametrize(
    ("c", "jacobian", "mi", "upper", "expected"),
    [
        ([-1], [[1, 1]], 0, [1, 1], [0.5, 0.5]),
        ([-1], [[1, 1]], 0, [0.2, 1], [0.2, 0.8]),
        ([-9], [[1, 1]], 0, [1, 1], [1, 1]),
        ([-1], [[1, 1]], 1, [1, 1], [0, 0]),
        ([-0.1, -1], [[1, 0], [1, 1]], 1, [1, 1], [0.1, 0.9]),
    ],
    ids=["shortest", "at a bound", "out of reach", "already met", "stopped by a slack's bound"],
)
def test_normal_step(c, jacobian, mi, upper, expected):
    assert_allclose(normal_step(a(*c), a(*jacobian), mi, -ONES, a(*upper)), expected, atol=1e-6)


def test_v_criticality_is_zero_against_a_bound():
    assert v_criticality(a(-1), a([1, 0]), 0, -ONES, a(0, 1)) == 0
    assert v_criticality(a(-2), a([1, 0]), 0, -ONES, a(0.5, 1)) == 1


@pytest.mark.parametrize(
    ("gradient", "hessian", "c", "jacobian", "mi", "expected"),
    [
        ([-1, 0], [[1, 0], [0, 1]], [0], [[1, 1]], 0, [0.5, -0.5]),
        ([-0.01, 0], [[-1, 0], [0, -1]], [0], [[1, 1]], 0, [1, -1]),
        ([-1, -1], [[1, 0], [0, 1]], [-0.5], [[1, 1]], 1, [0.25, 0.25]),
        ([0.5, 0.5], [[1, 0], [0, 1]], [0], [[1, 1]], 1, [-0.5, -0.5]),
    ],
    ids=["null space", "indefinite", "up to an inequality", "away from one"],
)
def test_tangent_step(gradient, hessian, c, jacobian, mi, expected):
    assert_allclose(tangent_step(a(*gradient), a(*hessian), a(*c), a(*jacobian), mi, -ONES, ONES), expected)


def test_the_tangent_step_leaves_a_saddle_point():
    step = tangent_step(a(0, 0), a([1, 0], [0, -1]), np.empty(0), np.empty((0, 2)), 0, -ONES, ONES)
    assert_allclose(np.abs(step), [0, 1])


@given(st.integers(0, 10**6))
def test_f_criticality_is_the_value_of_its_linear_programme(seed):
    rng = np.random.default_rng(seed)
    gradient, jacobian = rng.normal(size=5), rng.normal(size=(7, 5))
    c = np.append(-rng.integers(0, 2, 6) * rng.random(6), 0)
    best = linprog(gradient, jacobian[:6], -c[:6], jacobian[6:], [0], bounds=(-1, 1)).fun
    assert f_criticality(gradient, c, jacobian, 6, -np.ones(5), np.ones(5)) == pytest.approx(-best, abs=1e-7)


def test_multipliers_have_their_signs():
    none, both = np.zeros(2, bool), np.ones(2, bool)
    assert_allclose(estimate_multipliers(a(-2, 3), np.eye(2), 1, both, none, none)[0], [2, -3])
    multipliers, residual = estimate_multipliers(a(2, 3), np.eye(2), 1, both, none, none)
    assert_allclose([*multipliers, *residual], [0, -3, 2, 0], atol=1e-9)
    assert_allclose(estimate_multipliers(a(2, 3), np.eye(2), 1, none, both, none)[1], 0, atol=1e-9)


def on_circle(x, gradient):
    """The exact models of a linear f on the unit circle."""
    return LocalModel(
        gradient, np.zeros((2, 2)), a(x @ x - 1), a(2 * x), a(2 * np.eye(2)), 0, -9 * ONES, 9 * ONES
    )


def test_which_steps_are_taken():
    far = composite_step(on_circle(a(3, 0), a(0, 1)), 1, 1, a(0))
    assert (far.normal.any(), far.tangent.any()) == (True, False)
    feasible = composite_step(on_circle(a(1, 0), a(0, 1)), 0.1, 1, a(0))
    assert_allclose([*feasible.normal, *feasible.tangent, feasible.f_decrease], [0, 0, 0, -0.1, 0.1])
    assert not composite_step(on_circle(a(0, -1), a(0, 1)), 1, 1, a(0)).whole.any()


def test_the_second_order_correction_follows_the_constraint():
    model = on_circle(a(1, 0), a(0, 1))
    x = a(1, 0) + bent(model, composite_step(model, 0.1, 1, a(0)))
    assert abs(x @ x - 1) < 1e-4  # it would be 1e-2


def test_optimality_is_small_only_at_a_kkt_point():
    assert optimality(on_circle(a(0, -1), a(0, 1)), -1, ONES, a(1), 1e-4) < 1e-9
    assert optimality(on_circle(a(1, 0), a(0, 1)), 0, ONES, a(1), 1e-4) == pytest.approx(1)


def test_the_radii_and_the_funnel():
    trust = Trust(1, 1, v_max=10)
    trust.after_f_iteration(0.95, 1, v_new=6, set_changed=True)
    assert trust == Trust(2.5, 1, 10)
    trust.after_f_iteration(-1, 0.8, v_new=6, set_changed=True)
    assert trust == Trust(0.4, 1, 10, nu_f=1)
    trust.after_c_iteration(0.5, 1, v=9, v_new=7, set_changed=True)
    assert trust == Trust(0.4, 1, 8, nu_f=1)
    trust.nu_c = 11
    trust.after_c_iteration(-1, 1, 7, 8, set_changed=True)
    assert trust.c_radius == 1
    trust.after_c_iteration(-1, 1, 7, 8, set_changed=False)
    assert trust.c_radius == 0.5


@pytest.mark.parametrize(
    ("lagrange", "dummy", "radius", "success", "expected"),
    [
        ([1, 1, 1, 1], 2, 1, True, 2),
        ([9, 1, 1, 1e-3], None, 1, True, 0),
        ([9, 1, 1, 1e-3], None, 1, False, 3),
        ([9, 2, 1, 0], None, 1, False, 1),
        ([9, 1, 1, 1], None, 9, False, None),
    ],
    ids=["a dummy first", "success", "far", "close", "none"],
)
def test_algorithm_3_3(lagrange, dummy, radius, success, expected):
    points, dummies = a([0, 0], [1, 0], [0, 1], [5, 5]), np.arange(4) == dummy
    assert geometry.point_to_replace(points, a(*lagrange), dummies, a(0.5, 0.5), radius, success) == expected


def test_a_fourth_point_on_a_line_adds_nothing():
    points = a([1, 0], [2, 0], [0, 1])
    lagrange = lagrange_polynomials(points, "frobenius")
    assert not geometry.adds_information(points, lagrange, a(3, 0))
    assert geometry.adds_information(points, lagrange, a(1, 1))


def sample_set(x, *others):
    archive = Archive(Blackbox(stated("x1 + 3*x2", x0=list(x), lower=0, upper=9), 99), 1e-4)
    for point in others:
        archive(a(*point))
    return archive, SampleSet(archive, "frobenius", a(*x), archive(a(*x)), ONES)


def test_a_badly_poised_set_is_repaired_within_the_bounds():
    archive, samples = sample_set((0, 0), (1, 0), (1, 0.12))
    samples.rebuild(1)
    assert geometry.poisedness(samples.lagrange, *samples.limits(1)).max() > 8
    assert samples.make_poised(1, 1.5) <= 1.5
    assert np.min(archive.points) == 0


def test_a_point_near_a_subspace_serves_there_as_a_dummy():
    archive, samples = sample_set((1, 0), (2, 5e-5), (1, 1))
    samples.rebuild(1)
    samples.rebuild(1, ~held_bounds([samples.x], archive.lower, archive.upper))
    assert (samples.points.tolist(), samples.dummies.tolist()) == ([[1, 0], [2, 0]], [False, True])
    assert samples.values[1] == pytest.approx(2)
    assert len(archive.points) == 3
