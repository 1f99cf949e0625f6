"""Each library's known traps, against the real library."""

import signal
from itertools import islice

import numpy as np
import pytest
from helpers import evaluations_to_solve, hs_ending_with, named, require, solve, stated
from scipy.optimize import Bounds, minimize

from dfobench.core.blackbox import Blackbox
from dfobench.core.errors import InputError
from dfobench.solvers import methods
from dfobench.solvers.common.points import PointCache
from dfobench.solvers.interface import call_solver
from dfobench.solvers.registry import find_solver

LOCAL_PEERS = ["cobyqa", "slsqp", "cobyla", "nlopt-cobyla"]


@pytest.mark.parametrize("solver", LOCAL_PEERS)
def test_each_distinct_point_is_charged_once(solver):
    """These libraries ask for f, g and h in separate calls, and hs71 has all three."""
    require(solver)
    record = solve(solver, "hs71", budget=20, trace=True)
    distinct_points = np.unique(record.points, axis=0)
    assert record.evaluations == len(distinct_points) == 20


@pytest.mark.parametrize("solver", LOCAL_PEERS)
def test_a_peer_gets_the_bounds_and_both_kinds_of_constraint(solver):
    """All are active at the solution of hs71. The number of evaluations varies with rounding."""
    require(solver)
    f, violation = solve(solver, "hs71").final(tol=1e-4)
    assert f == pytest.approx(17.0140173, rel=1e-4)
    assert violation <= 1e-4


def bare_slsqp(problem):
    constraints = []
    if problem.mi:
        constraints.append({"type": "ineq", "fun": lambda x: -np.array(problem.evaluate(x)[1])})
    if problem.me:
        constraints.append({"type": "eq", "fun": lambda x: problem.evaluate(x)[2]})
    result = minimize(
        lambda x: problem.evaluate(x)[0],
        problem.x0,
        method="SLSQP",
        bounds=Bounds(problem.lower, problem.upper),
        constraints=constraints,
        options={"ftol": 1e-9, "maxiter": 5000},
    )
    return result.x


def bare_nlopt_cobyla(problem):
    import nlopt

    optimizer = nlopt.opt(nlopt.LN_COBYLA, problem.n)
    optimizer.set_min_objective(lambda x, _: problem.evaluate(x)[0])
    for i in range(problem.mi):
        optimizer.add_inequality_constraint(lambda x, _, i=i: problem.evaluate(x)[1][i], 1e-4)
    for i in range(problem.me):
        optimizer.add_equality_constraint(lambda x, _, i=i: problem.evaluate(x)[2][i], 1e-4)
    optimizer.set_lower_bounds(problem.lower)
    optimizer.set_upper_bounds(problem.upper)
    optimizer.set_xtol_rel(1e-6)
    optimizer.set_xtol_abs(1e-10)
    return optimizer.optimize(problem.x0)


@pytest.mark.parametrize("name", ["hs5", "hs35", "hs42", "hs71"])
@pytest.mark.parametrize(("solver", "bare"), [("slsqp", bare_slsqp), ("nlopt-cobyla", bare_nlopt_cobyla)])
def test_a_wrapper_ends_at_the_same_point_as_its_bare_library(solver, bare, name):
    """Both run on this machine, so they share its rounding."""
    require(solver)
    problem = named(name)
    np.testing.assert_array_equal(solve(solver, problem).x, bare(problem))


@pytest.mark.parametrize(
    ("solver", "least", "slowest"),
    [("slsqp", 96, [88, 90, 92]), ("nlopt-cobyla", 91, [105, 25, 54, 69, 70, 101, 111, 114, 117])],
)
def test_a_peer_solves_most_of_hs(solver, least, slowest):
    """Each floor is three below the count in docs/solvers.md, since rounding moves a count."""
    require(solver)
    solved = (name for name in hs_ending_with(*slowest) if evaluations_to_solve(solver, name) <= 5000)
    assert len(list(islice(solved, least))) == least


