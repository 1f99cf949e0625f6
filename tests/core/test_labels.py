import pytest

from dfobench.core.errors import InputError
from dfobench.core.labels import NamedLabel, expand_sweep, natural_order, parse_label, split_name


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("dfl", ("dfl", {})),
        ("dfl[]", ("dfl", {})),
        ("dfl[ q = 2, max-nf=1e3 ]", ("dfl", {"q": 2, "max_nf": 1000.0})),
        ("a.py:f[s='x,y', t=True, u=word]", ("a.py:f", {"s": "x,y", "t": True, "u": "word"})),
        ("p[N/2=1,N+1=4]", ("p", {"N/2": 1, "N+1": 4})),
        ("old[1]/a.py:f[s=1]", ("old[1]/a.py:f", {"s": 1})),
    ],
)
def test_labels(label, expected):
    assert parse_label(label) == expected


@pytest.mark.parametrize(
    ("label", "complaint"),
    [
        ("dfl[q=2", "closing"),
        ("dfl[q=1,1]", "decimals"),
        ("dfl[q=1,q=2]", "twice"),
        ("dfl[q]", "option=value"),
    ],
)
def test_bad_labels(label, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_label(label)


def test_natural_order():
    assert sorted(["hs10", "hs2", "bt1", "hs2a"], key=natural_order) == ["bt1", "hs2", "hs2a", "hs10"]


@pytest.mark.parametrize(
    ("text", "name", "label"),
    [
        ("dfl[q=2]", "", "dfl[q=2]"),
        ("Ours = mine.py:solve[step=0.5]", "Ours", "mine.py:solve[step=0.5]"),
        ("DFL (q=2) [12]=dfl[q=2]", "DFL (q=2) [12]", "dfl[q=2]"),
        ("a.py[s='x]=y']", "", "a.py[s='x]=y']"),
        ("lr=1/a.py", "", "lr=1/a.py"),
        ("lr=1=lr=1/a.py", "lr=1", "lr=1/a.py"),
    ],
)
def test_names(text, name, label):
    assert split_name(text, is_known=lambda label: label == "lr=1/a.py") == (name, label)


@pytest.mark.parametrize("text", ["=dfl", "Ours=", "a\x1b[2J]=dfl", "two\nlines=dfl", "x" * 1000 + "=dfl"])
def test_bad_names(text):
    with pytest.raises(InputError):
        split_name(text, is_known=lambda label: False)


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("dfl[q={1.1, 1.5,2,2,}]", ["dfl[q=1.1]", "dfl[q=1.5]", "dfl[q=2]"]),
        ("s[a={1;2},b=x,c={u,v}]", ["s[a=1,b=x,c=u]", "s[a=1,b=x,c=v]", "s[a=2,b=x,c=u]", "s[a=2,b=x,c=v]"]),
        ("s[a={'x,y','}'}]", ["s[a='x,y']", "s[a='}']"]),
        ("s[a={2}]", ["s[a=2]"]),
    ],
)
def test_sweeps(label, expected):
    assert expand_sweep(NamedLabel("", label)) == [("", one) for one in expected]


@pytest.mark.parametrize(
    "label", ["s[a='{1,2}']", "s[a={word}]", "s[a={}]", "{a,b}/s.py", "s[a={,b=1]", "s[a=x{1}]"]
)
def test_braces_that_are_no_sweep(label):
    assert expand_sweep(NamedLabel("", label)) == [("", label)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Ours", ["Ours[a=1,b=3]", "Ours[a=2,b=3]"]), ("{x} a={a}", ["{x} a=1[b=3]", "{x} a=2[b=3]"])],
)
def test_a_named_sweep_tells_its_solvers_apart(name, expected):
    assert [one.name for one in expand_sweep(NamedLabel(name, "s[a={1,2},b={3},c=4]"))] == expected


@pytest.mark.parametrize(
    ("label", "complaint"),
    [
        ("s[a={1,2]", "one pair of braces"),
        ("s[a={1,{2,3}}]", "one pair of braces"),
        ("s[a={1,,2}]", "missing"),
        ("s[a={1,5;2,5}]", "decimals"),
        ("s[" + ",".join(f"o{i}={{1,2}}" for i in range(60)) + "]", "limit for a sweep is 1000"),
    ],
)
def test_bad_sweeps(label, complaint):
    with pytest.raises(InputError, match=complaint):
        expand_sweep(NamedLabel("", label))
