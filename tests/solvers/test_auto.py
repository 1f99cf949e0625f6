"""`auto` as a whole, on each kind of problem that it claims."""

import itertools
import math

import numpy as np
import pytest
from helpers import evaluations_to_solve, named, solve, stated

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import LoadedProblem
from dfobench.core.recorder import Recorder
from dfobench.solvers.auto import history, multistart, surrogate
from dfobench.solvers.auto import solver as auto
from dfobench.solvers.methods import METHODS, _source_files

DISC = "x1**2 + x2**2 <= 2"


def in_python(function, x0, bound=5.0, **keys):
    n = len(x0)
    return LoadedProblem("test", function, np.array(x0, float), np.full(n, -bound), np.full(n, bound), **keys)


@pytest.mark.parametrize(
    "name", ["hs6", "hs21", "hs39", "hs43", "hs71", "hs78", "hs100", "hs113", "hs118", "g04"]
)
def test_a_smooth_problem_takes_a_few_gradients(name):
    assert evaluations_to_solve("auto", name, 20 * (named(name).n + 1)) < math.inf


@pytest.mark.parametrize("name", ["hs16", "hs20", "g08", "g12", "ex2_1_1"])
def test_restarts_find_the_global_minimum(name):
    assert evaluations_to_solve("auto", name, 1500) < math.inf


def test_the_trend_of_a_rippled_bowl_leads_to_its_lowest_ripple():
    ripples = "sum((x[i] - 1)**2 + 10 - 10*cos(2*pi*(x[i] - 1)) for i in range(3))"
    problem = stated(ripples, x0=[-4.1, 5.2, -3.3], lower=-9, upper=9, f_best=0)
    assert solve("auto", problem, 900).returned[0] < 1e-4


def test_a_kink_is_followed_to_its_end():
    problem = stated("abs(x1 - x2) + 3*abs(x2 + x3 - 1) + 0.1*abs(x1 + x2 - x3 - 2)", x0=[-3, 2, 4])
    assert solve("auto", problem, 500).returned[0] < 1e-5


def test_variables_of_very_different_sizes_are_learnt():
    problem = stated("100*(1e3*x2 - x1**2)**2 + (1 - x1)**2", x0=[-1.2, 1e-3])
    assert solve("auto", problem, 250).returned[0] < 1e-6


@pytest.mark.parametrize(
    ("feature", "accuracy"),
    [("digits[k=4]", 2e-3), ("unrelaxable", 1e-4), ("yes-no", 5e-3), ("failures[rate=0.2]", 2e-4)],
)
def test_hard_conditions_are_recognised(feature, accuracy):
    f, violation = solve("auto", stated("x1 + 2*x2", DISC, x0=[0.3, 0.2]), 150, features=feature).returned
    assert f == pytest.approx(-math.sqrt(10), abs=accuracy)
    assert violation <= 1e-3


def test_an_unrelaxable_constraint_is_never_broken_by_the_answer():
    f, violation = solve("auto", stated("x1 + x2", unrelaxable=[DISC], x0=[4, 4]), 80).returned
    assert (f, violation) == (pytest.approx(-2, abs=1e-4), 0)


def test_the_edge_of_a_region_of_failures_is_followed_from_a_failed_start():
    problem = stated("x1 + x2 + 0*sqrt(4 - (x1 - 2)**2 - (x2 - 2)**2)", x0=[-1, -1], lower=-2, upper=5)
    assert solve("auto", problem, 300).returned[0] == pytest.approx(4 - math.sqrt(8), abs=5e-3)


def test_the_way_to_feasibility_goes_along_a_region_of_failures_and_not_into_it():
    problem = stated("x1 + 0*sqrt(1 - x2)", "0.1*x1 + x2 >= 3", x0=[0, 0], lower=-50, upper=50)
    assert solve("auto", problem, 40).returned[1] <= 1e-4


def test_a_function_that_is_undefined_on_its_bounds_is_minimized_next_to_them():
    problem = stated("x1*log(x1) + 30*x1 + (x2 - 1)**2", x0=[1, 3], lower=0, upper=5)
    assert solve("auto", problem, 60).returned[0] < 1e-5


def test_under_noise_the_answer_is_far_better_than_one_draw_could_tell():
    problem = stated("(x1 - 1)**2 + 2*(x2 + 1)**2", x0=[4, 3], lower=-5, upper=5)
    records = [solve("auto", problem, 200, seed, features="noise[level=0.1]") for seed in range(3)]
    assert all(auto.NOISY in record.message for record in records)
    # The luckiest draw would be about one standard deviation above the minimum.
    assert np.median([record.returned[0] for record in records]) < 0.005


