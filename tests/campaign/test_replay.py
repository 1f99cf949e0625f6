"""No paid evaluation is lost or paid for twice."""

import signal
from pathlib import Path

import pytest
from helpers import essence, read_csv, spawn, stored, wait_until, write

from dfobench.store.evaluation_log import EvaluationLog

# It fails at some points, and waits at the call whose number is in the file hold, until that file goes.
SIMULATION = """#!/bin/sh
cat "$1" >> calls
while [ "$(cat hold 2>/dev/null)" = "$(wc -l < calls)" ]; do sleep 0.05; done
awk '{ if ($1 > 2.5) exit 3; print ($1 - 1.3)^2 + ($2 + 0.4)^2, $1 + $2 - 0.5 }' "$1"
"""
RUN = "run --problem p.toml --solver mads-pb --budget 20 --trace"
# The harness evaluates one point of a quick program twice, to see that it is repeatable.
CHECK = 1


@pytest.fixture(autouse=True)
def simulation(folder):
    write("sim.sh", SIMULATION).chmod(0o755)
    write("p.toml", 'x0 = [2, 2]\ncommand = "./sim.sh"\noutputs = "OBJ PB"')
    write("calls", "")


def calls():
    return Path("calls").read_text().splitlines()


def assert_as_if_uninterrupted(cli, line):
    cli(f"{line} --jobs 0 --out calm")
    assert essence("results/runs") == essence("calm")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_goes_on_and_repeats_only_the_call_in_flight(cli, number):
    write("hold", "8")
    with spawn(f"{RUN} --jobs 1") as driver:
        wait_until(lambda: len(calls()) == 8)
        driver.send_signal(number)
        driver.communicate()
    Path("hold").unlink()
    assert "replayed" in cli(f"{RUN} --jobs 0").stderr
    assert 20 <= len(calls()) <= 20 + 1 + CHECK
    assert_as_if_uninterrupted(cli, RUN)


def test_a_larger_budget_pays_only_for_what_is_new(cli):
    cli(f"{RUN.replace('20', '12')} --jobs 0")
    cli(f"{RUN} --jobs 0")
    assert 20 <= len(calls()) <= 20 + CHECK
    assert "failed evaluations" in read_csv()[0]["message"]
    assert_as_if_uninterrupted(cli, RUN)


def test_force_pays_again_and_keeps_the_old_evaluations(cli):
    cli(f"{RUN} --jobs 0"), cli(f"{RUN} --jobs 0 --force")
    assert len(calls()) >= 40
    assert sorted(path.suffix for path in Path("results/runs/evaluations").iterdir()) == [".jsonl", ".old1"]


def test_a_solver_that_takes_another_path_gets_true_values_and_is_counted_in_full(cli):
    write("s.py", "import random\ndef solve(box):\n    while True: box([random.SystemRandom().random(), 0])")
    for budget in (5, 7):
        cli(f"run --problem p.toml --solver s.py --budget {budget} --trace --jobs 0")
    (record,) = stored()
    assert record.evaluations == 7
    assert record.history[:, 1] == pytest.approx((record.points[:, 0] - 1.3) ** 2 + 0.16, rel=1e-4)


def test_a_slow_python_problem_is_logged_and_is_not_called_even_to_count_its_constraints(cli):
    write(
        "p.py",
        """
        import time, dfobench

        def f(x):
            open("calls", "a").write("call\\n")
            time.sleep(0.11)
            return x @ x, [1 - x[0]]

        p = dfobench.Problem(f, [3.0])
        """,
    )
    cli("run --problem p.py:p --solver dfl --budget 3 --jobs 0")
    assert len(calls()) == 1 + 3  # the first counts the constraints
    cli("run --problem p.py:p --solver dfl --budget 4 --jobs 0")
    assert len(calls()) == 1 + 4


def test_a_run_under_way_can_be_read_and_a_retry_that_fails_sooner_keeps_its_history(cli):
    write("slow.sh", "#!/bin/sh\nsleep 0.3; exec ./sim.sh $1").chmod(0o755)
    write("p.toml", 'x0 = [2, 2]\ncommand = "./slow.sh"\noutputs = "OBJ PB"')
    write(
        "s.py",
        "import os\ndef solve(box):\n assert not os.path.exists('broken')\n for k in range(9): box([-k, 0])",
    )
    line = "run --problem p.toml --solver s.py --jobs 1"
    write("hold", "4")
    with spawn(line) as driver:
        wait_until(lambda: len(calls()) == 4 and [record.evaluations for record in stored()] == [3])
        assert "1 unfinished run" in cli("table").stdout
        driver.terminate()
        driver.communicate()
    assert read_csv()[0]["status"] == "unfinished"
    write("broken", "")
    cli(line, status=1)
    assert (read_csv()[0]["status"], read_csv()[0]["evaluations"]) == ("error", "3")


def test_a_line_cut_short_costs_only_its_own_evaluation(cli):
    cli(f"{RUN.replace('20', '12')} --jobs 0")
    (path,) = Path("results/runs/evaluations").iterdir()
    whole = len(EvaluationLog(path).evaluations)
    path.write_bytes(path.read_bytes()[:-5])
    assert len(EvaluationLog(path).evaluations) == whole - 1
    cli(f"{RUN} --jobs 0")
    assert len(EvaluationLog(path).evaluations) == len(calls()) - 1
    assert_as_if_uninterrupted(cli, RUN)


def test_a_run_that_cannot_keep_its_evaluations_stops_paying(cli):
    write("results/runs/evaluations", "a file in the way")
    assert "cannot keep an evaluation" in cli(f"{RUN} --jobs 0", status=1).stderr
    assert len(calls()) == 1


def test_a_noisy_program_is_remarked_on(cli):
    write("sim.sh", "#!/bin/sh\necho x >> calls; echo $(wc -l < calls) 0")
    write("s.py", "def solve(box):\n    box([0, 0]), box([0, 0])")
    assert "not repeatable" in cli("run --problem p.toml --solver s.py --jobs 0").stdout


def test_autos_twins_and_retries_are_replayed_like_any_other_call(cli):
    """The program prints 6 digits. auto plans by its budget only under noise."""
    line = "run --problem p.toml --solver auto --trace --budget"
    cli(f"{line} 30 --jobs 0")
    cli(f"{line} 45 --jobs 0")
    assert 45 <= len(calls()) <= 45 + CHECK
    assert "noisy" not in read_csv()[0]["message"]
    assert_as_if_uninterrupted(cli, f"{line} 45")


def test_a_failed_point_tried_twice_does_not_stand_for_the_check_of_noise(cli):
    write("sim.sh", '#!/bin/sh\ncat "$1" >> calls\ngrep -q 3 "$1" && exit 3\necho $(wc -l < calls) 0')
    write("s.py", "def solve(box):\n    for x in (2, 3, 3): box([x, 2])")
    cli("run --problem p.toml --solver s.py --jobs 0")
    assert "not repeatable" in read_csv()[0]["message"]
