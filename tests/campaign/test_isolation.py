import os
import signal

import pytest
from helpers import has_ended, read_csv, spawn, stored, wait_until, write
from threadpoolctl import threadpool_info, threadpool_limits

STUBBORN = """
    def inner(box):
        while True:
            try:
                box(box.rng.random(box.n))
            except BaseException:
                pass

    def solve(box):
        while True:
            try:
                inner(box)
            except BaseException:
                pass
"""
# Stuck in C while holding the interpreter's lock, with a child that has left the process group.
HANGING = """
    import ctypes, os, pathlib, subprocess

    def solve(box):
        box(box.x0)
        child = subprocess.Popen(["sleep", "600"], start_new_session=True)
        pathlib.Path("pids.new").write_text(f"{os.getpid()} {child.pid}")
        os.rename("pids.new", "pids")
        ctypes.PyDLL(None).sleep(600)
"""


def assert_nothing_is_left(folder):
    wait_until(lambda: all(map(has_ended, (folder / "pids").read_text().split())), 20)


@pytest.mark.parametrize("jobs", [0, 1])
def test_a_solver_that_catches_every_exception_gets_its_budget_and_ends(cli, jobs):
    write("mine.py", STUBBORN)
    cli(f"run --problem hs1 --problem hs2 --solver mine.py:solve --budget 20 --jobs {jobs}")
    assert [(row["status"], row["evaluations"]) for row in read_csv()] == [("budget", "20")] * 2


def test_a_hang_in_c_ends_by_the_timeout_with_its_record(cli):
    """NLopt's COBYLA can hang so with no tolerance, but whether it does depends on rounding."""
    write("p.toml", 'x0 = [0]\nminimize = "x1**2"')
    write(
        "mine.py",
        """
        import ctypes

        def solve(box):
            for x in (3, 1, 2):
                box([x])
            ctypes.PyDLL(None).sleep(600)
        """,
    )
    cli("run --problem p.toml --solver mine.py:solve --timeout 2", status=1)
    (row,) = read_csv()
    assert (row["status"], row["evaluations"], row["best_f"]) == ("timeout", "3", "1.0")


def test_a_timeout_kills_the_children_too_and_the_campaign_goes_on(cli, folder):
    write("mine.py", HANGING)
    cli("run --problem hs5 --solver mine.py:solve --solver dfl --timeout 1.5 --jobs 1")
    assert [row["status"] for row in read_csv()] == ["timeout", "converged"]
    assert_nothing_is_left(folder)


def test_loading_the_problem_is_not_on_the_clock(cli):
    write("slow.py", "import time, dfobench\ntime.sleep(1.2)\np = dfobench.Problem(lambda x: x @ x, [1])")
    cli("run --problem slow.py:p --solver dfl --timeout 1")
    assert read_csv()[0]["status"] == "converged"


@pytest.mark.parametrize(
    ("death", "message"),
    [("ctypes.string_at(0)", "SIGSEGV"), ("os._exit(3)", "status 3"), ("os.kill(os.getpid(), 9)", "memory"),
     ("os.fork() and os._exit(4); time.sleep(600)", "status 4")],
)  # fmt: skip
def test_a_crash_keeps_the_evaluations_and_the_log(cli, death, message):
    write(
        "mine.py",
        f"import ctypes, os, time\ndef solve(box):\n  box([0, 0]); box([1, 1]); box([5, 5]); print('bye')\n  {death}",
    )
    cli("run --problem hs1 --solver mine.py:solve --solver dfl --jobs 1 --budget 9")
    crashed, other = read_csv()
    assert (crashed["status"], crashed["evaluations"], crashed["solved_at"]) == ("crashed", "3", "2")
    assert message in crashed["message"]
    assert other["status"] == "budget"
    assert [record.log[:3] for record in stored()] == ["bye", ""]


def test_printing_from_python_and_c_goes_to_the_log_and_blas_has_one_thread(cli):
    write(
        "mine.py",
        """
        import ctypes, os

        def solve(box):
            print("threads", os.environ["MKL_NUM_THREADS"], "x" * 100_000)
            ctypes.CDLL(None).printf(b"from C")
            box(box.x0)
        """,
    )
    assert "threads" not in cli("run --problem hs1 --solver mine.py:solve").output
    log = cli("log --problem hs1").stdout
    assert all(part in log for part in ("threads 1", "bytes left out", "from C", '"numpy"', '"date"'))


def test_a_run_in_this_process_has_one_blas_thread_too_and_gives_the_others_back(cli):
    write(
        "mine.py",
        """
        import dfobench, threadpoolctl

        def solve(box):
            box(box.x0)
            most = max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
            return dfobench.Outcome(box.x0, "converged", f"{most} at most")
        """,
    )
    with threadpool_limits(2):
        cli("run --problem hs1 --solver mine.py:solve --jobs 0")
        assert {pool["num_threads"] for pool in threadpool_info()} == {2}
    assert stored()[0].message == "1 at most"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_ended_driver_leaves_no_process_behind(folder, number):
    write("mine.py", HANGING)
    driver = spawn("run --problem hs5 --solver dfl --solver mine.py:solve --jobs 1", start_new_session=True)
    wait_until(lambda: (folder / "pids").exists() and stored())
    os.killpg(driver.pid, number)
    said = driver.communicate(timeout=20)[0]
    assert_nothing_is_left(folder)
    if number != signal.SIGKILL:
        assert (driver.returncode, len(read_csv())) == (130, 1)
        assert "run the same command to go on" in said
        assert "Traceback" not in said