def test_under_noise_the_answer_keeps_inside_a_noisy_constraint():
    problem = stated("x1 + x2", DISC, x0=[0, 0], lower=-5, upper=5)
    f, violation = solve("auto", problem, 250, features="noise[level=0.02]").returned
    assert f < -1.98
    assert violation < 0.004


def test_a_wild_start_does_not_pass_for_great_noise():
    f, violation = solve("auto", "hs34", 300, features="noise").returned
    assert (f, violation) == (pytest.approx(-0.834, abs=0.01), pytest.approx(0, abs=0.01))


@pytest.mark.parametrize("name", ["hs14", "hs36", "hs55", "hs72", "pressure-vessel"])
def test_an_exact_problem_is_not_called_noisy(name):
    assert auto.NOISY not in solve("auto", name, 80).message


@pytest.mark.parametrize("name", ["speed-reducer", "concrete-beam", "flow-sheet", "pressure-vessel"])
def test_integer_variables_are_optimized(name):
    assert evaluations_to_solve("auto", name, 1000) < math.inf


def test_a_small_lattice_ends_the_run_once_it_is_used_up():
    problem = stated("(x1 - 1)**2 + x2 - x3", x0=[0, 1, 0], lower=0, upper=1, integer=[1, 2, 3])
    record = solve("auto", problem, 500)
    assert (record.status, record.returned[0]) == ("converged", -1)
    assert record.evaluations <= 9


@pytest.mark.parametrize("jobs", [1, 4])
def test_every_point_is_within_the_bounds_and_whole(jobs):
    def function(x):
        return abs(x[0] - 7) + (x[1] - 0.4) ** 2 - x[2], [x[0] + x[2] - 3.5], []

    recorder = Recorder(3, trace=True)
    problem = in_python(function, [0, 2, -2], bound=2, mi=1, integer=(1,))
    auto.solve(Blackbox(problem, 200, recorder=recorder, jobs=jobs))
    points = recorder.rows()[:, 3:]
    assert len(points) == 200
    assert np.abs(points).max() <= 2
    assert not recorder.has_rounded


def test_four_jobs_are_kept_busy():
    batches = []
    box = Blackbox(named("hs100"), 200, jobs=4, start_many=batches.append)
    auto.solve(box)
    rounds = sum(math.ceil(len(batch) / 4) for batch in batches) + 200 - sum(map(len, batches))
    assert rounds < 200 / 3


def test_it_uses_its_whole_budget_unless_told_to_stop_early():
    problem = stated("(x1 - 1)**2 + (x2 - 2)**2", DISC, x0=[0, 0], lower=-5, upper=5)
    whole, early = solve("auto", problem, 200), solve("auto[stop_early=true]", problem, 200)
    assert (whole.status, whole.evaluations) == ("budget", 200)
    assert (early.status, early.returned[0]) == ("converged", pytest.approx(whole.returned[0], abs=1e-3))
    assert early.evaluations < 150


def test_stopping_early_with_no_feasible_point_is_not_convergence():
    problem = stated("x1", "x1 + x2 >= 20", x0=[0, 0], lower=-5, upper=5)
    record = solve("auto[stop_early=true]", problem, 1000)
    assert (record.status, record.returned[1]) == ("stopped", pytest.approx(10))


def test_a_search_goes_on_when_its_iterate_has_left_the_pool(monkeypatch):
    monkeypatch.setattr(history, "POOL_SIZE", 12)
    assert solve("auto", "hs20", 300).returned[0] == pytest.approx(named("hs20").f_best, rel=0.06)


def test_a_good_point_that_was_only_sampled_is_searched_from(monkeypatch):
    monkeypatch.setattr(multistart.ModelSearch, "_move_to_best", lambda search, samples: None)
    # The first sample along x1 falls into a narrow pit, and the first step leaves it for a shallow minimum.
    pit = "-50*exp(-400*((x1 - 1.02)**2 + x2**2))"
    problem = stated(f"{pit} + (x1 - 3)**2 + (x2 - 2)**2", x0=[0, 0], lower=-5, upper=5)
    monkeypatch.setattr(multistart, "hop_start", lambda minima: None)
    assert solve("auto", problem, 150).returned[0] < -42


def test_a_model_that_breaks_down_costs_only_its_search(monkeypatch):
    real, calls = surrogate.dgetrs, itertools.count()
    monkeypatch.setattr(
        surrogate, "dgetrs", lambda *given: real(*given) if next(calls) else (given[2] * np.nan, 0)
    )
    record = solve("auto", stated("x1 + x2", DISC, x0=[0, 0], lower=-5, upper=5), 80)
    assert (record.status, record.returned[0]) == ("budget", pytest.approx(-2, abs=1e-3))


def test_an_edit_of_the_shared_subproblems_makes_it_another_version():
    assert "quadratic_program.py" in [path.name for path in _source_files(METHODS["auto"])]
