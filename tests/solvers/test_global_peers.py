"""pycma, egobox, and SciPy's differential evolution, SHGO and Nelder-Mead, against the real libraries."""

import numpy as np
import pytest
from helpers import named, require, solve, stated
from scipy import optimize

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.errors import InputError
from dfobench.solvers.methods import METHODS
from dfobench.solvers.registry import find_solver

SOLVERS = ["cma", "de", "shgo", "nelder-mead", "egobox"]
BOWL = "(x1 - 1)**2 + 2*(x2 + 0.5)**2"
BOX = {"x0": [3, 0], "lower": -3, "upper": 4}
# Both constraints are active at the minimum, which is 3 at (2, 0.5).
CORNER = stated(BOWL, "x1 >= 2", "x1 - x2 == 1.5", **BOX)


class EndingBox(Blackbox):
    """Raises `error` long before its budget is spent, and counts how often."""

    def __init__(self, problem, allowed, error):
        super().__init__(problem, budget=10**6)
        self.allowed = allowed
        self.error = error
        self.refusals = 0

    def __call__(self, x):
        if self.evaluations < self.allowed:
            return super().__call__(x)
        self.refusals += 1
        raise self.error


@pytest.mark.parametrize("allowed", [2, 7])
@pytest.mark.parametrize("error", [BudgetSpent, KeyboardInterrupt, OSError])
@pytest.mark.parametrize("solver", SOLVERS)
def test_an_exception_ends_the_run_at_once_with_no_output_and_no_files(solver, error, allowed, folder, capfd):
    require(solver)
    problem = stated(BOWL, **BOX) if solver == "nelder-mead" else CORNER
    box = EndingBox(problem, allowed, error)
    if error is BudgetSpent:
        assert METHODS[solver].load()(box).status == "budget"
    else:
        with pytest.raises(error):
            METHODS[solver].load()(box)
    assert box.refusals == 1
    assert capfd.readouterr() == ("", "")
    assert not list(folder.iterdir())


@pytest.mark.parametrize(("solver", "budget"), [("cma", 1500), ("de", 2500), ("shgo", 100), ("egobox", 12)])
def test_both_kinds_of_constraint_reach_it_and_a_point_is_charged_once(solver, budget, folder, capfd):
    require(solver)
    record = solve(solver, CORNER, budget, trace=True)
    f, violation = record.final(tol=1e-4)
    assert f == pytest.approx(3, abs=1e-2)
    assert violation <= 1e-4
    assert record.evaluations == len(np.unique(record.points, axis=0))
    assert (record.log, *capfd.readouterr()) == ("", "", "")
    assert not list(folder.iterdir())


@pytest.mark.parametrize("solver", ["cma", "de", "egobox"])
def test_the_seed_alone_decides_the_run(solver):
    require(solver)
    first, other, again = (solve(solver, CORNER, 8, seed, trace=True).points for seed in (0, 1, 0))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("solver", "problem", "reason"),
    [
        ("nelder-mead", "hs21", "no constraints"),
        ("de", "hs1", "finite bounds"),
        ("shgo", "hs1", "finite bounds"),
        ("egobox", "hs1", "finite bounds"),
    ],
)
def test_a_problem_that_it_cannot_take_is_skipped(solver, problem, reason):
    require(solver)
    record = solve(solver, problem)
    assert (record.status, record.evaluations) == ("skipped", 0)
    assert reason in record.message


@pytest.mark.parametrize("solver", ["de", "shgo", "egobox"])
def test_it_keeps_to_the_search_box(solver):
    require(solver)
    problem = stated(BOWL, x0=[30, 0], box_lower=[2, 0.1], box_upper=[3.3, 0.7])
    points = solve(solver, problem, 9, trace=True).points
    assert len(points) > 6
    assert ((points >= [2, 0.1]) & (points <= [3.3, 0.7])).all()


@pytest.mark.parametrize(
    ("solver", "complaint"),
    [
        ("cma[sigma=1]", "'sigma0'"),
        ("cma[popsize=1]", "at least 2"),
        ("de[mutation=2]", "below 2"),
        ("de[strategy=best1]", "'best1bin'"),
        ("shgo[rounds=0]", "at least 1"),
        ("nelder-mead[adaptive=2]", "true or false"),
        ("egobox[infill_strategy=logei]", "'log_ei'"),
    ],
)
def test_a_bad_option_is_refused_before_any_run(solver, complaint):
    require(solver)
    with pytest.raises(InputError, match=complaint):
        find_solver(solver)


