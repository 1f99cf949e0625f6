from dataclasses import replace

import pytest
from helpers import record, write

from dfobench.core.errors import InputError
from dfobench.core.labels import NamedLabel
from dfobench.core.solver_names import choose_solvers, unify_labels

AT_HAND = {
    "dfl": "",
    "dfl[q=2,max_nf=9]": "",
    "dfl[q=3,max_nf=9]": "",
    "lr=1/a.py": "",
    "Ours (q=1)": "mine.py[step=2]",
    "v1": "old.py",
    "v2": "old.py",
    "a CSV's {1,2} [": "",
}


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["v2", "DFL", "a CSV's {1,2} ["], {"v2": "v2", "dfl": "dfl", "a CSV's {1,2} [": "a CSV's {1,2} ["}),
        (["dfl", "Theirs=dfl", "dfl"], {"dfl": "Theirs"}),
        (["./mine.py:solve[step=2]", "Ours (q=1)"], {"Ours (q=1)": "Ours (q=1)"}),
        (["New=Ours (q=1)", "A=./lr=1/a.py:solve"], {"Ours (q=1)": "New", "lr=1/a.py": "A"}),
        (["q={Q}=dfl[max-nf=9,Q={3.0,2}]"], {"dfl[q=3,max_nf=9]": "q=3.0", "dfl[q=2,max_nf=9]": "q=2"}),
        (["old.py"], {"v1": "v1", "v2": "v2"}),
        (["v2=old.py"], {"v2": "v2"}),
        ([NamedLabel("a[b=c]", "dfl")], {"dfl": "a[b=c]"}),
    ],
)
def test_flags_choose_name_and_order_solvers(flags, expected):
    assert list(choose_solvers(flags, AT_HAND).items()) == list(expected.items())


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["dfl=dfl[q=7]"], "unknown solver"),
        (["MINE.py[step=2]"], "unknown solver"),
        (["New=old.py"], "say which"),
        (["A=dfl", "B=dfl"], "two names"),
        (["dfl", "dfl=v1"], "two different solvers"),
    ],
)
def test_flags_that_cannot_be_followed(flags, complaint):
    with pytest.raises(InputError, match=complaint):
        choose_solvers(flags, AT_HAND)


def run_of(label, solver_id="1", **fields):
    return replace(record("p", label, [], solver_id=solver_id), **fields)


def loading(version):
    return {"dependencies": {"solver": {"file:helper.py": version}}}


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([[run_of("mine.py")], [run_of("./mine.py:solve")], [run_of("C:\\far\\mine.py")]], ["mine.py"] * 3),
        ([[run_of("dfl"), run_of("DFL")]], ["dfl", "dfl"]),
        ([[run_of("dfl")], [run_of("Ours", spelling="DFL")]], ["Ours", "Ours"]),
        ([[run_of("mine.py")], [run_of("./mine.py", "2")]], ["mine.py", "mine.py"]),
        # Those below stay as they are.
        ([[run_of("mine.py"), run_of("./mine.py", "2")]], None),
        ([[run_of("dfl"), run_of("DFL", budget=7)]], None),
        ([[run_of("dfl")], [run_of("DFL", "2")]], None),
        ([[run_of("mine.py")], [run_of("copy/mine.py")]], None),
        ([[run_of("mine.py", "")], [run_of("./mine.py", "")]], None),
        ([[run_of("A", spelling="dfl")], [run_of("B", spelling="dfl")]], None),
        ([[run_of("v1", spelling="mine.py")], [run_of("mine.py", "2")]], None),
        ([[run_of("v1", spelling="mine.py", **loading("a"))], [run_of("mine.py", **loading("b"))]], None),
        ([[run_of("A", spelling="dfl")], [run_of("dfl"), run_of("A", "2", spelling="merit")]], None),
    ],
)
def test_one_solver_gets_one_label(folder, places, expected):
    write("mine.py", "")
    write("copy/mine.py", "")
    records = [run for place in places for run in place]
    before = [run.solver for run in records]
    unify_labels(places)
    assert [run.solver for run in records] == (expected or before)
