from math import inf

import numpy as np
import pytest
from scipy import stats

from dfobench.analysis.scores.costs import Cost, cost_matrix
from dfobench.analysis.scores.pairs import compare_pairs, holm, paired_interval, paired_p
from dfobench.analysis.scores.ranking import problem_areas, rank_solvers
from dfobench.analysis.tables.pairs import pairs_table
from dfobench.core.errors import InputError


def matrix(evaluations):
    """From an array of shape (solvers, problems, seeds)."""
    return cost_matrix(
        Cost(f"p{problem}", seed, "abcd"[solver], 2, cost)
        for (solver, problem, seed), cost in np.ndenumerate(evaluations)
    )


def pairs(evaluations):
    costs = matrix(evaluations)
    return compare_pairs(problem_areas(costs).by_problem, costs.solvers)


def test_many_problems_get_the_paired_t_test_on_the_rankings_areas():
    costs = matrix(np.random.default_rng(0).integers(1, 500, (3, 20, 1)))
    scores = problem_areas(costs).by_problem
    area = {standing.solver: standing.area for standing in rank_solvers(costs).standings}
    found = compare_pairs(scores, costs.solvers)
    assert [pair.first + pair.second for pair in found] == ["ab", "ac", "bc"]
    expected = stats.ttest_rel(scores[:, 0], scores[:, 2])
    assert found[1].difference == pytest.approx(area["a"] - area["c"])
    assert found[1].p_uncorrected == pytest.approx(expected.pvalue)
    assert found[1].interval == pytest.approx(tuple(expected.confidence_interval()))
    assert [pair.p for pair in found] == holm(np.array([pair.p_uncorrected for pair in found])).tolist()


def test_holms_correction():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005])) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm(np.array([0.6, 0.7])).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("differences", "p"),
    [
        ([0.5], 1),
        ([0] * 30, 1),
        ([0.5, 0.5, 0.51], 2 / 8),  # the t-test would give 4e-5
        ([0.1] * 6 + [-0.1] + [0] * 50, 16 / 128),
        ([0.25] * 20, 2 / 2**20),
        ([0.25] * 19 + [0.26], 2 / 2**20),
    ],
)
def test_few_or_equal_differences_prove_no_more_than_their_signs(differences, p):
    assert paired_p(np.array(differences, float)) == pytest.approx(p)


def test_an_interval_needs_two_problems_and_stays_within_what_a_score_can_differ_by():
    assert paired_interval(np.array([0.5])) is None
    assert paired_interval(np.array([0.5, -0.5])) == (-1, 1)
    assert paired_interval(np.zeros(5)) == (0, 0)


def test_more_seeds_of_the_same_runs_are_no_more_evidence():
    evaluations = np.random.default_rng(1).integers(1, 500, (2, 15, 1))
    (one_seed,), (ten_seeds,) = pairs(evaluations), pairs(evaluations.repeat(10, axis=2))
    assert ten_seeds.p == pytest.approx(one_seed.p)
    assert ten_seeds.interval == pytest.approx(one_seed.interval)


def random_search(rng, volumes, seeds):
    """The costs of uniform sampling, with 300 evaluations, where these shares of the boxes pass the test."""
    evaluations = rng.geometric(volumes[:, None], (len(volumes), seeds)).astype(float)
    return np.where(evaluations <= 300, evaluations, inf)


def test_copies_of_one_random_solver_seldom_differ_and_a_slower_one_does():
    rng = np.random.default_rng(0)
    volumes = np.geomspace(0.2, 0.001, 20)

    def alarms(speeds, trials):
        found = [
            pairs(np.array([random_search(rng, volumes * speed, 2) for speed in speeds]))
            for _ in range(trials)
        ]
        return np.mean([any(pair.p <= 0.05 for pair in own) for own in found])

    assert 0.01 <= alarms([1, 1], trials=200) <= 0.08
    assert alarms([1, 1 / 3], trials=20) >= 0.8


def test_too_many_solvers_are_refused():
    with pytest.raises(InputError, match="up to 40 solvers, and there are 41"):
        pairs_table(cost_matrix(Cost("p", 0, str(solver), 2, 1) for solver in range(41)), "a test")


def test_the_table_fits_80_columns_and_says_what_few_problems_mean(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    table = pairs_table(matrix(np.array([[[3], [4], [5]], [[30], [inf], [50]]])), "a test")
    lines = table.render("text").splitlines()
    assert lines[1].split() == ["first", "second", "difference", "low", "high", "p"]
    first, second, difference, *_, p = lines[3].split()
    assert (first, second, difference[0], p) == ("a", "b", "+", "0.250")
    assert max(map(len, lines)) <= 80
    assert "differ on at most 12 problems" in str(table.caveats[0])
