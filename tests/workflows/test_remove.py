"""`remove` says what it will delete, and deletes that alone."""

import shutil

import pytest
from click.testing import CliRunner
from helpers import DATA, read_csv, stored

from dfobench.cli import main

RUN = "run --problem hs5 --problem hs21 --solver dfl --solver gps-eb --jobs 0 --out a"


@pytest.mark.parametrize(("answer", "status", "left"), [("y\n", 0, 3), ("\n", 1, 4), ("", 1, 4)])
def test_it_asks_first(cli, answer, status, left):
    cli(f"{RUN} --budget 9")
    result = CliRunner().invoke(main, "remove a --solver DFL --problem HS21", input=answer)
    assert result.stdout.startswith("1 of 4 runs in a will be deleted")
    assert "hs21" in result.stdout
    assert (result.exit_code, len(stored("a")), len(read_csv("a/results.csv"))) == (status, left, left)


def test_runs_at_an_earlier_budget_go_too_and_the_others_stay(cli):
    cli(f"{RUN} --budget 9")
    cli(f"{RUN} --budget 12")
    assert "So will 2 earlier runs" in cli("remove a --solver dfl --yes").stdout
    assert {record.solver for record in stored("a")} == {"gps-eb"}
    for budget in (9, 12):
        assert "2 of 4 runs are already stored" in cli(f"{RUN} --budget {budget}").stderr


def test_a_run_that_another_name_shows_stays(cli):
    for name in "AB":
        cli(f"run --problem hs5 --solver {name}=dfl --solver C=dfl --budget 9 --jobs 0 --out a")
    cli("remove a --solver C --yes")
    assert "C" not in {record.solver for record in stored("a")}
    assert stored("a")[0].evaluations == 9


def test_a_slip_deletes_nothing_from_a_folder_of_format_1(cli):
    shutil.copytree(DATA / "format-1", "old")
    records = stored("old")
    assert "unknown solver" in cli("remove old --solver dlf --yes", status=2).stderr
    assert "takes folders" in cli("remove old/results.csv --yes", status=2).stderr
    cli(["remove", "old", "--problem", records[0].problem, "--yes"])
    assert len(stored("old")) == sum(record.problem != records[0].problem for record in records)
