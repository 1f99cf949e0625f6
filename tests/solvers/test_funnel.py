import numpy as np
import pytest
from helpers import named, read_csv, solve, stated
from scipy.optimize import nnls

from dfobench.solvers.funnel.minimization import Minimization
from dfobench.sources.catalog import suite_members


def kkt_residual(problem, x):
    """From central differences, relative to the gradient; none of the solver's own code is used."""

    def values(point):
        f, g, h = problem.evaluate(point)
        return np.array([f, *g, *h])

    moves = np.diag(1e-6 * np.maximum(1, np.abs(x)))
    slopes = np.array([(values(x + move) - values(x - move)) / (2 * move.max()) for move in moves]).T
    gradient, g_slopes, h_slopes = np.split(slopes, [1, 1 + problem.mi])
    eye, active = np.eye(problem.n), values(x)[1 : 1 + problem.mi] > -1e-3
    bounds = [-eye[x - problem.lower < 1e-3], eye[problem.upper - x < 1e-3]]
    normals = np.vstack([np.zeros(problem.n), g_slopes[active], h_slopes, -h_slopes, *bounds])
    return nnls(normals.T, -gradient[0], maxiter=1000)[1] / max(1, np.linalg.norm(gradient))


@pytest.mark.parametrize("model", ["subbasis", "frobenius", "l2", "regression"])
def test_converged_means_a_feasible_kkt_point_and_the_bounds_are_kept(model):
    converged = 0
    for name in suite_members("funnel"):
        problem = named(name)
        record = solve(f"funnel[model={model}]", problem, 400, trace=True)
        assert ((problem.lower <= record.points) & (record.points <= problem.upper)).all(), name
        if record.status == "converged":
            converged += 1
            assert record.returned[1] <= 1e-4, name
            assert kkt_residual(problem, record.x) <= 1e-3, name
    assert converged >= 75


def test_it_minimizes_in_the_subspace_of_the_active_bounds_and_leaves_a_wrong_one(monkeypatch):
    dimensions, run = [], Minimization.run
    monkeypatch.setattr(
        Minimization, "run", lambda self: dimensions.append(self.samples.free.sum()) or run(self)
    )
    valley = "100*(x2 - x1**2)**2 + (1 - x1)**2 + (x3 - x1 + 0.5)**2"
    record = solve("funnel", stated(valley, x0=[-1.2, 1, 0], lower=[-9, -9, 0]))
    assert dimensions[:2] == [3, 2]
    assert record.status == "converged"
    np.testing.assert_allclose(record.x, [1, 1, 0.5], atol=1e-3)


def test_failed_evaluations_are_stepped_around():
    record = solve("funnel", stated("(x1 - 1)**2 + x2**2 + 0*sqrt(x1 - 0.9) + 0*sqrt(4 - x2)", x0=[3, 3]))
    assert (record.status, round(record.returned[0], 6)) == ("converged", 0)
    assert "failed evaluations" in record.message


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (stated("x1", "x1**2 + x2**2 <= -1", x0=[1, 1]), "infeasible|too short"),
        (stated("x1 + 0*sqrt(x1) + x2**2", x0=[1, 1]), "too short"),
        (stated("-x1", x0=[1, 1]), ""),
    ],
    ids=["infeasible", "against a hidden constraint", "unbounded"],
)
def test_it_claims_no_convergence_where_there_is_no_kkt_point(problem, message):
    record = solve("funnel", problem, 600)
    assert record.status in ("stopped", "budget"), record.log
    assert record.status == "budget" or any(part in record.message for part in message.split("|"))


def test_on_hs_it_solves_most_and_most_of_those_quickly(cli):
    cli("run --suite hs --solver funnel --budget 400 --jobs 0")
    costs = [int(row["solved_at"]) / (int(row["n"]) + 1) for row in read_csv() if row["solved_at"]]
    assert len(costs) >= 100
    assert sum(cost <= 20 for cost in costs) >= 90
