from math import inf

import numpy as np
import pytest
from helpers import named, read_csv, solve, stated
from hypothesis import given
from hypothesis import strategies as st

from dfobench.solvers.mads.barriers import Filter, Point, ProgressiveBarrier, Verdict
from dfobench.solvers.mads.directions import Coordinate, LowerTriangular, Orthogonal

SIZES, LEVELS, SEEDS = st.integers(1, 7), st.integers(0, 8), st.integers(0, 10**6)
PAIRS = st.tuples(st.integers(0, 6), st.sampled_from([0, 1, 2, 3, 4, 5, inf]))


def point(f, h):
    return Point(None, f, h)


@given(SIZES, LEVELS, SEEDS, st.booleans())
def test_ltmads_directions_span_positively_and_lie_on_the_mesh(n, level, seed, maximal):
    generator = LowerTriangular(n, np.random.default_rng(seed), maximal)
    directions = generator.primary(level)
    assert directions.shape == (2 * n if maximal else n + 1, n)
    assert (directions == directions.round()).all()
    # Full rank, and a strictly positive combination that is zero: that is a positive spanning set.
    assert abs(np.linalg.det(directions[:n] / 2**level)) == pytest.approx(1)
    assert not directions.sum(axis=0).any()
    assert generator.mesh_size(level) * np.abs(directions).max() <= (1 if maximal else n) * 2.0**-level
    for poll in (directions, generator.primary(level)):  # b(l) is drawn once
        assert (poll == -generator.secondary(level)).all(axis=1).any()


@given(SIZES, st.lists(st.integers(-6, 12), min_size=1, max_size=4))
def test_orthomads_directions_are_orthogonal_whole_and_within_the_frame(n, levels):
    generator = Orthogonal(n)
    for level in levels:
        basis = generator.primary(level)[:n]
        length = np.linalg.norm(basis[0])
        assert (basis == basis.round()).all()
        assert 1 <= length <= 2 ** abs(level) + 1e-9
        np.testing.assert_allclose(basis @ basis.T, length**2 * np.eye(n))


def test_gps_moves_a_successful_direction_to_the_front():
    directions = Coordinate(2)
    directions.succeeded(np.array([-1, 0]))
    assert directions.primary(0).tolist() == [[-1, 0], [1, 0], [0, 1], [0, -1]]


def dominates(y, x):
    return y != x and y[0] <= x[0] and y[1] <= x[1]


def incumbents(seen, h_max):
    """Definitions 2.1 to 2.3, read literally, on pairs (f, h)."""
    infeasible = [p for p in seen if 0 < p[1] < inf]
    undominated = [x for x in infeasible if not any(dominates(y, x) for y in infeasible)]
    return min((p for p in seen if p[1] == 0), default=None), min(
        (p for p in undominated if p[1] <= h_max), default=None
    )


@given(PAIRS, st.lists(st.lists(PAIRS, max_size=4), max_size=12), st.sampled_from([0, 3, inf]), st.booleans())
def test_the_barrier_follows_the_definitions_and_never_rises(start, iterations, h0_max, older):
    barrier, seen = ProgressiveBarrier([point(*start)], h0_max, older_points=older), [start]
    for trials in iterations:
        h_max = barrier.h_max
        feasible, infeasible = incumbents(seen, h_max)
        for trial in trials:
            barrier.offer(point(*trial))
        verdict, seen = barrier.end_iteration(), seen + trials
        dominating = any(
            (feasible is None or y < feasible) if y[1] == 0 else infeasible and dominates(y, infeasible)
            for y in trials
        )
        assert (verdict is Verdict.DOMINATING) == dominating
        if infeasible:
            improving = not dominating and any(0 < h < infeasible[1] for _, h in (seen if older else trials))
            assert (verdict is Verdict.IMPROVING) == improving
            assert barrier.h_max == (
                max(h for _, h in seen if h < infeasible[1]) if improving else infeasible[1]
            )
        assert barrier.h_max <= h_max
        assert tuple(p and p[1:] for p in (barrier.feasible, barrier.infeasible)) == incumbents(
            seen, barrier.h_max
        )