@pytest.mark.parametrize(
    ("solver", "option"),
    [
        ("cma", "sigma0=0.01"),
        ("cma", "popsize=3"),
        ("de", "init=halton"),
        ("egobox", "n_doe=3"),
        ("egobox", "infill_strategy=wb2"),
    ],
)
def test_an_option_changes_the_run(solver, option):
    require(solver)
    usual, changed = (solve(label, "hs5", 8, trace=True) for label in (solver, f"{solver}[{option}]"))
    assert changed.status == "budget"
    assert not np.array_equal(usual.points, changed.points)


def test_cma_restarts_until_the_budget_is_spent():
    require("cma")
    flat = stated("1", **BOX)
    assert solve("cma[restarts=0]", flat, 200).evaluations < 50
    assert solve("cma", flat, 200).evaluations == 200


def test_cma_takes_the_same_steps_with_far_bounds_as_with_none():
    require("cma")
    free = solve("cma", stated(BOWL, x0=[3, 0]), 30, trace=True)
    far = solve("cma", stated(BOWL, x0=[3, 0], lower=-1e20, upper=1e20), 30, trace=True)
    np.testing.assert_array_equal(free.points, far.points)


def test_cma_adapts_its_lagrangian_though_evaluations_fail():
    require("cma")
    record = solve("cma", stated(f"{BOWL} + 0*sqrt(x2 + 0.5)", "x1 >= 2", **BOX), 600)
    assert "failed evaluations" in record.message
    assert record.final(tol=1e-4)[0] == pytest.approx(1, abs=1e-2)


def test_cma_takes_one_variable():
    require("cma")
    record = solve("cma", stated("(x1 - 1)**2", "x1 >= 2", x0=[3], lower=-3, upper=4), 600)
    assert record.status == "budget", record.log


def test_de_stops_when_its_population_has_shrunk_to_an_infeasible_point():
    problem = stated("x1", "(x1 - 0.3)**2 + 1e-40 <= 0", x0=[3], lower=-3, upper=4)
    record = solve("de[popsize=5,polish=false]", problem, 10**5)
    assert record.status == "stopped"
    assert record.evaluations < 10**4


def test_de_survives_a_failure_in_its_final_local_search():
    problem = stated(f"{BOWL} + 0*sqrt(x1 - 2)", "x1 + x2 <= 2", **BOX)
    record = solve("de", problem)
    assert record.status in ("stopped", "converged"), record.log
    assert record.final(tol=1e-4)[0] == pytest.approx(1, abs=0.05)


def test_the_first_round_of_shgo_is_scipys_default_call():
    problem = named("hs5")
    bare = optimize.shgo(lambda x: problem.evaluate(x)[0], optimize.Bounds(problem.lower, problem.upper))
    np.testing.assert_array_equal(solve("shgo[rounds=1]", problem).x, bare.x)


def test_later_rounds_of_shgo_find_a_minimum_that_the_first_misses():
    problem = stated("x1**2 + x2**2 - 9*exp(-20*((x1 - 1)**2 + (x2 - 1)**2))", x0=[0, 0], lower=-2, upper=2)
    assert solve("shgo[rounds=1]", problem).final(tol=1e-4)[0] > -1
    assert solve("shgo", problem, 300).final(tol=1e-4)[0] < -7


def test_shgo_does_not_triangulate_more_corners_than_it_can_pay_for():
    record = solve("shgo", stated("x1 + x30", x0=[0] * 30, lower=-1, upper=1), 100)
    assert (record.status, record.evaluations) == ("budget", 100)


def test_nelder_mead_goes_past_scipys_limit_of_200_n_evaluations():
    chain = " + ".join(f"100*(x{i + 1} - x{i}**2)**2 + (1 - x{i})**2" for i in range(1, 8))
    record = solve("nelder-mead", stated(chain, x0=[-1.2, 1] * 4), 1700)
    assert record.evaluations > 1600
