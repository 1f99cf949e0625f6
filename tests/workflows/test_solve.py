"""solve prints the best feasible design that was seen or, under noise, the one that auto chose."""

import json
from pathlib import Path

import pytest
from helpers import stored, write

import dfobench

pytestmark = pytest.mark.exact_arithmetic
PROBLEM = """
    x0 = [4, 4]
    lower = [0, 1]
    minimize = "x1 + x2"
    subject_to = ["x1 >= 2", "x1 <= 9"]
"""


def visiting(*points):
    """A solver that evaluates these, and returns the last."""
    write("s.py", f"def solve(box):\n    for x in {points}: box(x)\n    return x")
    write("p.toml", PROBLEM)
    return "solve p.toml --solver s.py --jobs 0"


def test_the_best_feasible_point_is_shown_with_its_constraints(cli):
    line = visiting([4, 4], [2, 1], [0, 1])
    result = json.loads(cli(f"{line} --format json").stdout)
    assert [result[key] for key in ("x", "names", "f", "violation", "feasible", "evaluations", "g")] == [
        [2, 1],
        ["x1", "x2"],
        3,
        0,
        True,
        3,
        [0, -7],
    ]
    assert len(result["active"]) == 1
    text = cli(line).stdout
    assert all(part in text for part in ("f = 3\n", "at its lower bound", "converged after 3 evaluations"))
    assert text.count("active") == 1
    assert "solved" not in text.lower()
    assert Path("results/runs/convergence-p.png").stat().st_size


def test_with_no_feasible_point_the_nearest_is_shown_and_the_status_is_1(cli):
    line = visiting([0, 1], [1.5, 9], [1, 1])
    text = cli(line, status=1).stdout
    assert all(part in text for part in ("No feasible point", "violation of 0.5", "violated"))
    result = json.loads(cli(f"{line} --format json", status=1).stdout)
    assert (result["x"], result["feasible"], result["violation"]) == ([1.5, 9], False, 0.5)


def test_with_no_successful_evaluation_the_cause_is_shown(cli):
    write("p.toml", 'x0 = [1]\ncommand = ["sh", "-c", "echo no licence >&2; exit 3"]\noutputs = "OBJ"')
    assert "no licence" in cli("solve p.toml --budget 2 --jobs 0", status=1).stdout
    assert json.loads(cli("solve p.toml --budget 2 --jobs 0 --format json", status=1).stdout)["x"] is None


def test_a_better_design_from_an_earlier_attempt_is_not_lost(cli):
    write("p.toml", 'x0 = [5]\ncommand = "cat"\noutputs = "OBJ"')
    write("s.py", "def solve(box):\n    for x in (5, 4, 3): box([x])")
    cli("solve p.toml --solver s.py --jobs 0")
    text = cli("solve p.toml --solver s.py --budget 2 --jobs 0").stdout
    assert "f = 3\n" in text
    assert "earlier attempt" in text


def test_the_default_solver_is_auto_and_a_long_idle_search_is_pointed_out(cli):
    write("p.toml", PROBLEM)
    text = cli("solve p.toml --budget 150 --jobs 0").stdout
    assert "auto used its budget after 150 evaluations" in text
    assert "auto[stop_early=true]" in text
    assert "noisy" not in text
    assert "Another time" not in cli("solve p.toml --budget 8 --jobs 0").stdout


NOISY_BOWL = """
    import numpy as np
    import dfobench
    p = dfobench.Problem(lambda x: (x[0] - 1)**2 + np.random.normal(), x0=[4], lower=-5, upper=5)
"""


def test_under_noise_the_point_that_auto_chose_is_shown_and_not_the_luckiest(cli):
    write("p.py", NOISY_BOWL)
    result = json.loads(cli("solve p.py:p --budget 120 --jobs 0 --format json").stdout)
    (record,) = stored()
    assert result["x"] == record.x.tolist()
    assert result["f"] > record.history[:, 1].min()
    assert "one noisy draw" in result["message"]
    assert "by a fit to its noisy values" in cli("solve p.py:p --budget 120 --jobs 0").stdout


@pytest.mark.parametrize(
    ("ending", "note"), [("return None", "probably worse than it looks"), ("1 / 0", "only a lucky draw")]
)
def test_a_design_chosen_by_its_own_draw_is_called_lucky(cli, ending, note):
    write("p.py", NOISY_BOWL)
    write("s.py", f"def solve(box):\n    for x in range(4): box([x])\n    {ending}")
    result = json.loads(cli("solve p.py:p --solver s.py --jobs 0 --format json").stdout)
    assert note in result["message"]


def test_several_problems_or_solvers_are_refused(cli):
    write("two.toml", '[a]\nn = 1\nminimize = "x1"\n[b]\nn = 1\nminimize = "x1"')
    assert "one problem" in cli("solve two.toml", status=2).stderr
    assert "(dfl[q=1], dfl[q=2])" in cli("solve hs21 --solver dfl[q={1,2}]", status=2).stderr


def test_from_python(folder):
    ring = dfobench.Problem(lambda x: (x[0] + x[1], x @ x - 2), x0=[0, 0], name="ring")
    solution = dfobench.solve(ring, solver="funnel", jobs=0)
    assert solution.feasible
    assert [*solution.x, solution.f] == pytest.approx([-1, -1, -2], abs=1e-2)
    assert solution.active == ["g1 <= 0"]
    assert "best feasible design of ring" in str(solution)
