from math import inf, isnan
from pathlib import Path

import pytest
from helpers import read_csv, write

from dfobench.analysis.outside.reading import read_csv_results
from dfobench.analysis.scores.costs import Cost
from dfobench.core.errors import InputError
from dfobench.files.bundled import PUBLISHED

CLEAN = "problem,n,A,B\np,2,10.5,fail\nq,3,1200,10\nr,4,,NaN\n"
EXPECTED = [
    ("p", "A", 10.5),
    ("p", "B", inf),
    ("q", "A", 1200),
    ("q", "B", 10),
    ("r", "A", inf),
    ("r", "B", inf),
]
SAVED = {
    "clean": CLEAN.encode(),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "sep line and grouping": (
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200")
    ).encode(),
    "quoted thousands": CLEAN.replace("1200", '"1,200"').encode(),
    "title, blanks, note": ("R\u00e9sultats, 2015,,\n\n" + CLEAN + ",,,\nSource: us,,,\nTotal,,9,9\n").encode(
        "cp1252"
    ),
    "case, spaces, spare columns": b"Problem , N , A , B,,\np , 2, 10.5, FAIL,,\nq,3,1.2E+03,10,,\nr,4,Inf,-,,\n",
    "no heading for the names": CLEAN.replace("problem", "").encode(),
    "another heading for the names": CLEAN.replace("problem", "model").encode(),
    "headings in words": b"Problem Name,Solver,Solved At,Evaluations\n"
    b"p,A,10.5,99\np,B,,99\nq,A,1200,9999\nq,B,10,99\nr,A,,99\nr,B,,99\n",
    "long form": b"solver,problem,cost\nA,p,10.5\nB,p,\nA,q,1200\nB,q,10\nA,r,inf\nB,r,fail\n",
}


def costs(content):
    Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return [
        (cost.problem, cost.solver, cost.evaluations)
        for cost in read_csv_results(Path("in.csv"), print).costs
    ]


