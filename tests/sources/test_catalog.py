import json

import numpy as np
import pytest
from helpers import DATA, named, read_csv

from dfobench.core.resources import PUBLISHED
from dfobench.sources.catalog import problem_names, suite_members

CHECKS = json.loads((DATA / "checks-hs.json").read_text())


@pytest.mark.parametrize(("suite", "size"), [("hs", 115), ("schittkowski", 13), ("dfl-2010", 50)])
def test_sizes_of_suites(suite, size):
    assert len(set(suite_members(suite))) == size


@pytest.mark.parametrize("name", [name for name in problem_names() if name in CHECKS])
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


def test_the_dfl_problems_have_the_sizes_of_table_3():
    for row in read_csv(PUBLISHED / "dfl-table3.csv"):
        problem = named(f"dfl-2010/{row['problem']}")
        assert (problem.n, problem.mi + 2 * problem.me) == (int(row["n"]), int(row["m"])), row["problem"]
