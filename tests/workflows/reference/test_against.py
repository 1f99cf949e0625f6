"""--against, on reference runs that are made here: they must score as the same runs in a folder do."""

import csv
import io
from pathlib import Path

import pytest
from helpers import write

from dfobench.analysis.scores.criterion import TESTS
from dfobench.campaign.plan import Listener
from dfobench.workflows.reference import making

SUITES = {"hs": ["hs5", "hs21"], "cec2006": ["hs71"]}
ALL_THREE = "--problem hs5 --problem hs21 --problem hs71"
BUDGETS = {"dfl": 200, "merit": 200, "gps-eb": 40, "nelder-mead": 200, "dfn": 200}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(making, "SMALLER_BUDGETS", BUDGETS)
        for module in ("dfobench.sources.catalog", making.__name__):
            patch.setattr(f"{module}.suite_members", lambda suite: SUITES[suite])
        for solver in BUDGETS:
            suites = ["hs"] if solver == "dfn" else list(SUITES)
            making.run_solver(solver, suites, folder / solver, Listener())
            making.pack(solver, suites, folder / solver, folder)
    return folder


@pytest.fixture(autouse=True)
def _shipped(made, monkeypatch):
    monkeypatch.setattr("dfobench.store.reference_file.REFERENCE", made)


def run(cli, flags, solver="dfl[q=2]"):
    cli(f"run --solver {solver} --jobs 0 {flags}")


def table(cli, flags):
    """The rows less their times, and the caveats."""
    result = cli(f"table --format csv {flags}")
    rows = [row | {"seconds": ""} for row in csv.DictReader(io.StringIO(result.stdout))]
    return rows, result.stderr


def solvers(rows):
    return list(dict.fromkeys(row["solver"] for row in rows))


@pytest.mark.parametrize("test", TESTS)
def test_they_score_as_if_they_had_been_run(cli, test):
    run(cli, f"{ALL_THREE} --budget 200")
    run(cli, f"{ALL_THREE} --budget 200 --solver merit --solver dfl --out all")
    for scoring in ("--tau 0.1 --tol 0.3", "--tau 1e-7 --tol 0", "--by returned"):
        flags = f"--test {test} {scoring}"
        rows, said = table(cli, f"--against merit --against dfl {flags}")
        assert rows == table(cli, f"all {flags}")[0]
        assert "merit, dfl (dfobench 0.1.0, budget 200)" in said
        assert "Compared" not in said
        assert ("dfl aimed only at tol = 1e-4" in said) == ("--tol 0" in scoring and "0.3" not in scoring)


@pytest.mark.parametrize(
    ("budget", "flags", "limit", "reason"),
    [
        (200, "", 40, "only up to 40 evaluations, the budget of gps-eb."),
        (25, "", 25, "only up to 25 evaluations, the budget of dfl[q=2]."),
        (200, "--budget 10", 10, "up to 10 evaluations, as --budget asks."),
    ],
)
def test_the_comparison_ends_at_the_least_budget(cli, budget, flags, limit, reason):
    run(cli, f"{ALL_THREE} --budget {budget}")
    run(cli, f"{ALL_THREE} --budget {limit} --solver gps-eb --solver dfl --out all")
    scoring = "--kind costs --tau 0.01"
    rows, said = table(cli, f"--against gps-eb --against dfl {scoring} {flags}")
    assert rows == table(cli, f"all {scoring}")[0]
    assert reason in said
    assert "different budgets" not in said


def test_all_says_which_solvers_it_leaves_out(cli):
    run(cli, "--problem hs21 --problem hs71 --budget 200", solver="dfl")
    rows, said = table(cli, "--against Theirs=merit --against all --budget 100")
    assert solvers(rows) == ["dfl", "Theirs", "dfl (reference)"]
    assert "gps-eb, whose reference runs have a budget below 100" in said
    assert "nelder-mead, which can take none" in said
    assert "dfn, with reference runs on only some" in said
    assert "dfn has no reference runs on hs71" in table(cli, "--against dfn --against merit")[1]
    assert "no reference runs of dfl[q=2]. Run it" in cli("table --against dfl[q=2]", status=2).stderr
    assert "among your own runs" in cli("table --against merit --solver merit", status=2).stderr
    assert "Did you mean 'merit'" in cli("table --against merrit", status=2).stderr


def test_only_the_same_problem_start_and_features_match(cli):
    write("hs21.toml", 'x0 = [3, 1]\nminimize = "x1**2 + x2**2"')
    run(cli, "--problem hs21.toml --problem 'hs71[start=1]' --problem hs1 --budget 200")
    run(cli, "--problem hs5 --feature noise --budget 200")
    assert "--against adds no runs" in cli("table --against dfl", status=2).stderr

    run(cli, "--problem hs5 --budget 200")
    rows, said = table(cli, "--against dfl")
    assert [(row["problem"], row["features"]) for row in rows if row["solver"] == "dfl"] == [("hs5", "")]
    assert "no reference runs on hs21 and hs71[start=1], as stated here" in said
    assert "no reference runs on hs1." in said
    assert "no reference runs with noise" in said


def test_only_a_deterministic_solver_stands_for_every_seed(cli):
    run(cli, "--problem hs5 --budget 200 --seeds 2")
    rows, said = table(cli, "--against dfl --against merit")
    assert [(row["solver"], row["seed"]) for row in rows[2:]] == [("dfl", "0"), ("dfl", "1"), ("merit", "0")]
    assert "Where merit drew random numbers" in said


def test_a_file_of_evaluations_matches_by_its_start_and_one_of_costs_never(cli):
    write("mine.csv", "problem,solver,evaluation,f,violation\nHS21,mine,1,-98.96,0\nhs71,mine,1,17,3\n")
    rows, said = table(cli, "mine.csv --against dfl")
    assert [row["problem"] for row in rows if row["solver"] == "dfl"] == ["hs21"]
    assert "runs on hs21 are matched to the reference runs by name" in said
    write("costs.csv", "problem,n,mine\nhs21,2,10\n")
    assert "only costs" in cli("table costs.csv --against dfl", status=2).stderr


def test_with_no_runs_of_ones_own(cli):
    rows, said = table(cli, "--against dfl --against merit --min-n 3")
    assert [(row["problem"], row["solver"]) for row in rows] == [("hs71", "dfl"), ("hs71", "merit")]
    assert "reference runs alone" in said
    assert not Path("results").exists()
