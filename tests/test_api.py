import doctest
import inspect
import re

import numpy as np
import pytest

import dfobench
from dfobench.cli import main


def test_run_and_profile_take_objects_and_return_frames_and_figures(folder):
    def halfway(box):
        box(box.x0 / 2)

    bowl = dfobench.Problem(lambda x: (x @ x, 1 - x[0]), np.ones(2) * 2, lower=0, name="bowl", f_best=1)
    rows = dfobench.run(problem=[bowl, "hs21"], solver=["dfl", halfway], budget="100n")
    assert rows[["problem", "solver", "mi"]].to_numpy().tolist()[:2] == [
        ["bowl", "dfl", 1],
        ["bowl", "halfway", 1],
    ]
    assert rows.solved_at.notna().tolist() == [True, False, True, False]
    profile = dfobench.profile(kind="data")["data"]
    assert profile.curves.groupby("solver").share.max().to_dict() == {"dfl": 1, "halfway": 0}
    assert "2 problems" in profile.figure.axes[0].get_title()
    assert not list(folder.rglob("*.png"))


def test_a_mistake_raises_input_error(folder, no_workers):
    with pytest.raises(dfobench.InputError, match="Did you mean 'hs'"):
        dfobench.run(suite="hss", solver="dfl")
    dfobench.run(problem="hs21", solver="dfl")
    with pytest.raises(dfobench.InputError, match="Did you mean 'data'"):
        dfobench.profile(kind="date")


def test_every_public_name_exists():
    assert all(getattr(dfobench, name) for name in dfobench.__all__)


def test_run_has_a_keyword_for_each_flag_and_passes_it_on(monkeypatch):
    flags = {option.name for option in main.commands["run"].params if option.expose_value}
    assert set(inspect.signature(dfobench.run).parameters) == flags

    def stop_at_the_settings(given, config):
        raise LookupError(given | {"config": str(config)})

    monkeypatch.setattr("dfobench.campaign.settings.make_settings", stop_at_the_settings)
    keywords = {flag: f"the {flag}" for flag in flags}
    with pytest.raises(LookupError) as stopped:
        dfobench.run(**keywords)
    assert stopped.value.args == (keywords,)


def test_the_docstrings_name_every_column_returned(folder):
    rows = dfobench.run(problem="hs21", solver=["dfl", "gps-eb"], feature="permuted", budget=20, jobs=0)
    assert [column for column in rows if f"``{column}``" not in dfobench.run.__doc__] == []
    for profile in dfobench.profile(kind=["data", "log-ratio", "convergence"]).values():
        assert [column for column in profile.curves if f"``{column}``" not in dfobench.Profile.__doc__] == []


def test_a_note_of_profile_is_a_warning_at_the_callers_line(folder):
    (folder / "costs.csv").write_text("problem,a,b\np,1,2\n")
    with pytest.warns(UserWarning, match="Only the performance profile") as caught:
        assert list(dfobench.profile("costs.csv")) == ["performance"]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "name",
    [
        "run",
        "profile",
        "Profile",
        "table",
        "report",
        "check",
        "history",
        "merge",
        "remove",
        "listing",
        "command",
    ],
)
def test_the_example_in_the_docstring_is_true(folder, no_workers, name):
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(getattr(dfobench, name)), {}, name, None, None
    )
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", sorted(set(dfobench.__all__) - {"__version__"}))
def test_a_public_name_has_a_docstring_that_explains_each_parameter(name):
    public = getattr(dfobench, name)
    assert public.__doc__  # its own, and not one that it inherits
    is_plain_exception = inspect.isclass(public) and issubclass(public, BaseException)
    if is_plain_exception and "__init__" not in vars(public):
        return
    # In numpydoc, an entry begins with a line such as "min_n, max_n : int", whose type is optional.
    entries = re.findall(r"(?m)^(\*?\w+(?:, \*?\w+)*)(?: : .*)?\n    ", inspect.getdoc(public))
    explained = set(re.findall(r"\w+", " ".join(entries)))
    assert set(inspect.signature(public).parameters) - explained == set()
