import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfobench.analysis.tables.table import Table
from dfobench.analysis.tables.wrapping import terminal_cells, wrap

NUMBERS = st.floats(allow_nan=False, allow_infinity=False).map("{:.7g}".format)


@pytest.fixture(autouse=True)
def _narrow_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")


@given(st.lists(NUMBERS, min_size=1), st.sampled_from([" ", ",", "*x1*", ",step=", "/"]), st.integers(15, 40))
def test_lines_fit_lose_nothing_and_keep_each_number_whole(numbers, between, width):
    text = between.join(numbers)
    lines = wrap(text, width, len)
    assert max(map(len, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert re.search(".*".join(map(re.escape, numbers)), "\n".join(lines), re.DOTALL)


def test_a_long_label_breaks_at_its_punctuation_and_a_long_word_anywhere():
    assert wrap("dir/mine.py:solve[a=1,b=2]", 12, len) == ["dir/mine.py:", "solve[a=1,", "b=2]"]
    assert wrap("a " + "w" * 7, 4, len) == ["a ww", "wwww", "w"]


def test_a_long_key_takes_its_own_line_once_and_headings_wrap():
    long = "solvers/mine.py:solve[step=0.5]"
    rows = [["dfl", 0, 1.5, 20], [long, 0, 2.5, 30], [long, 1, 3.5, 40]]
    assert Table(["solver", "seed", "mean time", "median evaluations"], rows).render("text").splitlines() == [
        "              mean       median",
        "solver  seed  time  evaluations",
        "------  ----  ----  -----------",
        "dfl        0   1.5           20",
        long,
        "           0   2.5           30",
        "           1   3.5           40",
    ]


def test_what_rows_share_stands_above_them():
    rows = [
        ["p", "a", 1.234567, 1e-9, "converged"],
        ["q", "a", 2, 3, "budget"],
        ["p", "b", 1.234567, 5, "budget"],
    ]
    table = Table(["problem", "solver", "f_ref", "f", "status"], rows, sections=("problem", "f_ref"))
    assert table.render("text").splitlines() == [
        "  solver      f  status",
        "  ------  -----  ---------",
        "p, f_ref = 1.234567",
        "  a       1e-09  converged",
        "  b           5  budget",
        "q, f_ref = 2",
        "  a           3  budget",
    ]


def test_a_wide_table_is_cut_into_even_parts_that_repeat_the_keys():
    table = Table(["problem", "seed", *"abcd"], [["p", 7, 1111111, 2222222, 3333333, 4444444]])
    rows = [line.split() for line in table.render("text").splitlines() if line.startswith("p ")]
    assert rows == [["p", "7", "1111111", "2222222"], ["p", "7", "3333333", "4444444"]]


def test_a_very_long_heading_is_numbered_and_explained():
    lines = Table(["problem", "a/" * 30], [["p", 1]]).render("text").splitlines()
    assert lines[0].split() == ["problem", "(1)"]
    assert "".join(lines[3:]) == "(1) " + "a/" * 30


def test_wide_characters_keep_the_columns_aligned():
    lines = Table(["solver", "f"], [["中文", 1], ["ab", 2]]).render("text").splitlines()
    assert len(set(map(terminal_cells, lines))) == 1
