"""Whole runs of `funnel`. Counts of problems leave a margin, since rounding moves them by a few."""

import numpy as np
import pytest
from helpers import evaluations_to_solve, hs_ending_with, named, solve, stated
from scipy.optimize import nnls

from dfobench.solvers.funnel.minimization import FunnelEnding, Minimization
from dfobench.sources.catalog import suite_members


def central_differences(problem, x):
    """The gradients of f, g and h, as the rows of one matrix."""

    def values(point):
        f, g, h = problem.evaluate(point)
        return np.array([f, *g, *h])

    columns = []
    for i in range(problem.n):
        move = np.zeros(problem.n)
        move[i] = 1e-6 * max(1, abs(x[i]))
        columns.append((values(x + move) - values(x - move)) / (2 * move[i]))
    return np.array(columns).T


def kkt_residual(problem, x):
    """The least gradient of the Lagrangian, relative to that of f. None of the solver's own code is used."""
    gradients = central_differences(problem, x)
    f_gradient = gradients[0]
    g_gradients = gradients[1 : 1 + problem.mi]
    h_gradients = gradients[1 + problem.mi :]
    _, g, _ = problem.evaluate(x)
    identity = np.eye(problem.n)
    normals = np.vstack(
        [
            np.zeros(problem.n),  # nnls needs at least one column
            g_gradients[np.array(g) > -1e-3 * np.maximum(1, np.linalg.norm(g_gradients, axis=1))],
            h_gradients,
            -h_gradients,
            -identity[x - problem.lower < 1e-3],
            identity[problem.upper - x < 1e-3],
        ]
    )
    _, residual = nnls(normals.T, -f_gradient, maxiter=1000)
    return residual / max(1, np.linalg.norm(f_gradient))


# The default model takes every second problem, and the other models share the rest.
@pytest.mark.parametrize(
    ("model", "share", "most_unconverged"),
    [
        ("frobenius", slice(0, None, 2), 3),
        ("subbasis", slice(1, None, 6), 2),
        ("l2", slice(3, None, 6), 2),
        ("regression", slice(5, None, 6), 2),
    ],
)
def test_converged_means_a_feasible_kkt_point_and_the_bounds_are_kept(model, share, most_unconverged):
    converged = 0
    names = suite_members("funnel")[share]
    for name in names:
        problem = named(name)
        record = solve(f"funnel[model={model}]", problem, budget=400, trace=True)
        assert (record.points >= problem.lower).all(), name
        assert (record.points <= problem.upper).all(), name
        if record.status == "converged":
            converged += 1
            _, violation = record.returned
            assert violation <= 1e-4, name
            assert kkt_residual(problem, record.x) <= 1e-3, name
    assert converged >= len(names) - most_unconverged


def test_it_minimizes_in_the_subspace_of_the_active_bounds_and_leaves_a_wrong_one(monkeypatch):
    dimensions = []
    run = Minimization.run

    def run_and_note_the_dimension(self):
        dimensions.append(self.samples.dimension)
        return run(self)

    monkeypatch.setattr(Minimization, "run", run_and_note_the_dimension)
    # x3 stays on its bound while x1 < 0.5, but not at the solution.
    valley = "100*(x2 - x1**2)**2 + (1 - x1)**2 + (x3 - x1 + 0.5)**2"
    record = solve("funnel", stated(valley, x0=[-1.2, 1, 0], lower=[-9, -9, 0]))

    assert dimensions[:2] == [3, 2]
    assert record.status == "converged"
    np.testing.assert_allclose(record.x, [1, 1, 0.5], atol=1e-3)


def test_failed_evaluations_are_stepped_around():
    fails_outside_a_box = "(x1 - 1)**2 + x2**2 + 0*sqrt(x1 - 0.9) + 0*sqrt(4 - x2)"
    record = solve("funnel", stated(fails_outside_a_box, x0=[3, 3]))
    assert "failed evaluations" in record.message
    assert record.status == "converged"
    np.testing.assert_allclose(record.x, [1, 0], atol=1e-3)


def test_an_infeasible_problem_ends_unconverged_at_its_least_violation():
    record = solve("funnel", stated("x1", "x1**2 + x2**2 <= -1", x0=[1, 1]), budget=200)
    _, violation = record.returned
    assert record.status in ("stopped", "budget")
    assert violation == pytest.approx(1, abs=1e-4)


def test_a_hidden_constraint_that_stops_it_is_not_called_convergence():
    # f falls with x1 right up to x1 = 0, beyond which it fails.
    record = solve("funnel", stated("x1 + 0*sqrt(x1) + x2**2", x0=[1, 1]), budget=600)
    assert record.status == "budget" or FunnelEnding.STALLED in record.message
    assert record.x[0] == pytest.approx(0, abs=1e-4)


def test_an_unbounded_problem_is_followed_down_and_never_converges():
    record = solve("funnel", stated("-x1", x0=[1, 1]), budget=600)
    f, _ = record.returned
    assert record.status in ("stopped", "budget")
    assert f < -1e10


def test_on_hs_it_solves_most_and_most_of_those_quickly():
    solved = quickly = 0
    for name in hs_ending_with(93, 111, 109, 1, 101, 92, 103, 102, 70, 87, 105):
        cost = evaluations_to_solve("funnel", name, budget=400)
        solved += cost <= 400
        quickly += cost <= 20 * (named(name).n + 1)
        if solved >= 100 and quickly >= 90:
            return
    pytest.fail(f"it solves only {solved}, and {quickly} of those quickly")
