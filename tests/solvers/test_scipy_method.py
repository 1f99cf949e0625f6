"""Our solvers as methods of scipy.optimize.minimize."""

import math

import numpy as np
import pytest
from helpers import write
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning, minimize
from scipy.sparse import csr_array

import dfobench
from dfobench.core.errors import InputError
from dfobench.solvers.auto.solver import NOISY
from dfobench.solvers.methods import METHODS

OURS = [name for name, method in METHODS.items() if method.distribution == "dfobench"]
# On this line the least value of `bowl` is 4.5.
LINE = {"type": "eq", "fun": lambda x: x[0] + x[1] - 1}


def bowl(x):
    return (x[0] - 3) ** 2 + (x[1] - 1) ** 2


def run(solver="dfl", fun=bowl, **keywords):
    return minimize(fun, [0.0, 0.0], method=dfobench.scipy_method(solver), **keywords)


@pytest.mark.parametrize("solver", OURS)
def test_our_solvers_are_methods_of_scipys_minimize(solver):
    calls = []

    def objective(x, centre):
        calls.append(x)
        return (x[0] - centre) ** 2 + (x[1] - 1) ** 2

    result = minimize(
        objective,
        [0, 0],
        args=(3,),
        method=dfobench.scipy_method(solver),
        bounds=[(-5, 5), (-5, 5)],
        constraints={"type": "ineq", "fun": lambda x: 2 - x[0]},
        options={"maxfev": 3000},
    )
    assert result.fun == pytest.approx(1, abs=0.02)
    assert result.maxcv <= 1e-3
    assert result.nfev == len(calls) <= 3001


def test_every_form_of_scipys_constraints_is_understood():
    constraints = [
        LinearConstraint([[1, 0, 0]], 1, 2),
        NonlinearConstraint(lambda x: x[1], 3, 3),
        {"type": "ineq", "fun": lambda x, least: x[2] - least, "args": (4,)},
    ]
    result = minimize(
        sum,
        [5, 5, 5],
        method=dfobench.scipy_method("dfl"),
        bounds=Bounds(0, 9),
        constraints=constraints,
        tol=1e-7,
    )
    assert result.success
    np.testing.assert_allclose(result.x, [1, 3, 4], atol=1e-4)


def test_a_callback_can_stop_the_run():
    def callback(intermediate_result):
        if intermediate_result.fun < 20:
            raise StopIteration

    result = minimize(lambda x: x @ x, [5.0], method=dfobench.scipy_method("dfl"), callback=callback)
    assert (result.success, result.fun, result.nfev) == (False, 16, 3)


def test_the_result_has_scipys_usual_fields(capsys):
    iterates = []
    result = run(callback=iterates.append, options={"disp": True})
    assert set(result) == {"x", "fun", "maxcv", "nfev", "nit", "status", "success", "message"}
    assert (result.success, result.status, result.nit) == (True, 0, len(iterates))
    assert f"Function evaluations: {result.nfev}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "field", "message"),
    [
        ({"maxiter": 3}, "nit", "maxiter was reached"),
        ({"maxfev": 3.0, "maxiter": None}, "nfev", "maxfev was reached"),
        ({"maxfun": 3, "maxiter": np.inf}, "nfev", "maxfev was reached"),
    ],
)
@pytest.mark.parametrize("solver", ["dfl", "merit"])
def test_a_limit_ends_the_run(solver, options, field, message):
    result = run(solver, options=options)
    assert (result[field], result.status, result.success, result.message) == (3, 1, False, message)


@pytest.mark.parametrize("name", ["maxfev", "maxfun", "maxiter"])
@pytest.mark.parametrize("value", [0, -1, "many", math.nan])
def test_a_limit_below_one_is_refused(name, value):
    with pytest.raises(InputError, match=f"{name} must be .* at least 1"):
        run(options={name: value})


@pytest.mark.parametrize("name", ["tol", "xtol", "xatol", "final_tr_radius"])
def test_scipys_tolerances_set_the_solvers(name):
    assert run(options={name: 0.01}).nfev == run("dfl[step_tol=0.01]").nfev < run().nfev


@pytest.mark.exact_arithmetic
def test_the_tolerance_on_feasibility_can_be_set():
    unreachable = {"type": "eq", "fun": lambda x: 0.01}
    strict = run("mads-pb", constraints=unreachable)
    assert (strict.success, strict.maxcv) == (False, 0.01)
    assert strict.status != 0
    assert "not feasible" in strict.message
    assert run("mads-pb", constraints=unreachable, options={"catol": 0.1}).success


@pytest.mark.parametrize(
    ("name", "warning"),
    [("steptol", "Unknown solver options: steptol.*Did you mean 'step_tol'"), ("ftol", "no use for ftol")],
)
def test_an_option_with_no_meaning_warns_at_the_callers_line(name, warning):
    with pytest.warns(OptimizeWarning, match=warning) as caught:
        result = run(options={name: 0.01})
    assert caught[0].filename == __file__
    assert result.nfev == run().nfev


