"""The shipped files, and the check that CI makes of them."""

from dataclasses import replace

import pytest

from dfobench.solvers.registry import find_solver
from dfobench.sources.catalog import suite_members
from dfobench.sources.lookup import Finder
from dfobench.store.reference_file import ReferenceFile, reference_paths
from dfobench.workflows.reference.checking import check_file
from dfobench.workflows.reference.making import DEFAULT_BUDGET, DETERMINISTIC, SMALLER_BUDGETS, suites_of


def test_each_file_has_every_problem_and_together_they_are_small():
    paths = reference_paths()
    assert sum(path.stat().st_size for path in paths.values()) <= 10_000_000
    for solver, path in paths.items():
        file = ReferenceFile(path)
        assert [run.problem for run in file.runs] == [
            name for suite in suites_of(solver) for name in suite_members(suite)
        ]
        assert file.about.budget == SMALLER_BUDGETS.get(solver, DEFAULT_BUDGET)
        assert file.about.is_random == (solver not in DETERMINISTIC)


@pytest.mark.parametrize(("solver", "mark"), [("slsqp", "ok"), ("slsqp[ftol=0.1]", "MISS")])
def test_the_check_notices_another_solver(solver, mark):
    found = Finder().find(problems=["hs1", "hs2", "hs6", "hs10", "hs11", "hs12", "hs42", "hs43"])
    problems = {one.problem.name: one for one in found}
    assert check_file(ReferenceFile(reference_paths()["slsqp"]), find_solver(solver), problems).mark == mark


def test_the_check_notices_another_problem():
    (found,) = Finder().find(problems=["hs21"])
    found = found._replace(problem=replace(found.problem, fingerprint="edited"))
    finding = check_file(ReferenceFile(reference_paths()["dfl"]), find_solver("dfl"), {"hs21": found})
    assert str(finding) == "MISS dfl: no run on hs21, as now stated"
