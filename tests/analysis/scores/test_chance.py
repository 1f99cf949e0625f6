"""A check of a solver whose runs depend on the seed."""

from math import inf

import numpy as np
import pytest
from helpers import record

from dfobench.analysis.scores.changes import Case
from dfobench.analysis.scores.costs import Cost, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.regression import compare, depend_on_seed

PROBLEMS = 8


def costs(evaluations, failure=""):
    """From an array of shape (problems, seeds). `failure` is that of the first run."""
    return [
        Cost(f"p{problem}", seed, "a", 2, cost, failure=failure if problem == seed == 0 else "")
        for (problem, seed), cost in np.ndenumerate(evaluations)
    ]


def draw(rng, seeds=5, shared=0.0):
    """The last problems are not always solved. `shared` is the part of a seed's luck that all problems have."""
    luck = shared * rng.normal(size=seeds) + (1 - shared) * rng.normal(size=(PROBLEMS, seeds))
    evaluations = np.geomspace(20, 200, PROBLEMS)[:, None] * np.exp(0.4 * luck)
    return np.where(evaluations < 220, evaluations.round(), inf)


def check(after, before, **options):
    cases = depend_on_seed(before, []) | depend_on_seed(after, [])
    return compare(after, before, options.pop("most_growth", 1.2), cases, **options)


def misses(after, before, **options):
    verdicts = check(after, before, **options).verdicts["a"]
    return {verdict.name: verdict.detail for verdict in verdicts if not verdict.holds}


@pytest.mark.parametrize("shared", [0, 0.9])
def test_an_unchanged_solver_seldom_fails_even_if_its_problems_are_lucky_together(shared):
    rng = np.random.default_rng(0)
    trials = [(costs(draw(rng, 4, shared)), costs(draw(rng, 4, shared))) for _ in range(60)]
    assert sum(bool(misses(*trial)) for trial in trials) <= 5
    strict = [compare(*trial, 1.2).verdicts["a"] for trial in trials]
    assert sum(not all(verdict.holds for verdict in own) for own in strict) >= 20


def test_a_rise_on_all_problems_is_caught_unless_it_is_allowed():
    rng = np.random.default_rng(1)
    before, after = costs(draw(rng)), costs(1.7 * draw(rng))
    assert "times what they were, past 1.2; beyond chance" in misses(after, before)["8 problems together"]
    assert not misses(after, before, most_growth=4)


@pytest.mark.parametrize(("factor", "complaint"), [(inf, "no longer solved; beyond"), (10, "the cost grew")])
def test_a_change_on_one_problem_is_caught_and_named(factor, complaint):
    rng = np.random.default_rng(2)
    before, after = draw(rng), draw(rng)
    after[1] *= factor
    assert misses(costs(after), costs(before))["p1"].startswith(complaint)


def test_a_better_solver_passes():
    rng = np.random.default_rng(3)
    assert not misses(costs(np.minimum(draw(rng), 220) / 2), costs(draw(rng)))


def test_a_first_crash_and_a_missing_run_are_never_chance():
    runs = draw(np.random.default_rng(4))
    assert misses(costs(runs, "error: boom"), costs(runs)) == {"p0": "the run now fails: error: boom"}
    assert misses(costs(runs)[1:], costs(runs)) == {"p0": "missing 1 of 5 seeds"}
    # This solver has crashed before, on another problem.
    assert not misses(
        costs(runs, "error: boom"), [*costs(runs)[:-1], Cost("p7", 4, "a", 2, inf, failure="error")]
    )


def test_three_seeds_catch_a_wide_change_and_say_what_they_miss():
    rng = np.random.default_rng(5)
    before, after = costs(draw(rng, 3)), costs(3 * draw(rng, 3))
    assert list(misses(after, before)) == ["8 problems together"]
    assert "only 3 seeds" in check(after, before).warnings[0]


def test_runs_too_few_for_the_test_ever_to_fail_are_judged_strictly():
    before, after = costs(np.array([[10, 11]])), costs(np.array([[10, 20]]))
    assert list(misses(after, before)) == ["p0"]
    assert "a miss may be chance" in check(after, before).warnings[0]


def test_the_rate_that_is_asked_for_is_stated_and_used():
    before, after = costs(np.array([[10, 11, 12, 13, 15]])), costs(np.array([[14, 12.5, 17, 18, 19]]))
    assert misses(after, before, false_alarms=0.1)
    assert not misses(after, before, false_alarms=0.01)
    assert "at most 1% of the time" in check(after, before, false_alarms=0.01).notes[0]


def test_stored_runs_depend_on_the_seed_where_their_histories_differ():
    records = [record("same", "a", [[3, 0, 0]], seed=seed) for seed in range(2)]
    records += [record("varies", "a", [[1, 1 + seed, 0], [3, 0, 0]], seed=seed) for seed in range(2)]
    records += [record("one seed", "a", [[3, 0, 0]])]
    assert depend_on_seed(record_costs(records, Criterion()), records) == {Case("a", "varies", "")}
