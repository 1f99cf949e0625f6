"""What every solver promises. A new entry of METHODS inherits these tests."""

import numpy as np
import pytest
from helpers import require, solve, stated

from dfobench.core.record import FAILED
from dfobench.solvers.methods import METHODS

BOWL = "(x1 - 1)**2 + 2*(x2 + 0.5)**2"
BOX = {"lower": -3, "upper": 4}
AWKWARD = {
    "failures": stated(f"{BOWL} + 0*sqrt(x1 - x2 - 1.6)", "x1 + x2 <= 2", x0=[3, 0], **BOX),
    "failure at the start": stated(f"{BOWL} + 0/(x1 - 3)", "x1 + x2 <= 2", x0=[3, 0], **BOX),
    "failure everywhere": stated("1/0", "x1 + x2 <= 2", "x1 == x2", x0=[3, 0], **BOX),
    "fixed variable": stated(
        f"{BOWL} + x3", "x1 + x2 <= 2", x0=[3, 0, 0], lower=[-3, -3, 1], upper=[4, 4, 1]
    ),
    "all fixed": stated(BOWL, x0=[1, 1], lower=1, upper=1),
    "start outside": stated(BOWL, "x1 + x2 <= 2", x0=[30, -30], **BOX),
    "no bounds": stated(BOWL, "x1 + x2 <= 2", x0=[3, 0]),
    "one-sided bounds": stated(BOWL, x0=[3, 0], lower=[0, -np.inf], upper=[np.inf, 5]),
    "no constraints": stated(BOWL, x0=[3, 0], **BOX),
    "one variable": stated("(x1 - 1)**2", "x1 >= 2", x0=[3], **BOX),
    "equality": stated(BOWL, "x1 - x2 == 1", x0=[3, 0], **BOX),
    "unrelaxable": stated(BOWL, unrelaxable=["x1 >= 2"], x0=[3, 0], **BOX),
    "infeasible": stated(BOWL, "x1 + x2 >= 100", x0=[3, 0], **BOX),
    "unbounded": stated("x1", "x2 <= 2", x0=[3, 0]),
    "flat": stated("1", x0=[3, 0], **BOX),
}
# These fit models for tens of milliseconds at each point.
MOST_EVALUATIONS = {"egobox": 10, "nomad": 20}


def affordable(solver, budget):
    return min(budget, MOST_EVALUATIONS.get(solver, budget))


def constraints_for(solver):
    return [] if METHODS[solver].takes == "bounds only" else ["x1 + x2 <= 2"]


@pytest.fixture(params=METHODS)
def solver(request):
    require(request.param)
    return request.param


@pytest.mark.parametrize("budget", [1, 2, 7])
def test_the_budget_is_never_passed(solver, budget):
    problem = stated("(x1 - 1)**4 + exp(x2) + x1*x2", *constraints_for(solver), x0=[3, 0], **BOX)
    record = solve(solver, problem, budget)
    assert (record.status, record.evaluations) == ("budget", budget)
    assert record.returned is not None  # or under noise, --by returned would count the run as unsolved


def test_the_same_seed_gives_the_same_record(solver):
    budget = affordable(solver, 30)
    problem = stated(BOWL, *constraints_for(solver), x0=[30, -30], **BOX)
    first, _, again = (solve(solver, problem, budget, seed, trace=True) for seed in (3, 4, 3))
    np.testing.assert_array_equal(first.points, again.points)
    assert first.returned == again.returned


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_problems_are_survived(solver, case):
    budget = affordable(solver, 40)
    record = solve(solver, AWKWARD[case], budget)
    # With nothing but failures the harness reports an error, which must not be the solver's.
    gives_up = case == "failure everywhere" or (solver, case) == ("nomad", "failure at the start")
    nothing_succeeded = gives_up and record.message.startswith("no evaluation succeeded")
    assert record.status not in FAILED or nothing_succeeded, record.log
    if record.status == "skipped":
        assert METHODS[solver].takes != "any constraints"
        assert record.message
    else:
        assert 1 <= record.evaluations <= budget


def test_a_fixed_variable_earns_no_credit(solver):
    problem = stated(
        "x2 + x3", "x1**2 + x2**2 + x3**2 <= 3", x0=[1, 0, 0], lower=[1, -3, -3], upper=[1, 4, 4]
    )
    record = solve(solver, problem, affordable(solver, 80))
    within = record.history[record.history[:, 2] <= 1e-4]
    assert len(within) or record.status == "skipped"
    assert (within[:, 1] >= -2 - 1e-4).all()
    if record.returned and record.returned[1] <= 1e-4:
        assert record.returned[0] >= -2 - 1e-4
