import pytest
from helpers import read_csv, write

COLUMNS = (
    "problem,solver,seed,n,me,mi,status,evaluations,f,violation,best_f,f_ref,solved_at,seconds,message,budget"
)


def test_runs_add_up_in_results_csv(cli, folder):
    assert "Summary of 2 problems" in cli("run --problem hs21 --problem hs5 --solver dfl").stdout
    cli("run --problem hs21 --solver dfl[q=2] --budget 10n --seeds 2")
    assert (folder / "results/runs/results.csv").read_text().splitlines()[0] == COLUMNS
    assert [(r["problem"], r["solver"], r["seed"], r["status"]) for r in read_csv()] == [
        ("hs5", "dfl", "0", "converged"),
        ("hs21", "dfl", "0", "converged"),
        ("hs21", "dfl[q=2]", "0", "budget"),
        ("hs21", "dfl[q=2]", "1", "budget"),
    ]
    assert read_csv()[-1]["evaluations"] == "20"


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--suite schitkowski --solver dfl", "Did you mean 'schittkowski'"),
        ("--problem hs711 --solver dfl", "Did you mean 'hs71'"),
        ("--suite hs --solver dfl --solver dlf", "Did you mean 'dfl'"),
        ("--suite hs --solver dfl[maxnf=1]", "Did you mean 'max_nf'"),
        ("--suite hs --solver dfl[rules=papr]", "Did you mean 'paper'"),
        ("--suite hs --solver dfl[q=0]", "q must be a number of at least 1"),
        ("--suite hs --solver mine.py:solve[stp=1]", "Did you mean 'step'"),
        ("--suite hs --solver mine.py:slove", "Did you mean 'solve'"),
        ("--suite hs --solver broken.py:solve", "ZeroDivisionError: division by zero (line 1)"),
        ("--suite hs --solver absent.py:solve", "cannot read"),
        ("--suite hs --solver absent.module:solve", "cannot import"),
        ("--config typo.toml", "Did you mean 'budget'"),
        ("--suite hs --solver dfl --budget 0", "budget must be"),
        ("--suite hs --solver dfl --budget 5.000", "budget must be"),
        ("--suite hs --solver dfl --tol nan", "tol must be"),
        ("--suite hs --solver dfl --against all", "dfobench table --against all"),
        ("--suite hs", "no solver is named"),
        ("--solver dfl", "no problem is named"),
    ],
)
def test_a_mistake_exits_2_before_any_run(cli, folder, flags, complaint):
    write("mine.py", "def solve(box, step=1): pass")
    write("broken.py", "1/0")
    write("typo.toml", "budgit = 5")
    assert complaint in cli(f"run {flags}", status=2).stderr
    assert not (folder / "results").exists()


def test_a_config_holds_the_same_settings_and_flags_override_it(cli):
    write("study/mine.py", "def solve(box):\n    while True: box(box.x0)")
    write("study/p.toml", 'x0 = [1]\nminimize = "x1"')
    write(
        "study/run.toml",
        'problem = "p.toml"\nSolvers = ["mine.py:solve"]\nbudget = "3n"\nseeds = 2\nout = "o"',
    )
    cli("run --config study/run.toml --budget 7")
    assert [row["evaluations"] for row in read_csv("o/results.csv")] == ["7", "7"]


def test_a_solver_that_raises_gives_an_error_row_and_the_others_go_on(cli):
    write("mine.py", "def solve(box):\n    box(box.x0)\n    raise RuntimeError('lost')")
    assert "RuntimeError: lost" in cli("run --problem hs1 --solver mine.py:solve --solver dfl").stderr
    failed, other = read_csv()
    assert (failed["status"], failed["message"], failed["f"]) == ("error", "RuntimeError: lost", "909.0")
    assert other["status"] == "budget"
    cli("run --problem hs1 --solver mine.py:solve", status=1)


def test_the_returned_point_is_valued_free_and_earns_no_solved_at(cli):
    write("pack/mod.py", "def solve(box, step=0):\n    box(box.x0)\n    return [step, step]")
    cli("run --problem hs1 --solver pack.mod:solve[step=1]")
    (row,) = read_csv()
    assert (row["evaluations"], row["f"], row["best_f"], row["solved_at"]) == ("1", "0.0", "909.0", "")


@pytest.mark.parametrize("ending", ["return 'done'", "return [1, 2, 3]", "raise SystemExit(0)"])
def test_a_solver_that_ends_badly_is_an_error(cli, ending):
    write("mine.py", f"def solve(box):\n    {ending}")
    cli("run --problem hs1 --solver mine.py:solve", status=1)
    assert read_csv()[0]["status"] == "error"


def test_the_summary_says_when_a_solved_run_returned_a_point_that_fails(cli):
    write("s.py", "def solve(box, y):\n    box([2, 0])\n    return [2, y]")
    text = cli("run --problem hs21 --solver Y{y}=s.py[y={0,1}] --feature noise --jobs 0").stdout
    assert "1 run passed the test but returned a point that fails it: Y1 in 1." in text
