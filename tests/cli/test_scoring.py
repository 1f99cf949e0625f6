"""--by, --cost and --kind pairs, from the command line."""

import pytest
from helpers import read_csv, write

SOLVER = """
    def solve(box, keep=True):
        box(box.x0)
        box([2, 0])  # the solution of hs21
        box(box.x0)
        return [2, 0] if keep else box.x0
"""


@pytest.fixture
def runs(cli):
    write("mine.py", SOLVER)
    cli("run --problem hs21 --solver keeps=mine.py --solver forgets=mine.py[keep=false] --jobs 0")


def test_a_profile_by_both_has_the_files_of_each(cli, runs):
    printed = cli("profile --kind data --format svg --by returned --by history --by history").stdout
    figures = [line for line in printed.splitlines() if line.endswith(".svg")]
    assert figures == ["results/runs/data.svg", "results/runs/data-returned.svg"]
    assert [row["solved"] for row in read_csv("results/runs/ranking.csv")] == ["1", "1"]
    assert [row["solved"] for row in read_csv("results/runs/ranking-returned.csv")] == ["1", "0"]


def test_by_returned_in_a_table_a_profile_and_a_check(cli, runs):
    assert cli("table --kind costs --format csv").stdout.endswith(",2,2\n")
    by_returned = cli("table --kind costs --format csv --by returned")
    assert by_returned.stdout.endswith(",3,fail\n")
    assert "at the returned point" in by_returned.stderr

    cli("profile --kind data --format svg --by returned")
    assert [row["solved"] for row in read_csv("results/runs/ranking.csv")] == ["1", "0"]

    write("mine.py", SOLVER.replace("keep=True", "keep=False"))
    cli("run --problem hs21 --solver keeps=mine.py --jobs 0 --out later")
    cli("check later --baseline results/runs --solver keeps")
    lost = cli("check later --baseline results/runs --solver keeps --by returned", status=1)
    assert "keeps: hs21: no longer solved" in lost.stdout


def test_a_profile_in_seconds_says_what_they_are(cli, runs):
    done = cli("profile --kind data --format svg --cost seconds --evaluation-seconds 60")
    assert "measured wall time, plus 60 s for each evaluation" in done.stdout
    steps = [float(row["x"]) for row in read_csv("results/runs/data.csv") if row["solver"] == "keeps"]
    assert steps == pytest.approx([0, 120], rel=0.1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("profile --evaluation-seconds 1", "goes with --cost seconds"),
        ("profile --cost seconds --evaluation-seconds -1", "at least 0"),
        ("profile --cost seconds --evaluation-seconds 1e300", "the limit is"),
        ("profile --cost seconds --kind convergence", "not with convergence"),
        ("profile results/runs/results.csv --cost seconds", "needs stored runs"),
        ("table results/runs/results.csv --by returned", "needs stored runs"),
        ("check --baseline results/runs/results.csv --by returned", "needs stored runs"),
        ("check --baseline results/runs --false-alarms 5", "from 0.001 to 0.5"),
        ("table --kind pairs --solver keeps", "needs two solvers"),
    ],
)
def test_a_mistake_is_named(cli, runs, line, message):
    assert message in cli(line, status=2).stderr


def test_pairs_of_a_file_of_costs_under_each_set_of_features(cli):
    rows = [f"p{i},{features},10,{20 + i}" for i in range(6) for features in ("", "rotated")]
    write("costs.csv", "\n".join(["problem,features,a,b", *rows]))
    done = cli("table costs.csv --kind pairs --format csv")
    header, plain, rotated = (line.split(",") for line in done.stdout.splitlines())
    assert header[:3] + header[6:] == [
        "features",
        "first",
        "second",
        "p",
        "p_uncorrected",
        "wins",
        "losses",
        "problems",
    ]
    assert plain[6:] == rotated[6:] == ["0.03125", "0.03125", "6", "0", "6"]
    assert "within each set of features" in done.stderr