@pytest.mark.parametrize(("rho", "primary"), [(0.5, (4, 1)), (1, (5, 0))])
def test_the_trigger_chooses_the_primary_centre(rho, primary):
    assert ProgressiveBarrier([point(5, 0), point(4, 1)], inf, rho).centres()[0][1:] == primary


def test_the_filter_polls_the_least_infeasible_point_after_a_failure():
    barrier = Filter([point(5, 0), point(1, 4)], inf)
    assert barrier.offer(point(9, 2))  # a feasible point never filters an infeasible one
    assert (barrier.end_iteration(), barrier.centres()[0].f) == (Verdict.DOMINATING, 5)
    assert not barrier.offer(point(9, 3))
    assert (barrier.end_iteration(), barrier.centres()[0].f) == (Verdict.UNSUCCESSFUL, 9)


@given(SEEDS)
def test_a_barrier_of_zero_from_a_feasible_start_is_the_extreme_barrier(seed):
    progressive, extreme = (
        solve(s, "crescent-5-feasible", 60, seed, trace=True) for s in ("mads-pb[h0_max=0]", "mads-eb")
    )
    np.testing.assert_array_equal(progressive.points, extreme.points)


def test_the_dynamic_search_quadruples_a_successful_step():
    record = solve("mads-eb[search=always]", stated("-x1", x0=[0]), 6, trace=True)
    assert [x for x in record.points.ravel() if x > 0][:4] == [1, 4, 16, 64]


@pytest.mark.parametrize(
    "solver", ["mads-pb", "mads-pb[secondary=2,directions=ortho]", "mads-eb", "gps-eb", "gps-filter"]
)
def test_no_point_is_paid_twice_or_lies_outside_the_bounds(solver):
    record = solve(solver, "hs71", 600, trace=True)
    assert len(np.unique(record.points, axis=0)) == record.evaluations
    assert 1 <= record.points.min() <= record.points.max() <= 5


@pytest.mark.parametrize(
    "solver",
    [
        "mads-pb",
        "mads-pb[close_when_met=true]",
        "mads-pb[older_points=true,basis=maximal]",
        "mads-eb",
        "merit",
    ],
)
def test_a_start_outside_an_unrelaxable_constraint_and_very_different_ranges(solver):
    problem = stated(
        "(x1/1e5 - 3)**2 + (1e3*x2 - 1)**2", "1e3*x2 >= 2", unrelaxable=["x1/1e5 <= 2"],
        x0=[9e5, 0], lower=0, upper=[1e6, 1e-2],
    )  # fmt: skip
    assert solve(solver, problem, 3000).returned == pytest.approx((2, 0), abs=0.02)


def test_h_min_admits_a_small_violation():
    assert solve("mads-pb[h_min=0.25]", stated("x1", "x1 >= 0", x0=[3])).returned == (-0.5, 0.5)


def test_equalities_are_met_to_the_runs_tolerance(cli):
    for tol in (1e-2, 1e-6):
        cli(f"run --problem hs7 --solver mads-pb --tol {tol} --jobs 0")
        assert tol / 100 < float(read_csv()[0]["violation"]) <= tol


def first_feasible_and_final(solver, name):
    n = named(name).n
    runs = [solve(solver, name, 600 * n, seed).history for seed in range(5)]
    feasible = [history[history[:, 2] == 0] for history in runs]
    return np.mean([[rows[0, 0], rows[0, 1], rows[:, 1].min()] for rows in feasible], axis=0)


@pytest.mark.parametrize("n", [5, 10])
def test_the_papers_findings(n):
    barrier, extreme = (
        first_feasible_and_final(s, f"crescent-{n}-infeasible") for s in ("mads-pb", "mads-eb")
    )
    assert barrier[0] > extreme[0]
    assert barrier[1] < extreme[1]
    assert barrier[2] == pytest.approx(1 - n, rel=0.01)
    assert first_feasible_and_final("mads-eb", f"hypersphere-{n}-infeasible")[2] == pytest.approx(
        -(3**0.5) * n, rel=0.01
    )