def test_a_solver_that_only_repeats_itself_is_stopped():
    def stuck(box):
        evaluate = PointCache(box)
        while True:
            evaluate(box.x0)

    assert call_solver(stuck, Blackbox(stated("x1", n=1), 5), {}).status == "stopped"


@pytest.mark.parametrize(
    "solver",
    [
        "cobyla[rhobeg=0.25]",
        "cobyqa[initial_tr_radius=0.25]",
        "nlopt-cobyla[initial_step=0.25]",
        "lincoa[radius_init=0.25]",
        "nomad[INITIAL_FRAME_SIZE=* 0.02]",
    ],
)
def test_options_pass_through(solver):
    require(solver)
    record = solve(solver, stated("(x1 - 5)**2 + x2**2", x0=[0, 0]), 2, trace=True)
    assert 0.1 <= np.abs(record.points[1]).max() <= 0.25


@pytest.mark.parametrize(
    ("solver", "complaint"),
    [
        ("cobyla[rho_beg=1]", "'rhobeg'"),
        ("slsqp[ftol=small]", "a number"),
        ("nlopt-isres[populaton=5]", "'population'"),
        ("nomad[nm_serch=no]", "'nm_search'"),
        ("nomad[direction_type=foo]", "cannot read"),
        ("nomad[seed=4000000000]", "seed must be"),
    ],
)
def test_a_bad_option_is_refused_where_the_library_would_ignore_it_or_crash(solver, complaint):
    require(solver)
    with pytest.raises(InputError, match=complaint):
        find_solver(solver)


@pytest.mark.parametrize(
    ("solver", "problem", "reason"),
    [
        ("nlopt-direct", "hs71", "equality"),
        ("nlopt-isres", "hs1", "finite bounds"),
        ("lincoa", "hs71", "linear"),
    ],
)
def test_a_problem_that_a_solver_cannot_take_is_skipped(solver, problem, reason):
    require(solver)
    record = solve(solver, problem)
    assert (record.status, record.evaluations) == ("skipped", 0)
    assert reason in record.message


def test_nlopt_cobyla_goes_on_after_a_failed_evaluation():
    require("nlopt-cobyla")
    record = solve(
        "nlopt-cobyla", stated("(x1 + 1)**2 + x2**2 + 0*sqrt(0.5 - x1)", x0=[0, 1]), 500, trace=True
    )
    assert np.isfinite(record.points).all()
    assert "failed evaluations" in record.message
    assert record.history[:, 1].min() < record.start[0]


@pytest.mark.parametrize("solver", ["nomad", "nlopt-isres"])
def test_other_seeds_give_other_runs(solver):
    require(solver)
    first, second = (solve(solver, "hs71", 25, seed, trace=True).points for seed in (1, 2))
    assert not np.array_equal(first, second)


def test_nomad_hands_back_the_interrupt_signal_and_stops_at_the_budget():
    require("nomad")
    before = signal.getsignal(signal.SIGINT)
    record = solve("nomad[max_bb_eval=100000]", "hs71", 10)
    assert (record.status, record.evaluations, signal.getsignal(signal.SIGINT)) == ("budget", 10, before)


def test_lincoa_solves_a_linearly_constrained_problem():
    require("lincoa")
    assert solve("lincoa", "hs35").returned == pytest.approx((1 / 9, 0), abs=1e-6)


def test_a_missing_solver_is_listed_and_refused_with_its_remedy(cli, monkeypatch):
    absent = methods.Method(
        "peers.nomad:solve", "", distribution="no-such-distribution", remedy="Install it."
    )
    monkeypatch.setitem(methods.METHODS, "absent", absent)
    assert "absent: no-such-distribution is not installed. Install it." in cli("list solvers").stdout
    assert "Install it." in cli("run --problem hs1 --solver absent", status=2).stderr
