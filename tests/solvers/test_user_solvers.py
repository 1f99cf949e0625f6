import pytest
from helpers import read_csv, write


def test_another_package_adds_a_solver_through_an_entry_point(cli, folder, monkeypatch):
    write("site/plugged.py", "def solve(box, calls=1):\n    for _ in range(calls): box(box.x0)")
    write("site/plugged-1.2.dist-info/METADATA", "Metadata-Version: 2.1\nName: plugged\nVersion: 1.2\n")
    write("site/plugged-1.2.dist-info/entry_points.txt", "[dfobench.solvers]\nplug = plugged:solve\n")
    monkeypatch.syspath_prepend(folder / "site")
    assert "plugged 1.2" in cli("list solvers").stdout
    cli("run --problem hs1 --solver plug[calls=3]")
    assert read_csv()[0]["evaluations"] == "3"


@pytest.mark.usefixtures("no_workers")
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
