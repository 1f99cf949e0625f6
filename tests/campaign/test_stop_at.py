"""--stop-at ends a run at its first passing evaluation, and nothing else about the run changes."""

import pytest
from helpers import read_csv, stored, write

# On x^2 from 1, evaluation k has f = 4^-(k - 1): at most 1e-2 from k = 5, and at most 1e-4 from k = 8.
HALVING = """
    import numpy as np

    def single(box):
        for k in range(20):
            box([2.0**-k])

    def batch(box):
        box.batch(2.0 ** -np.arange(40)[:, None])

    def stubborn(box):
        while box.evaluations < box.budget:
            try:
                box([2.0**-box.evaluations])
            except Exception as refusal:
                print(refusal, box.budget)
"""
RUN = "run --problem p.toml --budget 50 --jobs 0"


@pytest.fixture(autouse=True)
def files(folder):
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"\nf_best = 0')
    write("s.py", HALVING)


def outcome():
    (row,) = read_csv()
    return row["status"], int(row["evaluations"]), row["solved_at"]


@pytest.mark.parametrize("trace", ["", "--trace"])
@pytest.mark.parametrize("solver", ["single", "batch", "stubborn"])
def test_a_run_ends_at_its_first_passing_evaluation(cli, solver, trace):
    printed = cli(f"{RUN} --solver s.py:{solver} --stop-at 1e-2 {trace}").stdout
    assert outcome() == ("target", 5, "5")
    assert stored()[0].final(1e-4) == (4.0**-4, 0)
    assert ("the run is over 50" in printed) == (solver == "stubborn")


def test_an_infeasible_point_ends_nothing(cli):
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"\nsubject_to = ["x1 <= 0"]\nf_best = 0')
    cli(f"{RUN} --solver s.py:single --stop-at 1e-2 --tol 1e-3")
    assert outcome() == ("target", 11, "11")  # 2^-10 is the first within tol


def test_a_later_run_redoes_it_only_if_it_needs_more(cli):
    line = f"{RUN} --solver s.py:single"
    cli(f"{line} --stop-at 1e-2")
    assert "already stored" in cli(f"{line} --stop-at 0.1").stderr
    cli(f"{line} --stop-at 1e-4")
    assert outcome() == ("target", 8, "8")
    cli(line)
    assert outcome() == ("converged", 20, "8")
    assert "already stored" in cli(f"{line} --stop-at 1e-9").stderr


def test_a_problem_with_no_best_known_value_runs_to_its_end(cli):
    write("p.toml", 'x0 = [1]\nminimize = "x1**2"')
    assert "ends no run on: p" in cli(f"{RUN} --solver s.py:single --stop-at 1e-2").stderr
    assert outcome()[:2] == ("converged", 20)


@pytest.mark.parametrize(
    ("question", "is_answered"),
    [
        ("table", True),
        ("table --tau 0.1", True),
        ("table --tau 1e-4", False),
        ("table --test more-wild", False),
        ("profile --kind accuracy", False),
    ],
)
def test_a_question_that_needs_more_is_told_that_these_runs_cannot_answer(cli, question, is_answered):
    cli(f"{RUN} --solver s.py:single --stop-at 1e-2")
    assert ("cannot answer" in cli(question).output) != is_answered
