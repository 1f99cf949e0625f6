import numpy as np
import pytest
from helpers import read_csv, write
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize

import dfobench
from dfobench.solvers.methods import METHODS

OURS = [name for name, method in METHODS.items() if method.distribution == "dfobench"]


def test_another_package_adds_a_solver_through_an_entry_point(cli, folder, monkeypatch):
    write("site/plugged.py", "def solve(box, calls=1):\n    for _ in range(calls): box(box.x0)")
    write("site/plugged-1.2.dist-info/METADATA", "Metadata-Version: 2.1\nName: plugged\nVersion: 1.2\n")
    write("site/plugged-1.2.dist-info/entry_points.txt", "[dfobench.solvers]\nplug = plugged:solve\n")
    monkeypatch.syspath_prepend(folder / "site")
    assert "plugged 1.2" in cli("list solvers").stdout
    cli("run --problem hs1 --solver plug[calls=3]")
    assert read_csv()[0]["evaluations"] == "3"


def test_a_solver_written_for_optiprofiler_runs_unchanged(cli):
    write(
        "theirs.py",
        """
        from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize

        def general(fun, x0, xl, xu, aub, bub, aeq, beq, cub, ceq):
            constraints = [LinearConstraint(aub, ub=bub)] * bool(bub.size)
            constraints += [LinearConstraint(aeq, beq, beq)] * bool(beq.size)
            constraints += [NonlinearConstraint(cub, -float("inf"), 0)] * bool(cub(x0).size)
            constraints += [NonlinearConstraint(ceq, 0, 0)] * bool(ceq(x0).size)
            return minimize(fun, x0, method="SLSQP", bounds=Bounds(xl, xu), constraints=constraints).x

        def free(fun, x0):
            return minimize(fun, x0).x
        """,
    )
    solvers = (
        "--solver theirs.py:general[interface=optiprofiler] --solver theirs.py:free[interface=optiprofiler]"
    )
    cli(f"run --problem hs5 --problem hs14 --problem hs35 --problem hs71 {solvers}")
    rows = read_csv()
    assert all(row["solved_at"] for row in rows[0::2])
    assert {row["status"] for row in rows[1::2]} == {"skipped"}


@pytest.mark.parametrize("solver", OURS)
def test_our_solvers_are_methods_of_scipys_minimize(solver):
    calls = []

    def objective(x, centre):
        calls.append(x)
        return (x[0] - centre) ** 2 + (x[1] - 1) ** 2

    result = minimize(
        objective, [0, 0], args=(3,), method=dfobench.scipy_method(solver), bounds=[(-5, 5), (-5, 5)],
        constraints={"type": "ineq", "fun": lambda x: 2 - x[0]}, options={"maxfev": 3000},
    )  # fmt: skip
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
