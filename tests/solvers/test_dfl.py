"""DFL under both sets of rules. Its agreement with the paper's tables is tested with the papers."""

import pytest
from helpers import read_csv, solve, stated

BOTH_RULE_SETS = pytest.mark.parametrize("rules", ["tables", "paper"])


def points_tried(solver, problem, budget):
    """The evaluated points of a problem in one variable, in order."""
    return solve(solver, problem, budget=budget, trace=True).points.ravel().tolist()


@pytest.mark.usefixtures("no_workers")
def test_on_hs_it_ends_feasible_far_more_often_than_it_solves(cli):
    cli("run --suite hs --solver dfl")
    rows = read_csv()
    feasible = sum(float(row["violation"]) <= 1e-4 for row in rows)
    solved = sum(bool(row["solved_at"]) for row in rows)
    # They are 111 and 30. The margins allow for runs that take another path under other rounding.
    assert feasible >= 108
    assert 24 <= solved <= 33


def test_the_printed_rules_expand_keep_the_step_and_halve_it_on_failure():
    points = points_tried("dfl[rules=paper]", stated("(x1 - 5)**2", x0=[1]), budget=8)
    assert points[:5] == [1, 2, 3, 5, 9]  # steps of 1, 2 and 4 from the start succeed, and 8 fails
    assert points[5:7] == [9, 1]  # from 5, the step of 4 fails both ways
    assert points[7] == 7


def test_the_tabulated_rules_halve_the_step_after_a_move_too():
    points = points_tried("dfl", stated("(x1 - 5)**2", x0=[1]), budget=8)
    assert points[:5] == [1, 2, 3, 5, 9]
    assert points[5:7] == [7, 3]  # from 5, the step is 2
    assert points[7] == 6


@BOTH_RULE_SETS
def test_an_expansion_ends_at_the_bound(rules):
    points = points_tried(f"dfl[rules={rules}]", stated("-x1", x0=[1], upper=4), budget=4)
    assert points == [1, 2, 3, 4]


@BOTH_RULE_SETS
def test_it_finds_a_constrained_minimum(rules):
    problem = stated("(x1 - 3)**2 + (x2 - 1)**2", "x1 <= 2", x0=[5, 5])
    record = solve(f"dfl[rules={rules}]", problem)
    assert record.status == "converged"
    assert record.x == pytest.approx([2, 1], abs=1e-3)


@BOTH_RULE_SETS
def test_eps_falls_until_a_steep_objective_cannot_pay_for_a_violation(rules):
    # With q = 2 the minimizer of P is x1 = -500 eps, which is -0.5 at the first eps.
    problem = stated("1000*x1", "x1 >= 0", x0=[1])
    record = solve(f"dfl[rules={rules},q=2,step_tol=1e-12]", problem)
    assert record.x == pytest.approx([0], abs=1e-2)


def test_a_range_narrower_than_any_step_does_not_stall_it():
    problem = stated("x1 + (x2 - 1)**2", x0=[1, 0], lower=[1, -5], upper=[1 + 1e-12, 5])
    assert solve("dfl", problem).status == "converged"


def test_at_the_budget_it_returns_its_iterate():
    record = solve("dfl", "hs1", budget=30)
    returned_f, _ = record.returned
    start_f, _ = record.start
    assert (record.status, record.evaluations) == ("budget", 30)
    assert returned_f < start_f
