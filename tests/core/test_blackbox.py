from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from helpers import named, stated
from hypothesis import given
from hypothesis import strategies as st

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import LoadedProblem
from dfobench.core.recorder import Recorder


def test_every_call_costs_one_even_at_the_same_point():
    box = Blackbox(named("hs71"), 3)
    for _ in range(3):
        f, g, h = box(box.x0)
    assert (f, g.tolist(), h.tolist()) == (16, [0], [12])
    with pytest.raises(BudgetSpent):
        box(box.x0)
    assert box.evaluations == 3


def test_threads_cannot_pass_the_budget():
    box = Blackbox(named("hs71"), 500)

    def call(_):
        with suppress(BudgetSpent):
            return box(box.x0)

    with ThreadPoolExecutor(8) as pool:
        assert sum(answer is not None for answer in pool.map(call, range(900))) == 500


@pytest.mark.parametrize(
    "function",
    [lambda x: (nan, [0], []), lambda x: (0, [nan], []), lambda x: (-inf, [0], []), lambda x: 1 / 0,
     lambda x: (0, [], []), lambda x: (1j, [0], [])],
)  # fmt: skip
def test_a_failed_evaluation_is_counted_infinite_and_never_kept(function):
    recorder = Recorder(1)
    box = Blackbox(LoadedProblem("p", function, [0], [-1], [1], mi=1), 5, recorder=recorder)
    f, g, _ = box([0])
    assert (f, g.tolist(), recorder.count, len(recorder.rows())) == (inf, [inf], 1, 0)
    assert recorder.first_failure


def test_a_point_with_nan_fails_even_where_f_ignores_it():
    assert Blackbox(stated("x1", x0=[0, 0]), 5)([1, nan]).f == inf


def test_the_solver_sees_a_projected_start_and_no_fixed_variable_or_optimum():
    box = Blackbox(stated("x1 + x2", x0=[5, 9], lower=[1, 0], upper=[1, 2], f_best=1, x_best=[1, 0]), 5)
    assert (box.n, box.x0.tolist(), box.lower.tolist(), box([0.5]).f) == (1, [2], [0], 1.5)
    assert (box._problem.f_best, box._problem.x_best) == (None, None)


def test_changing_the_start_in_place_does_not_move_it():
    box = Blackbox(named("hs71"), 5)
    box.x0[0] = 99
    assert box.x0[0] == 1


@given(st.lists(st.floats(-10, 10), min_size=4, max_size=4))
def test_the_recorded_violation_covers_constraints_and_bounds(x):
    problem, recorder = named("hs71"), Recorder(4)
    Blackbox(problem, 1, recorder=recorder)(x)
    x = np.array(x)
    expected = max(0, 25 - x.prod(), abs(x @ x - 40), *(1 - x), *(x - 5))
    assert recorder.rows()[0, 2] == problem.value(x)[1] == pytest.approx(expected)


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=30))
def test_exactly_the_evaluations_that_no_earlier_one_matches_or_beats_are_kept(values):
    recorder = Recorder(0)
    for index, (f, violation) in enumerate(values, 1):
        recorder.add(index, f, violation, [])
    expected = [
        [i + 1, f, v] for i, (f, v) in enumerate(values) if not any(a <= f and b <= v for a, b in values[:i])
    ]
    assert recorder.rows().tolist() == expected


def test_a_trace_keeps_every_point():
    recorder = Recorder(1, trace=True)
    box = Blackbox(stated("1/x1", x0=[1]), 5, recorder=recorder)
    for x in (1, 1, 0):
        box([x])
    assert recorder.rows().tolist() == [[1, 1, 0, 1], [2, 1, 0, 1], [3, inf, inf, 0]]


@pytest.mark.parametrize("trace", [False, True])
@pytest.mark.parametrize("minimize", ["x1*x2 + x3", "sqrt(x1 + 2) + x2"], ids=["defined", "failing"])
def test_a_batch_is_counted_and_recorded_as_single_calls(minimize, trace):
    problem = stated(minimize, "x1 + x2 <= 1", "x1 == x3", x0=[0, 0, 1], lower=[-2, -2, 1], upper=[2, 2, 1])
    points = np.random.default_rng(0).uniform(-2.2, 2.2, (300, 2))
    recorders = Recorder(3, trace), Recorder(3, trace)
    singly, together = (Blackbox(problem, 250, recorder=recorder) for recorder in recorders)
    expected = [singly(x) for x in points[:250]]
    for got, wanted in zip(together.batch(points[:200]), zip(*expected[:200], strict=True), strict=True):
        np.testing.assert_array_equal(got, wanted)
    with pytest.raises(BudgetSpent):
        together.batch(points[200:])
    assert (recorders[1].count, recorders[1].failures) == (250, recorders[0].failures)
    np.testing.assert_array_equal(recorders[1].rows(), recorders[0].rows())


def sizes_tried_at_once(problem, batches):
    sizes = []

    def batch(points):
        sizes.append(len(points))
        return problem.batch(points)

    box = Blackbox(replace(problem, batch=batch), 10**6)
    for points in batches:
        box.batch(points)
    return sizes


@pytest.mark.parametrize(
    ("minimize", "expected"),
    [
        ("x1**2", [30, 300]),
        ("sum(k*x1 for k in range(600))", [300]),
        ("sum(erf(k*x1) for k in range(99))", []),
    ],
)
def test_numpy_takes_only_a_batch_that_repays_its_cost_for_each_operation(minimize, expected):
    batches = [np.ones((size, 1)) for size in (3, 30, 300)]
    assert sizes_tried_at_once(stated(minimize, x0=[1]), batches) == expected


def test_batches_that_keep_failing_are_seldom_evaluated_twice():
    failing, sound = np.full((40, 1), -1.0), np.ones((50, 1))
    sizes = sizes_tried_at_once(stated("sqrt(x1)", x0=[1]), [failing] * 16 + [sound] * 20)
    assert sizes == [40] * 5 + [50] * 5


@pytest.mark.exact_arithmetic
def test_a_batch_raises_to_powers_as_single_calls_do():
    problem = stated("x1**2 + (x1 + 1)**-3 * x1**2 + x1**0.5 + (x1**3)**1e1", "erf(x1) <= x1**-1", x0=[1])
    points = np.random.default_rng(0).uniform(0.5, 2, (100, 1))
    expected = [[f, *g] for f, g, _ in map(problem.function, points)]
    assert problem.batch(points).T.tolist() == expected


def test_a_batch_keeps_each_value_of_a_problem_that_reuses_its_arrays():
    shared = np.zeros(1)

    def function(x):
        shared[:] = x
        x[:] = 0
        return 0.0, shared, ()

    points = np.array([[1.0], [2.0]])
    _, g, _ = Blackbox(LoadedProblem("p", function, [0], [-9], [9], mi=1), 9).batch(points)
    assert g.tolist() == points.tolist() == [[1], [2]]
