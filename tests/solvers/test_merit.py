from itertools import groupby, pairwise

import numpy as np
import pytest
from helpers import solve, stated

from dfobench.core.blackbox import Blackbox
from dfobench.solvers.common.direct_search import ScaledProblem
from dfobench.solvers.merit.search import MeritSearch, Mode, Options

# Towards feasibility f rises faster than mu g falls, which is what calls for restoration.
STEEP = stated("1e5*x1", "x1 >= 0", x0=[-3.3])


def run(problem, iterations, **options):
    search = MeritSearch(ScaledProblem(Blackbox(problem, 10**5), True, True, 1e-4), Options(**options))
    states = [(search.mode, search.point.g)]
    for _ in range(iterations):
        search.iterate()
        states.append((search.mode, search.point.g))
    return search, states


@pytest.mark.parametrize("poll", ["opportunistic", "complete"])
def test_restoration_is_entered_and_left(poll):
    search, states = run(STEEP, 40, poll=poll)
    modes = [mode for mode, _ in groupby(mode for mode, _ in states)]
    assert any(modes[k : k + 3] == [Mode.MAIN, Mode.RESTORATION, Mode.MAIN] for k in range(len(modes)))
    assert search.restorations >= 1
    for (mode, before), (_, after) in pairwise(states):
        assert mode is not Mode.RESTORATION or after <= before


def test_after_n_restorations_the_constraints_close():
    search, states = run(STEEP, 200, close_after=0)
    assert (search.restorations, search.closed.all()) == (1, True)
    assert states[-1] == (Mode.MAIN, 0)
    assert search.point.f == pytest.approx(0, abs=1)


@pytest.mark.parametrize(("measure", "expected"), [("squares", 13), ("sum", 5)])
def test_both_measures_of_infeasibility(measure, expected):
    assert run(stated("x1", "x1 >= 2", "x1 >= 3", x0=[0]), 0, measure=measure)[0].point.g == expected


@pytest.mark.parametrize(("directions", "count"), [("n/2", 3), ("n+1", 7), ("2n", 12)])
def test_a_failed_poll_tries_all_its_unit_directions_and_halves_the_step(directions, count):
    record = solve(
        f"merit[directions={directions}]", stated("sum(t**2 for t in x)", n=6, x0=0), count + 2, trace=True
    )
    np.testing.assert_allclose(np.linalg.norm(record.points, axis=1), [0, *[1] * count, 0.5])


def test_iterates_are_recorded_on_request_and_keep_within_unrelaxable_constraints():
    problem = stated("x1 + x2", unrelaxable=["x1**2 + x2**2 <= 2"], x0=[0, 0])
    plain, logged = solve("merit", problem, 300), solve("merit[iterates=true]", problem, 300)
    np.testing.assert_array_equal(plain.history, logged.history)
    assert (len(plain.iterates), logged.iterates[0].tolist()) == (0, [1, 0, 0])
    assert not logged.iterates[:, 2].any()
    assert logged.iterates[-1, 1] == pytest.approx(-2, abs=0.01)


@pytest.mark.parametrize("name", ["hypersphere-50-infeasible", "crescent-50-infeasible"])
def test_the_papers_problems_are_solved_to_one_percent(name):
    optimum = -49 if "crescent" in name else -50 * 3**0.5
    assert solve("merit", name, 30000).returned == pytest.approx((optimum, 0), rel=0.01)
