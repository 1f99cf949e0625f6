import contextlib
import time
from pathlib import Path

import pytest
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


@pytest.mark.usefixtures("no_workers")
def test_only_what_is_missing_is_run(cli):
    write("mine.py", COUNTING), write("helper.py", "CALLS = 1")
    cli("run --problem hs1 --solver mine.py:solve")
    again = cli("run --problem hs1 --solver dfl --solver ./mine.py:solve --solver mine.py:solve --tol 0.1")
    assert "1 of 2 runs are already stored" in again.stderr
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


@pytest.mark.usefixtures("no_workers")
def test_an_edited_problem_sets_aside_other_solvers_results_and_a_new_best_value_reruns_nothing(cli):
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"')
    cli("run --problem p.toml --solver dfl --solver dfl[q=2]")
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"\nf_best = -1')
    assert "1 of 1 runs" in cli("run --problem p.toml --solver dfl").stderr
    assert [row["f_ref"] for row in read_csv()] == ["-1.0", "-1.0"]
    write("p.toml", 'x0 = [1]\nminimize = "x1**4"')
    cli("run --problem p.toml --solver dfl")
    assert [row["solver"] for row in read_csv()] == ["dfl"]


@pytest.mark.usefixtures("no_workers")
def test_failed_runs_are_retried(cli):
    write("mine.py", "def solve(box):\n    open('licence')\n    box(box.x0)")
    cli("run --problem hs1 --solver mine.py:solve", status=1)
    write("licence", "")
    cli("run --problem hs1 --solver mine.py:solve")
    assert read_csv()[0]["status"] == "converged"


def test_only_the_budget_last_asked_for_is_shown_and_the_other_comes_back(cli):
    line = "run --problem hs1 --solver mads-pb --jobs 0"
    cli(f"{line} --problem hs5 --seeds 3 --budget 20")
    cli(f"{line} --budget 50")
    shown = [(record.problem, record.seed, record.budget) for record in stored()]
    assert shown == [("hs1", 0, 50), ("hs5", 0, 20), ("hs5", 1, 20), ("hs5", 2, 20)]
    assert "3 of 3 runs are already stored" in cli(f"{line} --seeds 3 --budget 20").stderr


def test_a_command_sums_up_its_own_runs_when_another_changes_the_folder(cli, folder):
    waits = "import os, time\ndef solve(box):\n    open('started', 'w')\n    box(box.x0)\n"
    write("mine.py", waits + "    while not os.path.exists('go'): time.sleep(0.02)")
    with spawn("run --problem hs1 --problem hs2 --problem hs3 --solver mine.py --jobs 0") as first:
        wait_until((folder / "started").exists)
        write("mine.py", waits)
        cli("run --problem hs1 --solver mine.py --jobs 0")
        write("go", "")
        said = first.communicate()[0]
    assert "Summary of 3 problems" in said
    assert "Another command" in said
    assert len(read_csv()) == 1


def test_many_heavy_problems_are_held_one_at_a_time(cli):
    write(
        "heavy.py",
        """
        import weakref, numpy as np, dfobench

        def big(k):
            table = np.ones(5_000_000)
            tables = vars(np).setdefault("heavy_tables", [])
            tables.append(weakref.ref(table))
            open("held", "a").write(f"{sum(ref() is not None for ref in tables)} ")
            globals()["TABLE"] = table  # in a cycle, as a module's data are
            return dfobench.Problem(lambda x: x @ x + k * table[0], x0=[1])
        """,
    )
    problems = " ".join(f"--problem heavy.py:big[k={k}]" for k in range(6))
    with spawn(f"run {problems} --solver dfl --budget 2 --jobs 1") as driver:
        said = driver.communicate()[0]
    assert driver.returncode == 0, said
    assert set(Path("held").read_text().split()) == {"1"}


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