@pytest.mark.parametrize("form", SAVED)
def test_files_as_spreadsheets_save_them(folder, form):
    assert costs(SAVED[form]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "no header"),
        ("problem,n\np,2\n", "no costs"),
        ("p,1,2\nq,3,4\n", "expected a header"),
        ("problem,A,B\np,1,ten\n", "line 2, column B: 'ten'"),
        ("problem,A,B\np,1,-1\n", "0 or more"),
        ("problem,A,B\np,1,5,2\n", "decimal comma"),
        ("problem;A;B\np;1.200;3\n", "thousands separator"),
        ("problem;A;B\np;1.5;3,5\n", "both decimal"),
        ("problem,A,a\np,1,2\n", "2 columns are named"),
        ("problem,A\np,1\np,2\n", "2 results of A on p"),
        ("problem,solver,cost\np,A,1\nq,a,2\n", "both 'A' and 'a'"),
        ("problem,solver,cost\np,A,1\nP,B,2\n", "both 'P' and 'p'"),
        ("problem,solver,cost\np,A,1\nq,A.,2\n", "both 'A' and 'A.'"),
        ("problem,solver,cost\np,\u00e9,1\nq,e\u0301,2\n", "accents are encoded differently"),
        ("problem,solver,n,cost\np,A,2,1\np,B,9,2\n", "p with n = 2 and with n = 9"),
        ('problem,A,notes\np,1,"open\nq,2,\n', "line 2: a quote is left open"),
        ("problem,budget,A\np,many,1\n", "column budget: 'many'"),
        ("A,B\n10,20\n30,5\n", "no column of problems: its first, 'A'"),
        ("A;B;C\nfail;2;1\n3,5;5;1\n", "no column of problems"),
        ("n,A,B\n2,10,20\n3,30,5\n", "no column of problems"),
        ("solver,cost\nA,1\nB,2\n", "no column of problems"),
        ("problem,nfev,success\np,10,1\n", "'success' would be taken for a solver"),
        ("problem,nfev,f\np,10,1\n", "'f' would be taken for a solver"),
        ("problem,solver,seed,evaluation,violation\np,A,0,1,4\n", "needs a column f"),
        ("problem,solver,evaluations,mean,feasible_seeds\np,A,1,4,1\n", "curves of a convergence plot"),
        ("problem,n,A\np,2.5,1\n", "column n: '2.5' is not a number of variables"),
        ("problem,n,A\np,0,1\n", "not a number of variables"),
        ("problem,seed,A\np,0.5,1\n", "column seed: '0.5' is not a whole number"),
        ("problem,A,B\np,1\n", r"line 2 has 2 cells, and the header 3\.$"),
        ("problem,A,B\n,1,2\n", "problem's name is missing"),
        ("problem,solver,cost\np,,2\n", "solver's name is missing"),
        ("problem,solver,time\np,A,2\n", "needs one of costs"),
        ("problem,,B\np,1,2\n", "no heading"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(folder, content, complaint):
    with pytest.raises(InputError, match=complaint):
        costs(content)


def test_evaluations_of_a_run_that_did_not_succeed_are_no_cost(folder):
    assert costs("problem,solver,status,nfev\np,A,Converged,5\np,B,budget,9\n") == [
        ("p", "A", 5),
        ("p", "B", inf),
    ]


def test_a_run_keeps_its_seed_size_features_and_failure(folder):
    write(
        "in.csv",
        "solver,problem,dim,seed,features,status,solved_at\nA,p,3,7,Noisy,budget,12\nA,p,3,,,Error,\n",
    )
    assert read_csv_results(Path("in.csv"), print).costs == [
        Cost("p", seed=7, solver="A", n=3, evaluations=12, features="noisy"),
        Cost("p", seed=0, solver="A", n=3, evaluations=inf, failure="error"),
    ]


@pytest.mark.parametrize("content", [",A\np,5\n", ",problem,A\n4,p,5\n"])
def test_a_first_column_with_no_heading_is_not_the_number_of_variables(folder, content):
    (cost,) = read_csv_results(write("in.csv", content), print).costs
    assert (cost.problem, cost.solver, cost.evaluations) == ("p", "A", 5)
    assert isnan(cost.n)


def test_problems_may_be_numbered(folder):
    assert costs("id,A\n1,5\n2,7\n") == [("1", "A", 5), ("2", "A", 7)]


@pytest.mark.parametrize("header", ["problem,n,Budget,A", "problem,n,Budget,cost,solver"])
def test_a_budget_is_kept_and_is_no_solver(folder, header):
    end = ",A\n" if "solver" in header else "\n"
    write("in.csv", f"{header}\np,2,50,5{end}q,3,100n,6{end}r,3,,7{end}")
    read = [(cost.solver, cost.budget) for cost in read_csv_results(Path("in.csv"), pytest.fail).costs]
    assert read == [("A", 50), ("A", 300), ("A", None)]


def test_a_run_that_was_not_run_is_left_out_and_not_unsolved(folder):
    assert costs("problem,A,B\np,5,Not run\n") == [("p", "A", 5)]


def test_a_published_table_is_profiled_without_its_columns_of_sizes(cli):
    cli(f"profile {PUBLISHED / 'funnel-table1.4.csv'}")
    ends = {row["solver"]: float(row["share"]) for row in read_csv("data.csv")}
    assert ends == {"subbasis": 1, "frobenius": 1, "l2": 0.95, "regression": 1, "lincoa": 1}


def test_without_n_only_the_performance_profile_is_drawn(cli):
    write("in.csv", "problem,A,B\np,10,fail\nq,20,10\nr,,\n")
    assert "Only the performance profile" in cli("profile in.csv").stderr
    assert [round(3 * float(row["share"]), 6) for row in read_csv("performance.csv")] == [1, 2, 1]
    assert "column n" in cli("profile in.csv --kind data", status=2).stderr
    assert "scored anew" in cli("table in.csv --tau 0.1", status=2).stderr


def test_an_input_is_never_written_over(cli):
    write("data.csv", CLEAN)
    assert "written over" in cli("profile data.csv", status=2).stderr
    assert Path("data.csv").read_text() == CLEAN


def test_our_own_tables_read_back_and_join_stored_runs(cli):
    cli("run --problem hs21 --problem hs6 --solver dfl --solver funnel --seeds 2 --jobs 0")
    write("wide.csv", cli("table --kind costs --format csv").stdout)
    rankings = {
        cli(f"table {place} --kind ranking --format csv").stdout
        for place in ("", "wide.csv", "results/runs/results.csv")
    }
    assert len(rankings) == 1
    write("theirs.csv", "problem,theirs\nHS21,5\n")
    assert "1 common to all" in cli("profile results/runs theirs.csv").stderr


@pytest.mark.exact_arithmetic
def test_export_gives_every_traced_evaluation(cli):
    cli("run --problem hs21 --problem hs35 --solver dfl --budget 7 --trace --jobs 0")
    cli("export --out all.csv")
    rows = read_csv("all.csv")
    assert [int(row["evaluation"]) for row in rows] == [*range(1, 8)] * 2
    assert list(rows[0].values())[3:9] == ["1", "-98.96", "0.0", "2.0", "-1.0", ""]
