"""The functions that read runs, and the DataFrames that they take and return."""

import inspect
import pickle
from functools import partial
from math import inf

import pandas as pd
import pytest

import dfobench
from dfobench.analysis.scores.verdict import ClaimKind, Verdict
from dfobench.cli import main

# The names of a command's parameters that are not those of the function's.
KEYWORD_OF = {name + "s": name for name in ("solver", "suite", "problem", "feature", "kind", "tau", "format")}


def guess(box, y=0):
    """With y = 0 it solves hs21 at its second evaluation. It never solves hs4."""
    box(box.x0)
    box([2, y])
    return [2, y]


@pytest.fixture
def rows(folder):
    solvers = {"<good>": guess, "bad": partial(guess, y=1)}
    return dfobench.run(problem=["hs4", "hs21"], solver=solvers, jobs=0, out="study")


@pytest.mark.parametrize(
    ("command", "function"),
    [
        *((name, name) for name in ("table", "profile", "report", "check", "merge", "remove")),
        ("export", "history"),
    ],
)
def test_a_function_has_a_keyword_for_each_flag(command, function):
    flags = {KEYWORD_OF.get(option.name, option.name) for option in main.commands[command].params}
    assert set(inspect.signature(getattr(dfobench, function)).parameters) == flags


@pytest.mark.parametrize("function", ["table", "profile", "report", "history", "remove"])
def test_each_filter_reaches_the_selection(function, monkeypatch):
    def stop(places, **fields):
        raise LookupError(fields)

    monkeypatch.setattr("dfobench.api_selection.Selection", stop)
    names = ["solver", "suite", "problem", "feature", "source", "min_n", "max_n", "constraints", "name"]
    names += ["against", "budget"] if function in ("table", "profile", "report") else []
    with pytest.raises(LookupError) as stopped:
        getattr(dfobench, function)("folder", **{name: name for name in names})
    fields = {KEYWORD_OF.get(field, field): value for field, value in stopped.value.args[0].items()}
    assert [name for name in names if fields[name] not in (name, [name])] == []


@pytest.mark.filterwarnings("ignore:The start x0 already passes")
def test_the_rows_of_a_run_stand_for_just_their_runs(rows, folder, monkeypatch):
    dfobench.run(problem="hs21", solver="dfl", tau=0.5, jobs=0, out="study")
    monkeypatch.chdir(folder / "study")
    costs = dfobench.table(rows, kind="costs")
    assert costs[["<good>", "bad"]].to_numpy().tolist() == [[inf, inf], [2, inf]]
    assert "dfl" not in costs
    assert "f_ref + 1e-4" in costs.attrs["notes"][0]
    assert dfobench.table(rows[rows.problem == "hs21"], tau=0.1).solved_at.tolist() == [1, 1]
    assert dfobench.table(pd.concat([rows[:1], rows[3:]]), by="returned").solver.tolist() == ["<good>", "bad"]


def test_rows_that_the_folder_no_longer_has_are_refused(rows):
    with pytest.raises(dfobench.InputError, match="To rename a solver"):
        dfobench.table(rows.replace({"bad": "worse"}))
    dfobench.run(problem="hs21", solver={"bad": partial(guess, y=2)}, jobs=0, out="study")
    with pytest.raises(dfobench.InputError, match=r"study (now shows another|has none)"):
        dfobench.table(rows)


def test_any_other_dataframe_is_read_as_its_csv(folder):
    costs = pd.DataFrame({"a": [1.234, inf], "b": [2.345, 7.001]}, index=["p", "q"])
    assert dfobench.table(costs).to_numpy().tolist() == [["p", 1.234, 2.345], ["q", inf, 7.001]]
    with pytest.raises(dfobench.InputError, match=r"^DataFrame-1\.csv"):
        dfobench.table(costs.assign(a="many"))


def test_a_table_of_costs_reads_back_with_its_missing_runs(rows):
    costs = dfobench.table(rows[1:], kind="costs")
    with pytest.warns(UserWarning, match="different problems"):
        assert dfobench.table(costs, kind="summary").set_index("solver").runs.to_dict() == {
            "bad": 2,
            "<good>": 1,
        }


def test_a_check_of_papers_gives_each_claims_kind_and_can_stop_at_a_miss(monkeypatch):
    missed = Verdict("Table 1", False, "ours 2", kind=ClaimKind.PUBLISHED_NUMBER)
    monkeypatch.setattr("dfobench.papers.reproduction.check", lambda *arguments: [missed])
    assert dfobench.check("dfl", "merit").paper.tolist() == ["dfl", "merit"]
    with pytest.warns(UserWarning, match="Stopped at the first miss"):
        claims = dfobench.check(fail_fast=True)
    assert claims.to_numpy().tolist() == [["dfl", "Table 1", False, "ours 2", "published number", False]]


