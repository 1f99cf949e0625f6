from xml.etree import ElementTree

import pytest
from helpers import write

SOLVER = """
    def solve(box):
        for _ in range({wasted}):
            box(box.x0)
        box([{x}, 0])
        {last}
"""
PROBLEMS = """
    [known]
    x0 = [3, 3]
    minimize = "(x1 - 1)**2 + x2**2"
    f_best = 0
    [unknown]
    x0 = [3, 3]
    minimize = "(x1 - 1)**2"
"""


@pytest.fixture
def run(cli):
    def into(folder, wasted=9, x=1, last="", flags=""):
        write("mine.py", SOLVER.format(wasted=wasted, x=x, last=last))
        cli(f"run --suite two.toml --solver mine.py --jobs 0 --out {folder} {flags}", status=1 if last else 0)

    write("two.toml", PROBLEMS)
    into("base")
    return into


@pytest.mark.parametrize("baseline", ["base", "base/results.csv"])
def test_a_little_more_cost_passes(cli, run, baseline):
    run("new", wasted=11)
    assert "2 of 2 claims hold" in cli(f"check new --baseline {baseline}").stdout
    cli(f"check new --baseline {baseline} --max-growth 1.1", status=1)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"wasted": 12}, ["known: the cost grew from 10 to 13", "unknown: the cost grew"]),
        ({"x": 2}, ["known: no longer solved", "unknown: no longer solved"]),
        ({"flags": "--name known"}, ["unknown: missing"]),
        ({"flags": "--feature noise"}, ["known: missing", "unknown: missing"]),
        ({"last": "1 / 0"}, ["known: the run now fails", "unknown: the run now fails"]),
    ],
)
def test_each_way_of_getting_worse_is_named(cli, run, change, expected):
    run("new", **change)
    lines = cli("check new --baseline base --junit j.xml", status=1).stdout.splitlines()
    misses = [line for line in lines if line.startswith("MISS")]
    assert len(misses) == len(expected) == len(ElementTree.parse("j.xml").findall(".//failure"))
    assert all(f"mine.py: {text}" in line for text, line in zip(expected, misses, strict=True))


def test_no_baseline_is_a_mistake_and_not_a_pass(cli, run):
    assert "holds no runs" in cli("check base --baseline nowhere", status=2).stderr


def test_the_count_is_of_the_claims_that_hold_over_all_solvers(cli):
    write("old.csv", "problem,a,b\np,10,10\nq,10,10\nr,10,fail\n")
    write("new.csv", "problem,a,b\np,12,13\nq,fail,5\nr,10,fail\n")
    lines = cli("check new.csv --baseline old.csv", status=1).stdout.splitlines()
    assert [line.split(": ")[:2] for line in lines if line.startswith("MISS")] == [
        ["MISS  a", "q"],
        ["MISS  b", "p"],
    ]
    assert lines[-1] == "4 of 6 claims hold."


def test_the_tolerances_are_the_baselines_unless_given(cli, run):
    run("new", x=1.5, flags="--tau 0.3")  # f = 0.25
    assert "0 of 2 claims hold" in cli("check new --baseline base", status=1).stdout
    assert "2 of 2 claims hold" in cli("check new --baseline base --tau 0.3").stdout


def test_a_csv_baseline_says_on_how_many_problems_it_is_blind(cli, run):
    run("new")
    assert "worse on the 1 problems with no best" in cli("check new --baseline base/results.csv").stderr
    assert "cannot show" not in cli("check new --baseline base").stderr


@pytest.mark.parametrize(
    "flag",
    [
        "--max-growth 2",
        "--false-alarms 0.1",
        "--test merit",
        "--tol 1",
        "--tau 1",
        "--by returned",
        "--problem hs4",
    ],
)
def test_a_flag_of_the_baseline_is_refused_for_a_paper(cli, flag):
    assert f"{flag.split()[0]} goes with --baseline" in cli(f"check dfl {flag}", status=2).stderr


RANDOM_SOLVER = """
    def solve(box):
        box.rng.random({extra_draws})
        for _ in range(box.rng.integers(10, 30) * {slowness}):
            box(box.x0)
        box([1, 0])
"""


def test_a_random_solver_fails_for_a_regression_and_not_for_an_extra_draw(cli):
    write("two.toml", PROBLEMS)
    for folder, extra_draws, slowness in [("base", 0, 1), ("shifted", 2, 1), ("slower", 2, 3)]:
        write("mine.py", RANDOM_SOLVER.format(extra_draws=extra_draws, slowness=slowness))
        cli(f"run --suite two.toml --solver mine.py --seeds 5 --jobs 0 --out {folder}")
    passed = cli("check base --baseline shifted")
    assert "within chance" in passed.stdout
    assert "at most 5% of the time" in passed.stderr
    cli("check base --baseline shifted --false-alarms 1", status=1)
    assert "beyond chance" in cli("check slower --baseline base/results.csv", status=1).stdout


def test_seeds_that_change_nothing_leave_the_check_strict(cli, run):
    run("base", flags="--seeds 5")
    run("new", wasted=12, flags="--seeds 5")
    missed = cli("check new --baseline base", status=1)
    assert "0 of 2 claims hold" in missed.stdout
    assert "chance" not in missed.output


def test_a_solver_is_matched_under_another_spelling_or_name(cli, run):
    cli("run --suite two.toml --solver dfl --budget 5000 --jobs 0 --out base")
    write("mine.py", SOLVER.format(wasted=10, x=1, last=""))
    for folder, spelling in [("spelled", "./mine.py:solve"), ("named", "Ours=mine.py")]:
        cli(f"run --suite two.toml --solver {spelling} --solver dfl --jobs 0 --out {folder}")
        assert "4 of 4 claims hold" in cli(f"check {folder} --baseline base").stdout
