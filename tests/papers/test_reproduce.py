import re
import sys
from pathlib import Path

import pytest
from helpers import read_csv, write

from dfobench.papers import mads, runs
from dfobench.papers.config import Paper

OUTPUTS = {
    "dfl": [f"table{k}" for k in range(1, 6)],
    "epgo": [*(f"table{k}" for k in range(1, 7)), "figure2", "figure3"],
    "merit": ["figure1", "figure2"],
    "mads": ["table1", *(f"figure{k}" for k in range(6, 11))],
    "funnel": ["table1.2", "table1.3", "table1.4", *(f"figure5.{k}" for k in range(1, 7))],
}


@pytest.fixture
def tiny(monkeypatch):
    """Every experiment at a size that takes no time, and with no optional peer installed."""
    named = Paper.named

    def cut_down(name):
        paper = named(name)
        for table in paper.config["experiment"].values():
            table["default"] = {
                key: size for key, size in (("budget", 4), ("starts", 2), ("seeds", 1)) if key in table
            }
        return paper

    monkeypatch.setattr(Paper, "named", cut_down)
    monkeypatch.setattr(runs, "fault", lambda method: "it is not installed. Run pip.")


@pytest.mark.parametrize("paper", OUTPUTS)
def test_every_table_and_figure_is_written_and_shown(cli, tiny, paper):
    cli(f"reproduce {paper} --jobs 0 --out here")
    readme = Path(f"here/{paper}/README.md").read_text(encoding="utf-8")
    linked = set(re.findall(r"\]\((.*?)\)", readme))
    for name in OUTPUTS[paper]:
        assert {
            f"{name}.{suffix}" for suffix in (("png",) if "figure" in name else ("md", "csv", "tex"))
        } <= linked
    assert all(Path("here", paper, file).stat().st_size for file in linked)
    assert "budget 4 in place of" in readme
    assert ("Give its path with --styrene" in readme) == (paper == "mads")
    assert not Path(f"here/{paper}/figure11.png").exists()


def test_a_missing_solver_is_not_run_and_a_reduced_size_is_on_the_table(cli, tiny):
    cli("reproduce dfl --jobs 0")
    row = read_csv("results/reproduced/dfl/table5.csv")[0]
    assert (row["nomad published nf"], row["nomad ours nf"]) == ("132", "not run")
    assert row["dfl ours (budget 4 in place of 5100) differs"] == "*"
    assert "Run pip" in Path("results/reproduced/dfl/table5.tex").read_text()
    assert "already stored" in cli("reproduce dfl --jobs 0").stderr


def test_a_size_of_the_users_own_is_on_the_table_and_in_the_command(cli, tiny):
    cli("reproduce dfl --jobs 0 --size cassini-dfl:starts=3,budget=6")
    readme = Path("results/reproduced/dfl/README.md").read_text(encoding="utf-8")
    assert "    dfobench reproduce dfl --size cassini-dfl:starts=3,budget=6\n" in readme
    table = Path("results/reproduced/dfl/table2.md").read_text(encoding="utf-8")
    assert "with --full: budget 6 in place of 5100, 3 starts in place of 1000." in table
    assert read_csv("results/reproduced/dfl/table2.csv")[0]["ours runs"] == "3"


def test_figure_11_is_drawn_from_the_program_that_the_user_gives(cli, tiny, monkeypatch):
    monkeypatch.setattr(mads, "SIZE_FIGURES", {})  # they are drawn in another test
    program = write("my, program", f"#!{sys.executable} -IS\nprint(*[0] * 11, -1e7)\n")
    program.chmod(0o755)
    cli("reproduce mads --jobs 0 --styrene 'my, program'")
    assert Path("results/reproduced/mads/figure11.png").exists()
    assert read_csv("results/reproduced/mads/styrene.csv")[0]["feasible start mean f"] == "-10000000.0"


def test_styrene_asks_for_its_program(cli):
    assert "styrene[command=" in cli("run --problem styrene --solver dfl", status=2).stderr
