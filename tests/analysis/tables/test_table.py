import csv

from dfobench.analysis.tables.table import Shown, Table

TABLE = Table(
    ["name", "f"], [["=1+1", -0.5], ["[b]a_b|<i>&$\\x%", Shown(1 / 3, "0.33")], ["a\nb", None]], "T", ["N"]
)


def test_csv_has_every_digit_and_no_formula():
    rows = list(csv.reader(TABLE.render("csv").splitlines(keepends=True)))
    assert rows[1:] == [["'=1+1", "-0.5"], ["[b]a_b|<i>&$\\x%", repr(1 / 3)], ["a\nb", ""]]


def test_text_is_not_read_as_markup():
    assert "[b]a_b|<i>" in TABLE.render("text")


def test_markdown_keeps_its_cells():
    assert "| [b]a_b\\|&lt;i>\\&\\$\\\\x% | 0.33 |\n| a b |  |" in TABLE.render("md")


def test_latex_is_escaped_and_uses_booktabs():
    latex = TABLE.render("latex")
    assert r"{[}b{]}a\_b\textbar{}\textless{}i\textgreater{}\&\$\textbackslash{}x\% & 0.33 \\" in latex
    assert all(rule in latex for rule in (r"\toprule", r"\midrule", r"\bottomrule"))


def test_text_has_seven_digits_and_numbers_to_the_right():
    table = Table(["name", "f"], [["long name", 2 / 3], ["b", 12]], "Title", ["Note."])
    assert table.render("text").splitlines() == [
        "Title",
        "name                f",
        "---------- ----------",
        "long name   0.6666667",
        "b                  12",
        "Note.",
    ]


def test_groups_stand_over_their_columns_in_every_format():
    table = Table(["p", "f", "nf", "f"], [["x", -1.5, 2, 3]], groups=["", "A", "A", "B"])
    assert table.render("csv") == "p,A f,A nf,B f\nx,-1.5,2,3\n"
    assert table.render("md").splitlines() == [
        "|  | A |  | B |",
        "| --- | ---: | ---: | ---: |",
        "| **p** | **f** | **nf** | **f** |",
        "| x | -1.5 | 2 | 3 |",
    ]
    latex = table.render("latex").splitlines()
    assert r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{A} & \multicolumn{1}{c}{B} \\" in latex
    assert r"\cmidrule(lr){2-3}\cmidrule(lr){4-4}" in latex
    assert r"x & $-$1.5 & 2 & 3 \\" in latex
