import re
import shutil
import subprocess

import pytest
from helpers import ROOT

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.tables.formats.latex_text import latex_text
from dfobench.analysis.tables.table import Table

LONG = "experiments/solvers/trust_region.py:solve[radius=0.125,shrink=1e-05,model=quadratic]"
needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("λ-Ωό", r"$\lambda$-$\Omega$$\acute{o}$"),
        ("Moré, More\u0301, Łódź", r"Mor\'{e}, Mor\'{e}, \L{}\'{o}d\'{z}"),
        ("x² H₂ 5µ", r"x\textsuperscript{2} H\textsubscript{2} 5$\mu$"),
        ("中", "{[}U+4E2D{]}"),
        ("a---b", "a-{}-{}-b"),
        ("\N{FULLWIDTH PERCENT SIGN}", r"\%"),
    ],
)
def test_text_is_set_in_ascii(text, expected):
    assert latex_text(text) == expected


def test_every_caveat_is_written_however_many_there_are():
    caveats = [Caveat(f"Solver {k} failed in some of its runs.") for k in range(100)]
    latex = Table(["a"], [[k] for k in range(50)], "Title", caveats=caveats).render("latex")
    assert all(latex.count(str(caveat)) == 1 for caveat in caveats)
    assert r"\caption{Title. Solver 0 failed" in latex
    assert [line for line in latex.splitlines() if line[:1].isdigit()] == [rf"{k} \\" for k in range(50)]


def costs(problems, solvers):
    """Each cell is a number of its own, from 10000 on."""
    rows = [[f"p{i}", *(10_000 + 100 * i + j for j in range(len(solvers)))] for i in range(problems)]
    return Table(["problem", *solvers], rows, "Costs")


@pytest.mark.parametrize(
    ("problems", "solvers", "packages", "parts"),
    [
        (5, 3, "booktabs", 1),
        (5, 25, "booktabs", 3),
        (99, 3, "booktabs longtable", 1),
        (20, 15, "booktabs longtable lscape", 1),
        (99, 25, "booktabs longtable", 3),
    ],
)
def test_a_table_names_its_packages_and_has_each_number_once_in_its_row(problems, solvers, packages, parts):
    table = costs(problems, [f"s{k}" for k in range(solvers)])
    latex = table.render("latex")
    assert re.findall(r"{(\w+)}", latex.splitlines()[0]) == packages.split()
    assert len(re.findall(r"begin{(tabular|longtable)}", latex)) == parts
    numbers_of = {row[0]: [] for row in table.rows}
    for problem, numbers in re.findall(r"(?m)^(p\d+) & (.*) \\\\$", latex):
        numbers_of[problem] += map(int, numbers.split(" & "))
    assert numbers_of == {problem: numbers for problem, *numbers in table.rows}


def test_a_solvers_published_and_own_columns_stay_in_one_part():
    groups = [f"{solver} {whose}" for solver in "abc" for whose in ("published", "ours") for _ in range(3)]
    latex = Table(["p", *["f"] * 18], [["x", *[1.25e-9] * 18]], groups=["", *groups]).render("latex")
    parts = latex.split(r"\toprule")[1:]
    assert [re.findall(r"{(\w) (?:published|ours)}", part) for part in parts] == [[s, s] for s in "abc"]


def test_the_caption_does_not_begin_with_a_papers_own_number():
    latex = Table(["a"], [[1]], "Table 1.2. Evaluations").render("latex")
    assert r"\caption{Evaluations (after the original paper's Table 1.2).}" in latex


def any_character():
    blocks = [
        (0x20, 0x500),
        (0x1E00, 0x2300),
        (0x3300, 0x3310),
        (0xFB00, 0xFB10),
        (0xFF00, 0xFF60),
        (0x1F600, 0x1F604),
    ]
    characters = "".join(chr(code) for first, end in blocks for code in range(first, end))
    rows = [[characters[start : start + 60], -1.5] for start in range(0, len(characters), 60)]
    caveats = [Caveat(f'Solver "é{k}" failed in some of its runs.') for k in range(100)]
    return Table(["name", "f"], rows, "Ωé²", caveats=caveats)


def awkward_tables():
    long_names = [f"{LONG}{k}" for k in range(25)]
    caveats = [Caveat(f"3 runs of {name} failed.") for name in long_names]
    pairs = [[first, second, -0.123, 1e-9] for first in long_names[:4] for second in long_names[:5]]
    # Each character's width is put to the test in a column that the page limits.
    letters = [[chr(code) * 150, 1] for code in range(0x21, 0x7F)]
    return [
        any_character(),
        costs(70, long_names),
        costs(3, ["W" * 30, "M" * 3000, *(f"solver-{k}" for k in range(20))]),
        *(costs(problems, [f"s{k}" for k in range(solvers)]) for problems, solvers in [(20, 15), (40, 11)]),
        *(costs(problems, ["a"]) for problems in range(38, 46)),
        Table(["first", "second", "difference", "p"], pairs, LONG * 9, [LONG], caveats=caveats),
        Table(["solver", "runs"], [["m" * 9000, 1], *letters]),
    ]


def typeset(folder, tables, options, packages):
    """TeX's log. Without graphicx nothing can shrink, so a table fits only by its layout."""
    body = "\n\nSome text.\n\n".join(tables)
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{{packages}}}"
    (folder / "t.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-draftmode", "t.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout
    return (folder / "t.log").read_text(errors="replace")


def faults(log):
    return re.findall(r"Overfull.*|Float too large.*|Missing character.*", log)


@needs_pdflatex
@pytest.mark.parametrize("options", ["10pt", "12pt,a4paper"])
def test_pdflatex_keeps_every_table_on_the_page_under_a_number_of_its_own(folder, options):
    committed = [path.read_text("ascii") for path in sorted(ROOT.glob("results/*/*.tex"))]
    assert committed
    tables = [table.render("latex") for table in awkward_tables()] + committed
    assert all(latex.isascii() and r"\caption{Table" not in latex for latex in tables)
    assert min(int(size) for latex in tables for size in re.findall(r"fontsize{(\d+)}", latex)) >= 7
    count = r"\typeout{Tables: \thetable.}"
    log = typeset(folder, [*tables, count], options, "booktabs,longtable,lscape")
    assert faults(log) == []
    assert f"Tables: {len(tables)}." in log


@needs_pdflatex
def test_with_graphicx_a_short_table_fits_one_of_two_columns(folder):
    latex = costs(3, [f"s{k}" for k in range(8)]).render("latex")
    assert faults(typeset(folder, [latex], "twocolumn", "booktabs,graphicx")) == []
