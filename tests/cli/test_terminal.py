"""At 80 columns each command prints all that it does on a wide terminal, and splits no number."""

import re

import pytest
from click.testing import CliRunner
from helpers import write

from dfobench.cli import main

LABEL = "experiments/solvers/trust_region.py:solve[radius={},shrink=1e-05,model=quadratic]"
SOLVERS = " ".join(f"--solver '{LABEL.format(radius / 8)}'" for radius in range(25))
PROBLEMS = """
    [a-problem-whose-name-is-rather-long-for-a-table]
    x0 = [-1234.5678, 0.000012345678]
    names = ["thickness_of_the_outer_wall_in_metres", "number_of_stiffening_ribs_on_each_side"]
    minimize = "1.234567e-8*thickness_of_the_outer_wall_in_metres**2-98765.4321*exp(-1.5e-3)-1.23456789e-10"
    subject_to = ["number_of_stiffening_ribs_on_each_side+1.2345678e-05*thickness_of_the_outer_wall_in_metres<=1e3"]
    f_best = -98617.39
"""
SOLVER = """
    def solve(box, radius, shrink, model):
        box(box.x0)
        if radius > 2.9:
            raise ValueError("the model is singular at radius 2.9375, " * 3)
        box(box.x0 * radius)
"""
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def printed(line, columns):
    return CliRunner(env={"COLUMNS": str(columns)}).invoke(main, line, catch_exceptions=False)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("study"))
        write("problems.toml", PROBLEMS)
        write("experiments/solvers/trust_region.py", SOLVER)
        printed(f"run --suite problems.toml --problem hs106 --solver dfl {SOLVERS} --budget 9 --jobs 0", 80)
        yield


@pytest.mark.parametrize(
    "line",
    [
        f"run --problem hs106 {SOLVERS} --budget 9 --jobs 0",
        "table --kind runs",
        "table --kind summary",
        "table --kind costs",
        "table --kind ranking",
        f"table --kind pairs --solver dfl --solver '{LABEL.format('{0.0,0.125,0.25}')}'",
        "check results/runs --baseline results/runs",
        "list suites",
        "list features",
        "list problems --suite problems.toml --suite barrier",
        "list solvers",
        "show problems.toml",
        "show hs105 --at x1=0.123456789",
        f"solve problems.toml --solver '{LABEL.format(0.5)}' --jobs 0 --out solved",
    ],
    ids=lambda line: line[:20],
)
def test_a_command_fits_80_columns_and_keeps_its_numbers_whole(study, monkeypatch, line):
    # Trying every solver and drawing the picture would take seconds.
    monkeypatch.setattr("dfobench.solvers.methods.fault", lambda method: "it is not installed. " * 9)
    monkeypatch.setattr("dfobench.workflows.solve._draw", lambda plan, record: None)
    narrow, wide = printed(line, 80), printed(line, 10_000)
    assert narrow.exit_code == 0, narrow.output
    assert max(map(len, wide.stdout.splitlines())) > 80
    assert [text for text in narrow.stdout.splitlines() if len(text) > 80] == []

    narrow_numbers, wide_numbers = (set(NUMBER.findall(result.stdout)) for result in (narrow, wide))
    assert wide_numbers <= narrow_numbers
    numbered_headings = {str(number) for number in range(1, 26)}
    assert narrow_numbers - wide_numbers <= numbered_headings


def test_a_message_wraps_to_the_terminal_but_keeps_a_path_whole(study):
    said = printed(f"run --problem hs106 --solver '{LABEL.format(3.0)}' --budget 9 --jobs 0", 80).stderr
    assert LABEL.format(3.0) in said.splitlines()[0]
    assert max(map(len, said.splitlines()[1:])) <= 80