def test_a_table_is_a_dataframe_with_its_notes_or_else_the_commands_text(rows, cli):
    with pytest.warns(UserWarning, match="at most 12 problems") as caught:
        pairs = dfobench.table(rows, kind="pairs")
    assert caught[0].filename == __file__
    assert pairs[["first", "second", "wins", "p"]].to_numpy().tolist() == [["<good>", "bad", 1, 1]]
    page = pairs._repr_html_()
    assert "Holm" in page
    assert "Note: In 1 pair" in page
    assert "<good>" not in page
    assert dfobench.table("study", format="latex") == cli("table study --format latex").stdout


def test_a_notebook_shows_the_profiles_without_pyplot(rows):
    profiles = dfobench.profile(rows, kind="data", width=3, cost="seconds", evaluation_seconds=100)
    figure, curves = profiles["data"]
    assert figure.get_figwidth() == pytest.approx(3)
    assert curves.x.max() == pytest.approx(200, rel=0.1)
    assert figure._repr_png_().startswith(b"\x89PNG")
    page = profiles._repr_html_()
    assert '<img alt="data" src="data:image/png' in page
    assert "plus 100 s" in page
    assert profiles.rankings["ranking"].solved.tolist() == [1, 0]


def test_profile_writes_its_files_where_it_is_told(rows, folder):
    dfobench.profile(rows, kind="data", out="figures", format="svg")
    assert sorted(path.name for path in (folder / "figures").iterdir()) == [
        "data.csv",
        "data.svg",
        "ranking.csv",
    ]


def test_history_has_the_users_sign_and_the_points(folder):
    hill = dfobench.Problem(lambda x: 5 - x @ x, [3, 3], name="hill", maximize=True, f_best=5)
    rows = dfobench.run(problem=hill, solver=guess, jobs=0)
    history = dfobench.history(rows, out="all.csv")
    assert history[["evaluation", "f", "x1", "x2"]].to_numpy().tolist() == [[1, -13, 3, 3], [2, 1, 2, 0]]
    assert pd.read_csv("all.csv").f.tolist() == [-13, 1]
    assert pickle.loads(pickle.dumps(history)).equals(history)


def test_check_returns_its_verdicts_and_raises_nothing_for_a_miss(rows, folder):
    with pytest.warns(UserWarning, match="bad is compared with the baseline's only solver"):
        verdicts = dfobench.check(rows[rows.solver == "bad"], baseline=rows, solver="<good>", junit="j.xml")
    assert verdicts.holds.tolist() == [True, False]
    assert verdicts.attrs["title"] == "1 of 2 claims hold."
    assert "no longer solved" in (folder / "j.xml").read_text()


def test_remove_deletes_only_when_told_and_only_the_rows_given(rows):
    with pytest.warns(UserWarning, match="Nothing was deleted"):
        assert dfobench.remove("study").runs.sum() == 4
    dfobench.remove(rows[rows.solved_at.isna()], yes=True)
    assert dfobench.table("study")[["problem", "solver"]].to_numpy().tolist() == [["hs21", "<good>"]]


def test_command_prints_and_gives_the_status(rows, capsys):
    assert dfobench.command("log", "study", "--solver", "bad") == 0
    assert "== hs21, bad" in capsys.readouterr().out
    dfobench.run(problem="hs4", solver={"bad": guess}, jobs=0, out="part")
    assert dfobench.command("check part --baseline study") == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rows: dfobench.table(rows, kind="pair"), "Did you mean 'pairs'"),
        (lambda rows: dfobench.table(rows, by="return"), "Did you mean 'returned'"),
        (lambda rows: dfobench.table(rows, format="html"), "unknown format"),
        (lambda rows: dfobench.table(rows, solver=guess), "solver takes names"),
        (lambda rows: dfobench.table(rows[:0]), "no rows"),
        (lambda rows: dfobench.profile(42), "a folder, a file or a DataFrame"),
        (lambda rows: dfobench.check(rows), "baseline="),
        (lambda rows: dfobench.check("dfl", tau=0.1), "--tau goes with --baseline"),
        (lambda rows: dfobench.merge(rows, out="all"), "expected a folder"),
        (lambda rows: dfobench.listing("solver"), "Did you mean 'solvers'"),
        (lambda rows: dfobench.command("shw hs21"), "Did you mean 'show'"),
    ],
)
def test_a_mistake_raises_input_error(rows, call, message):
    with pytest.raises(dfobench.InputError, match=message):
        call(rows)


def test_places_may_come_in_a_list(rows):
    assert len(dfobench.merge(["study"], out="all")) == 4
    assert len(dfobench.table([rows[rows.problem == "hs4"], rows[rows.solver == "bad"]])) == 3
    with pytest.raises(dfobench.InputError, match="is empty"):
        dfobench.table([])
