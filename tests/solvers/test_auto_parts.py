"""The parts of `auto` that work on plain arrays, against answers found another way."""

import numpy as np
import pytest
from scipy.optimize import linprog, lsq_linear

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import LoadedProblem
from dfobench.solvers.auto.history import History
from dfobench.solvers.auto.noise import Noise
from dfobench.solvers.auto.programs import least_objective, least_violation, shortest
from dfobench.solvers.auto.quasi_newton import damped_bfgs
from dfobench.solvers.auto.surrogate import Surrogate
from dfobench.solvers.auto.walls import separating_plane, yes_no_constraints

ONES = np.ones(3)
GRADIENT = np.array([1.0, -2.0, 0.5])
HESSIAN = np.array([[2.0, 1.0, 0.0], [1.0, 4.0, -1.0], [0.0, -1.0, 3.0]])


def quadratic(steps):
    return (steps @ GRADIENT + np.einsum("ij,jk,ik->i", steps, HESSIAN, steps) / 2)[:, None]


def history_of(function, count, **keys):
    box = Blackbox(LoadedProblem("test", function, np.zeros(3), -9 * ONES, 9 * ONES, **keys), 1000)
    history = History(box, tol=1e-4)
    return history, history.evaluate(list(box.rng.uniform(-2, 2, (count, 3))))


def test_a_surrogate_recovers_a_quadratic():
    steps = np.vstack([np.zeros(3), np.random.default_rng(0).normal(size=(14, 3))])
    surrogate = Surrogate(steps, quadratic(steps), ratio=1e-3)
    np.testing.assert_allclose(surrogate.gradients[0], GRADIENT, atol=1e-4)
    np.testing.assert_allclose(surrogate.hessians[0], HESSIAN, atol=1e-4)


def test_a_surrogate_averages_noise_away():
    rng = np.random.default_rng(1)
    steps = rng.uniform(-1, 1, (100, 3))
    surrogate = Surrogate(steps, quadratic(steps) + 0.1 * rng.normal(size=(100, 1)), 0.01, np.array([0.1]))
    assert abs(surrogate.levels[0]) < 0.05
    np.testing.assert_allclose(surrogate.gradients[0], GRADIENT, atol=0.06)


def test_a_surrogate_knows_which_direction_it_has_not_seen():
    steps = np.vstack([np.zeros(3), np.eye(3)[:2]])
    variances = (
        Surrogate(steps, quadratic(steps), ratio=0.1)
        .uncertainty(np.vstack([np.eye(3), -np.eye(3)]))
        .diagonal()
    )
    assert variances[0] < 1e-3 < 1 < variances[3] < 10 < 1e6 < variances[2]


def test_the_shortest_point_of_a_wedge_is_its_tip():
    np.testing.assert_allclose(
        shortest(np.array([[-1.0, 1.0], [-1.0, -1.0]]), np.array([-1.0, -1.0])), [1, 0], atol=1e-12
    )


@pytest.mark.parametrize("seed", range(10))
def test_least_violation_is_a_bounded_least_squares_fit(seed):
    rng = np.random.default_rng(seed)
    c, jacobian = 2 * rng.normal(size=2 + seed % 3), rng.normal(size=(2 + seed % 3, 3))
    step = least_violation(c, jacobian, 0, -ONES, ONES)
    best = lsq_linear(jacobian, -c, (-1, 1), method="bvls")
    assert np.linalg.norm(c + jacobian @ step) == pytest.approx(np.sqrt(2 * best.cost), abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_least_objective_without_curvature_solves_the_linear_program(seed):
    rng = np.random.default_rng(seed)
    gradient, jacobian, c = rng.normal(size=3), rng.normal(size=(4, 3)), np.append(-rng.random(3), 0.0)
    step = least_objective(gradient, np.zeros((3, 3)), c, jacobian, 3, -ONES, ONES)
    best = linprog(gradient, jacobian[:3], -c[:3], jacobian[3:], [0], bounds=(-1, 1))
    np.testing.assert_allclose(step, best.x, atol=1e-4)


def test_least_objective_finds_an_inner_minimum_and_follows_negative_curvature():
    no_constraints = np.empty(0), np.empty((0, 3)), 0
    inner = least_objective(GRADIENT, HESSIAN, *no_constraints, -9 * ONES, 9 * ONES)
    np.testing.assert_allclose(inner, -np.linalg.solve(HESSIAN, GRADIENT))
    from_saddle = least_objective(np.array([0.0, 1, 0]), np.diag([-1.0, 2, 2]), *no_constraints, -ONES, ONES)
    np.testing.assert_allclose(np.abs(from_saddle), [1, 0.5, 0], atol=1e-9)


def test_bfgs_meets_the_secant_condition_and_stays_positive_definite():
    step = np.array([1.0, 0.0, 2.0])
    np.testing.assert_allclose(damped_bfgs(np.eye(3), step, HESSIAN @ step) @ step, HESSIAN @ step)
    assert np.linalg.eigvalsh(damped_bfgs(np.eye(3), step, -step))[0] > 0


def test_a_wall_s_plane_is_not_turned_by_its_two_nearest_points():
    steps = np.vstack([[[0.299, -1e-3], [0.301, 1e-3]], np.random.default_rng(2).uniform(-1, 1, (60, 2))])
    offset, *normal = separating_plane(steps, steps[:, 0] > 0.3)
    np.testing.assert_allclose(np.array([offset, normal[1]]) / normal[0], [-0.3, 0], atol=0.08)


def test_only_a_constraint_of_two_values_is_yes_no():
    history, _ = history_of(lambda x: (0.0, [float(x[0] > 0), x[0], 7.0 if x[1] > 0 else -2.0], []), 20, mi=3)
    assert yes_no_constraints(history).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("alter", "deviations"),
    [
        (lambda value, rng: value, (0, 0)),
        (lambda value, rng: value + 0.01 * rng.normal(), (0.01, 0.01)),
        (lambda value, rng: value * (1 + 0.01 * rng.normal()), (0.01, 1)),
        (lambda value, rng: float(f"{value:.4g}"), (2.9e-4, 0.029)),
        (lambda value, rng: float(f"{value:.2f}"), (2.9e-3, 2.9e-3)),
    ],
    ids=["exact", "absolute", "relative", "digits", "decimals"],
)
@pytest.mark.exact_arithmetic
def test_noise_is_measured_at_values_of_1_and_100(alter, deviations):
    rng = np.random.default_rng(3)
    history, samples = history_of(lambda x: (alter(float(np.exp(2 * x.sum())), rng), [], []), 25)
    noise = Noise(history)
    for sample in samples:
        noise.probe(sample)
    measured = [noise.at(np.array([size]))[0] for size in (1.0, 100.0)]
    assert measured == pytest.approx(deviations, rel=0.5)


def test_a_steep_function_is_not_noise():
    history, _ = history_of(lambda x: (float(np.tanh(1e7 * x[0])), [], []), 8)
    noise = Noise(history)
    noise.probe(history.at(np.zeros(3)))
    assert not noise.is_present


def test_failures_that_repeat_are_soon_no_longer_retried():
    history, samples = history_of(lambda x: (1 / 0, [], []), 20)
    assert all(sample.failed for sample in samples)
    assert history.box.evaluations == 22
