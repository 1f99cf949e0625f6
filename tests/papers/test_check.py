import os
import shutil
from xml.etree import ElementTree

import pytest
from helpers import ROOT, spawn

from dfobench.papers.config import PAPERS, Paper

# DFL's rows are exact counts. They rest on IEEE arithmetic alone, but for the ranges in configs/dfl.toml.
pytestmark = pytest.mark.exact_arithmetic


@pytest.fixture
def altered_checkout(folder):
    """Run `check dfl` in a copy of the project in which some texts of a file are replaced."""

    def check(file, replacements):
        for part in ("dfobench", "problems", "configs", "results/published"):
            shutil.copytree(ROOT / part, folder / part)
        text = (folder / file).read_text(encoding="utf-8")
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, new, 1)
        (folder / file).write_text(text, encoding="utf-8")
        process = spawn("check dfl --jobs 0 --junit junit.xml", env=os.environ | {"PYTHONPATH": str(folder)})
        misses = [line for line in process.communicate()[0].splitlines() if line.startswith("MISS")]
        assert process.returncode == 1
        assert len(ElementTree.parse("junit.xml").findall(".//failure")) == len(misses)
        return misses

    return check


def test_dfl_holds_with_a_line_for_each_claim(cli, monkeypatch):
    monkeypatch.delenv("COLUMNS")  # as in a pipe, where a table would wrap at 80
    lines = cli("check DFL --junit out/junit.xml").stdout.splitlines()
    assert lines[-1] == (
        "152 of 152 claims hold: 126 of 126 published numbers, 0 of 0 published trends, 26 of 26 earlier values."
    )
    assert len(lines) == 153
    assert lines[0] == "ok    dfl: Table 3, hs14: as published [published number]"
    assert all(line.endswith("[earlier value]") for line in lines if line.startswith("known"))
    assert sum(line.startswith("ok") and "Table 4" in line for line in lines) == 82
    junit = ElementTree.parse("out/junit.xml")
    assert len(junit.findall(".//testcase")) == 152
    assert len(junit.findall(".//testcase//property[@value='earlier value']")) == 26
    assert junit.find("testsuite/properties/property[@name='published numbers']").get("value") == "126"


def test_a_changed_constant_fails_and_names_the_rows(altered_checkout):
    misses = altered_checkout(
        "dfobench/solvers/dfl/search.py", {"theta: Fraction = 0.5": "theta: Fraction = 0.49"}
    )
    assert any("Table 4, hs15, q = 1.1" in line for line in misses)


def test_altered_formulas_fail_in_their_rows_alone_even_where_a_difference_is_known(altered_checkout):
    in_hs15_and_hs64 = {'"x1*x2 - 1 >= 0"': '"x1*x2 - 1.5 >= 0"', "50000/x1": "50500/x1"}
    misses = altered_checkout("problems/dfl-2010.toml", in_hs15_and_hs64)
    assert any("hs15" in line for line in misses)
    assert any("Table 4, hs64" in line and "pinned" in line for line in misses)
    assert all("hs15" in line or "hs64" in line for line in misses)


@pytest.mark.parametrize("name", PAPERS)
def test_every_claim_has_a_reason_and_a_limit(name):
    for claim in Paper.named(name).config["claim"]:
        assert claim["reason"]
        for limits in claim["measures"].values():
            assert limits.keys() & {"at_least", "at_most"}
            assert limits.keys() <= {"at_least", "at_most", "published", "pinned"}


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("check dlf", "Did you mean 'dfl'"),
        ("check .", "--baseline"),
        ("check dfl --tau 1", "goes with --baseline"),
        ("check a b --baseline c", "one folder"),
        ("reproduce dfl --full --except casini", "unknown experiment"),
        ("check a --baseline c --fail-fast", "goes with papers"),
        ("reproduce mads --size styrene", "such as"),
        ("reproduce mads --size styrine:seeds=2", "Did you mean 'styrene'"),
        ("reproduce mads --size styrene:starts=2", "set by budget and seeds"),
        ("reproduce mads --size styrene:seeds=0", "whole number from 1"),
        ("reproduce mads --size styrene:budget=lots", "budget"),
        ("reproduce mads --size styrene:seeds=2 --size styrene:seeds=3", "twice"),
        ("reproduce mads --size styrene:seeds=2 --except styrene", "give one"),
        ("reproduce mads --styrene nowhere", "does not exist"),
    ],
)
def test_mistakes(cli, line, complaint):
    assert complaint in cli(line, status=2).stderr
