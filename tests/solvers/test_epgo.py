from itertools import islice

import numpy as np
import pytest
from helpers import named, solve, stated

from dfobench.core.blackbox import Blackbox
from dfobench.solvers.epgo.dfns import completed_basis, dense_directions
from dfobench.solvers.epgo.direct import Direct
from dfobench.solvers.epgo.iteration import Iteration, Options
from dfobench.solvers.epgo.penalty import Penalty


def partition(problem, budget=10**6):
    box = Blackbox(problem, budget)
    penalty = Penalty(box, 0.1, 1e-3)
    return box, penalty, Direct(penalty.sample, penalty.values, *box.search_box)


@pytest.mark.parametrize(
    ("name", "printed", "evaluations"),
    [
        ("ex4_1_1", -7.48729, 49),
        ("ex4_1_3", -443.67169, 49),
        ("ex4_1_6", 7.00734, 35),
        ("ex4_1_7", -7.5, 49),
        ("ex8_1_1", -2.00171, 59),
        ("rbrock", 0.24211, 67),
    ],
)
def test_eight_iterations_of_direct_give_the_printed_values(name, printed, evaluations):
    box, _, direct = partition(named(name))
    for _ in range(8):
        direct.iterate()
    assert (round(direct.least, 5), box.evaluations) == (printed, evaluations)


@pytest.mark.parametrize(
    ("name", "f", "violation"),
    [("bfm04", -6.66665, 0), ("bfm10", 0.74178, 0), ("bfm11", -0.5, 0), ("bfm12", -16.73887, 9.66333e-6)],
)
def test_rows_of_table_1(name, f, violation):
    record = solve("epgo[stop=feasible,tol=1e-3]", name, 10**6)
    assert record.status == "converged"
    assert round(record.returned[0], 5) == f
    assert record.returned[1] == pytest.approx(violation, rel=1e-5)


def test_a_continued_partition_is_that_of_one_long_call():
    (_, _, whole), (_, _, parts) = partition(named("bfm09")), partition(named("bfm09"))
    for _ in range(3):
        parts.grow(300)
        parts.revalue()
    whole.grow(parts.count - 1)
    assert (whole.count, whole.least) == (parts.count, parts.least)


def test_the_penalty_is_formula_2():
    problem = stated("x1", "x1 <= -2", "x1 <= 5", "x2 == 5", x0=[0, 0])
    assert Penalty(Blackbox(problem, 5), 0.1, 0)(np.array([1.0, 1.0])) == pytest.approx(1 + 5 / 0.1)


@pytest.mark.parametrize(("eps", "after"), [(0.1, 0.09), (1e-3, 1e-3)])
def test_eps_falls_only_while_the_penalty_is_not_exact(eps, after):
    box = Blackbox(stated("100*x1", "x1 >= 0", x0=[0], lower=-1, upper=2), 10**4)
    iteration = Iteration(box, box.search_box, Options(eps=eps), with_dfns=False)
    iteration.step(200)
    assert iteration.penalty.eps == pytest.approx(after)


@pytest.mark.parametrize("solver", ["epgo", "epgo-dfns", "epgo[stop=feasible,cap=100]"])
def test_no_point_is_paid_twice_or_lies_outside_the_box(solver):
    problem = named("bfm06")
    points = solve(solver, problem, 6000, trace=True).points
    assert len(np.unique(points, axis=0)) == len(points) > 500
    assert ((problem.lower <= points) & (points <= problem.upper)).all()


@pytest.mark.parametrize("solver", ["epgo", "epgo-dfns"])
def test_the_budget_goes_on_improving(solver):
    first, last = (
        solve(f"{solver}[stop=feasible,cap=20]", "bfm07", 20000),
        solve(f"{solver}[cap=20]", "bfm07", 20000),
    )
    assert first.evaluations < last.evaluations == 20000
    assert last.returned[0] < first.returned[0]
    assert last.returned[1] <= 1e-4


def test_the_message_names_a_box_that_is_not_the_bounds():
    assert "default" in solve("epgo", stated("x1**2", x0=[1]), 50).message
    assert "search box" in solve("epgo", stated("x1**2", x0=[1], box_lower=-2, box_upper=3), 50).message
    assert not solve("epgo", stated("x1**2", x0=[1], lower=-2, upper=3), 50).message


def test_dense_directions_come_near_any_direction_and_complete_to_bases():
    directions = np.array(list(islice(dense_directions(3), 2000)))
    assert (directions @ np.array([2, -2, 1]) / 3).max() > 0.998
    basis = completed_basis(directions[7])
    np.testing.assert_allclose(basis @ basis.T, np.eye(3), atol=1e-12)
    np.testing.assert_allclose(basis[0], directions[7])


def test_dfn_leaves_a_kink_where_every_coordinate_fails():
    record = solve("dfn", stated("3*abs(x1 - x2) + (x1 + x2 - 4)**2", "x1 + x2 <= 9", x0=[1.9, 1.9]))
    assert record.status == "converged"
    assert record.returned[0] < 1e-3
