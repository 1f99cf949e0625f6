import json

import numpy as np
import pytest
from helpers import DATA, named, read_csv

from dfobench.files.bundled import PROBLEMS, PUBLISHED
from dfobench.files.toml_file import read_toml
from dfobench.sources.catalog import problem_names, suite_members, suites
from dfobench.sources.catalog_file import read_table, table_texts
from dfobench.sources.lookup import Finder

CHECKS = json.loads((DATA / "checks-hs.json").read_text()) | json.loads(
    (DATA / "checks-global.json").read_text()
)


@pytest.mark.parametrize(
    ("suite", "size"),
    [
        ("hs", 115),
        ("schittkowski", 13),
        ("dfl-2010", 50),
        ("globallib", 97),
        ("bfm", 20),
        ("epgo-a", 20),
        ("epgo-b", 97),
        ("funnel", 79),
        ("funnel-linear", 20),
        ("barrier", 16),
        ("mixed-integer", 6),
        ("cec2006", 24),
        ("more-wild", 53),
        ("more-wild-nonsmooth", 53),
    ],
)
def test_sizes_of_suites(suite, size):
    assert len(Finder().find([suite])) == size


@pytest.mark.parametrize("name", CHECKS)
def test_statement_matches_other_peoples_implementation(name):
    problem = named(name)
    for point in CHECKS[name]:
        f, g, h = problem.evaluate(np.array(point["x"]))
        excess = [0.0, *(max(0.0, value) for value in g), *map(abs, h)]
        expected = [point["f"], point["viol_max"], point["viol_sum"]]
        assert [f, max(excess), sum(excess)] == pytest.approx(expected, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("name", problem_names())
def test_x_best_is_feasible_and_gives_f_best(name):
    problem = named(name)
    if problem.x_best is None:
        assert problem.note, "a problem with no known solution must say why"
        return
    f, violation = problem.value(problem.x_best)
    assert violation <= 1e-6
    assert f == pytest.approx(problem.f_best, rel=1e-7, abs=1e-7)


def test_a_file_read_table_by_table_is_the_file_read_whole():
    for path in PROBLEMS.glob("*.toml"):
        whole = read_toml(path)
        assert [(name, read_table(path, name)) for name in table_texts(path)] == list(whole.items())
        if base := suites().get(path.stem, {}).get("based_on"):
            assert set(whole) <= set(suite_members(base))


def test_the_dfl_problems_have_the_sizes_of_table_3():
    for row in read_csv(PUBLISHED / "dfl-table3.csv"):
        problem = named(f"dfl-2010/{row['problem']}")
        assert (problem.n, problem.mi + 2 * problem.me) == (int(row["n"]), int(row["m"])), row["problem"]


def test_a_suite_based_on_another_changes_only_the_keys_that_it_states():
    original, changed = named("ex2_1_2"), named("epgo-b/ex2_1_2")
    assert changed.statement == original.statement
    assert (original.search_box[1][5], changed.search_box[1][5]) == (1000, 1)
    assert "inferred" in changed.note
    assert named("epgo-b/ex2_1_1").fingerprint == named("ex2_1_1").fingerprint


def test_the_linear_suite_is_found_to_be_linear():
    assert {named(name).kind for name in suite_members("funnel-linear")} == {"linear"}


def test_globallib_starts_from_its_bounds_alone_unless_asked():
    assert named("ex2_1_2").x0 == pytest.approx([0.382] * 6, abs=1e-3)
    library = Finder().find(["globallib[start=library]"])[1].problem
    assert (library.name, library.x0.tolist()) == ("ex2_1_2[start=library]", [0, 1, 0, 1, 1, 20])


def test_random_starts_are_infeasible_and_repeatable():
    first, again, other = (named(f"bfm04[start={k}]") for k in (1, 1, 2))
    assert first.value(first.x0)[1] > 0
    assert first.fingerprint == again.fingerprint != other.fingerprint


def test_show_gives_the_notes(cli):
    assert "infeasible" in cli("show ex7_3_6").stdout
    assert "unbounded" in cli("show like").stdout
