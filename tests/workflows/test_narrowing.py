"""The commands that read choose problems as `run` does, and name and order solvers."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from helpers import write

from dfobench.core.errors import InputError
from dfobench.workflows.results import read_results
from dfobench.workflows.selection import Selection

RUN = "run --budget 3 --jobs 0"


def read(notice=print, **fields):
    return read_results(Selection(**fields), notice)


def problems(**fields):
    comparison = read(**fields).comparison
    return " ".join(dict.fromkeys(run.problem for run in comparison.records + comparison.outside))


@pytest.fixture
def _runs(cli):
    write("ring.toml", 'x0 = [1, 1]\nminimize = "x1"\nsubject_to = "x1**2 + x2**2 <= 4"')
    named = ["g06", "hs5", "hs21", "hs71", "'hs71[start=1]'", "ring.toml"]
    cli(f"{RUN} --solver dfl --problem {' --problem '.join(named)}")


@pytest.mark.usefixtures("_runs")
def test_the_filters_of_run():
    assert problems(suites=["HS"]) == "hs5 hs21 hs71 hs71[start=1]"
    assert problems(suites=["cec2006", "ring.toml"], problems=["HS5"]) == "g06 hs5 ring"
    assert problems(suites=["hs"], max_n="2", constraints=["linear,nonlinear"]) == "hs21"
    assert problems(constraints=["nonlinear", "inequality"]) == "g06 ring"
    assert problems(min_n=3, name=["HS7?"], source="catalog") == "hs71"
    for fields, complaint in [
        ({"suites": ["globallib"]}, "no runs on the suite globallib"),
        ({"suites": ["hss"]}, "Did you mean 'hs'"),
        ({"max_n": "two"}, "whole number"),
        ({"constraints": ["linaer"]}, "Did you mean 'linear'"),
        ({"source": "cutest"}, "no problem is left"),
    ]:
        with pytest.raises(InputError, match=complaint):
            read(**fields)


@pytest.mark.usefixtures("_runs")
def test_what_the_results_do_not_say_is_taken_from_the_catalog_or_told():
    with closing(sqlite3.connect("results/runs/store.sqlite")) as sql:
        sql.executescript("DROP TABLE kinds; DROP TABLE spellings")  # as the last release wrote it
    told = []
    assert problems(constraints=["nonlinear"], notice=told.append) == "g06 hs71"
    assert "hs71[start=1] and ring" in told.pop()
    assert problems(constraints=["none", "bounds"], notice=told.append) == "hs5"
    assert not told

    write("costs.csv", "problem,n,mine\np,2,10\nq,5,20\nr,,30\n")
    assert problems(places=[Path("costs.csv")], max_n=3, notice=told.append) == "p"
    assert "filters: r." in told.pop()


def test_solvers_come_in_the_order_of_the_flags_under_their_names(cli):
    cli(f"{RUN} --problem hs5 --problem hs21 --solver gps-eb")
    cli(f"{RUN} --problem hs21 --solver merit --solver dfl --solver gps-eb")
    results = read(solvers=["Ours=DFL", "gps-eb"])
    assert [record.solver for record in results.comparison.records] == ["Ours", "gps-eb", "gps-eb"]
    assert list(results.labels.items()) == [("gps-eb", "gps-eb"), ("Ours", "dfl"), ("merit", "merit")]
    assert "Ours is dfl" in cli("log --solver Ours=dfl").stdout
