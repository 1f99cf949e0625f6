import pytest
from helpers import read_csv, solve, stated


def test_on_hs_it_ends_feasible_far_more_often_than_it_solves(cli):
    cli("run --suite hs --solver dfl")
    rows = read_csv()
    assert sum(float(row["violation"]) <= 1e-4 for row in rows) >= 108
    assert 24 <= sum(bool(row["solved_at"]) for row in rows) <= 33


def test_the_printed_rules_expand_keep_the_step_and_halve_it_on_failure():
    record = solve("dfl[rules=paper]", stated("(x1 - 5)**2", x0=[1]), budget=8, trace=True)
    assert record.points.ravel().tolist() == [1, 2, 3, 5, 9, 9, 1, 7]


@pytest.mark.parametrize("rules", ["tables", "paper"])
def test_both_rule_sets_find_a_constrained_minimum(rules):
    record = solve(f"dfl[rules={rules}]", stated("(x1 - 3)**2 + (x2 - 1)**2", "x1 <= 2", x0=[5, 5]))
    assert record.status == "converged"
    assert record.x == pytest.approx([2, 1], abs=1e-3)


def test_a_range_narrower_than_any_step_does_not_stall_it():
    record = solve("dfl", stated("x1 + (x2 - 1)**2", x0=[1, 0], lower=[1, -5], upper=[1 + 1e-12, 5]))
    assert record.status == "converged"


def test_at_the_budget_it_returns_its_iterate():
    record = solve("dfl", "hs1", budget=30)
    assert (record.status, record.evaluations) == ("budget", 30)
    assert record.returned[0] < record.start[0]
