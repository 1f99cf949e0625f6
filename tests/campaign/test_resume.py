import contextlib
import time
from pathlib import Path

from helpers import essence, read_csv, spawn, stored, wait_until, write

from dfobench.core.errors import InputError

COUNTING = """
    import helper

    def solve(box, tag=0):
        open("calls", "a").write("x")
        for _ in range(helper.CALLS):
            box(box.x0)
"""


def calls():
    return len(Path("calls").read_text())


def test_only_what_is_missing_is_run(cli):
    write("mine.py", COUNTING), write("helper.py", "CALLS = 1")
    cli("run --problem hs1 --solver mine.py:solve")
    again = cli("run --problem hs1 --solver dfl --solver ./mine.py:solve --solver mine.py:solve --tol 0.1")
    assert "2 of 3 runs are already stored" in again.stderr
    assert calls() == 1
    for more, flags in enumerate(["[tag=1]", " --seeds 2", " --budget 9", " --trace", " --force"], 2):
        cli(f"run --problem hs1 --solver mine.py:solve{flags}")
        assert calls() == more


def test_an_edited_solver_is_rerun_and_its_old_results_are_set_aside_but_kept(cli):
    write("mine.py", COUNTING), write("helper.py", "CALLS = 1")
    cli("run --problem hs1 --problem hs2 --solver mine.py:solve")
    write("helper.py", "CALLS = 2")
    assert "Changed since" in cli("run --problem hs1 --solver mine.py:solve").stderr
    assert [(row["problem"], row["evaluations"]) for row in read_csv()] == [("hs1", "2")]
    write("helper.py", "CALLS = 1")
    cli("run --problem hs1 --solver mine.py:solve")
    assert ([row["evaluations"] for row in read_csv()], calls()) == (["1", "1"], 3)


def test_an_edited_problem_sets_aside_other_solvers_results_and_a_new_best_value_reruns_nothing(cli):
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"')
    cli("run --problem p.toml --solver dfl --solver dfl[q=2]")
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"\nf_best = -1')
    assert "1 of 1 runs" in cli("run --problem p.toml --solver dfl").stderr
    assert [row["f_ref"] for row in read_csv()] == ["-1.0", "-1.0"]
    write("p.toml", 'x0 = [1]\nminimize = "x1**4"')
    cli("run --problem p.toml --solver dfl")
    assert [row["solver"] for row in read_csv()] == ["dfl"]


def test_failed_runs_are_retried(cli):
    write("mine.py", "def solve(box):\n    open('licence')")
    cli("run --problem hs1 --solver mine.py:solve", status=1)
    write("licence", "")
    cli("run --problem hs1 --solver mine.py:solve")
    assert read_csv()[0]["status"] == "converged"


def test_a_driver_killed_at_several_moments_ends_with_the_same_results(cli):
    write("mine.py", "import time\ndef solve(box):\n    time.sleep(0.03)\n    box(box.rng.random(box.n))")
    line = "run --suite schittkowski --solver dfl --solver mine.py:solve --seeds 3 --budget 200"

    def count():
        with contextlib.suppress(InputError):
            return len(stored("killed"))
        return 0

    for moment in (
        lambda: time.sleep(0.1) or True,
        Path("killed/store.sqlite").exists,
        lambda: count() > 5,
        lambda: count() > 40,
    ):
        with spawn(f"{line} --out killed") as driver:
            wait_until(moment)
            driver.kill()
    assert count() > 40
    cli(f"{line} --out killed")
    cli(f"{line} --out calm")
    assert essence("killed") == essence("calm")