def test_a_bad_value_of_the_solvers_own_option_is_refused():
    with pytest.raises(InputError, match="step_tol must be"):
        run(options={"step_tol": -1})


@pytest.mark.filterwarnings("error")
def test_an_option_that_the_solver_knows_keeps_its_meaning():
    assert run("slsqp", constraints=LINE, options={"ftol": 1e-8}).fun == pytest.approx(4.5)
    assert run("cobyla", tol=0.1).nfev == run("cobyla[tol=0.1]").nfev
    assert "Iteration limit" in run("slsqp", fun=lambda x: bowl(x) ** 2, options={"maxiter": 1}).message


@pytest.mark.parametrize(
    "bounds",
    [
        Bounds([-np.inf, 2], [1, np.inf]),
        Bounds([None, 2], [1, None]),
        [(None, 1), (2, None)],
        np.array([[-9, 1], [2, 9]]),
        zip([-9, 2], [1, 9], strict=True),
    ],
)
def test_every_form_of_bounds_is_understood(bounds):
    np.testing.assert_allclose(run(bounds=bounds).x, [1, 2])


@pytest.mark.parametrize(
    "constraints",
    [np.array([LINE]), (LINE,), iter([LINE]), LinearConstraint(csr_array([[1.0, 1.0]]), 1, 1)],
)
def test_constraints_may_come_in_any_container(constraints):
    result = run("funnel", constraints=constraints, bounds=[])
    assert result.success
    assert result.fun == pytest.approx(4.5, abs=1e-3)


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [
        ({"bounds": [(0, 1)] * 3}, "each of the 2 variables"),
        ({"bounds": (0, 1)}, "a pair"),
        ({"constraints": {"type": "less", "fun": sum}}, '"eq" or "ineq"'),
        ({"constraints": sum}, "a constraint must be"),
        ({"constraints": LinearConstraint([[1, 1, 1]], 0, 1)}, "3 columns"),
        ({"constraints": NonlinearConstraint(lambda x: x, [0, 0, 0], 1)}, "gives 2 values"),
    ],
)
def test_a_malformed_problem_is_refused(keywords, complaint):
    with pytest.raises(InputError, match=complaint):
        run(**keywords)


@pytest.mark.parametrize("logarithms", [lambda x: math.log(x[0]), lambda x: [math.log(x[0]), 5 - x[1]]])
def test_a_constraint_that_is_undefined_at_the_start_is_a_failed_evaluation(logarithms):
    result = run("mads-pb", constraints={"type": "ineq", "fun": logarithms})
    assert result.fun == pytest.approx(0, abs=1e-4)
    assert "ValueError" in result.message


def test_a_problem_that_is_nowhere_defined_is_no_success():
    result = run(constraints={"type": "ineq", "fun": lambda x: 1 / 0})
    assert (result.success, result.status, result.fun) == (False, 2, math.inf)
    assert "ZeroDivisionError" in result.message


@pytest.mark.parametrize("solver", ["dfl", "gps-eb"])
def test_a_stall_on_a_slanted_constraint_is_no_success(solver):
    """These search along the coordinates, and every such step leaves the line."""
    calls = []
    result = run(solver, lambda x: calls.append(x) or bowl(x), constraints=LINE)
    assert result.fun > 4.6
    assert (result.success, result.status, result.nfev) == (False, 2, len(calls))


def test_a_minimum_at_a_kink_is_a_success():
    assert run(fun=lambda x: 100 * abs(x[0] - 3) + abs(x[1] - 1)).success


def test_the_check_of_a_minimum_keeps_to_the_budget():
    whole = run().nfev
    assert run(options={"maxfev": whole - 1}).nfev == whole - 1


def test_auto_ends_by_itself_unless_told_otherwise():
    early = run("auto")
    assert early.success
    assert early.x == pytest.approx([3, 1], abs=1e-4)
    assert early.nfev < 1000
    budget = early.nfev + 20
    in_brackets = run("auto[stop_early=false]", options={"maxfev": budget})
    in_options = run("auto", options={"maxfev": budget, "stop_early": False})
    assert [(result.nfev, result.status) for result in (in_brackets, in_options)] == [(budget, 1)] * 2


@pytest.mark.parametrize(("status", "maxfev"), [("converged", 100), ("budget", 1)])
def test_a_point_chosen_under_noise_is_said_to_be_and_is_not_refuted_by_a_lucky_draw(folder, status, maxfev):
    code = f"box(box.x0); return dfobench.Outcome(box.x0, {status!r}, {NOISY!r})"
    write("s.py", f"import dfobench\ndef solve(box): {code}")
    result = run("s.py", options={"maxfev": maxfev})
    assert (result.success, result.nfev) == (status == "converged", 1)
    assert NOISY in result.message
    assert "one noisy draw" in result.message
