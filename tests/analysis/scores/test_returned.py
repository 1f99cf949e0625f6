from dataclasses import replace
from math import inf

import pytest
from helpers import record

from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.criterion import TESTS, Criterion
from dfobench.analysis.scores.returned import saw_true_values
from dfobench.core.record import Status
from dfobench.features.registry import FEATURES, canonical

RETURNED = Criterion(by_returned=True)
NOISE = canonical(["noise"])


def run(returned, solver="a", **fields):
    """It passes at the third of 50 evaluations."""
    return record(
        "p", solver, [[1, 9, 0], [3, 0, 0]], start=(9, 0), returned=returned, evaluations=50, **fields
    )


def notes(criterion, *records):
    return " ".join(map(str, Comparison(list(records)).caveats(criterion)))


@pytest.mark.parametrize("test", TESTS)
def test_only_the_returned_point_counts_and_it_costs_the_whole_run(test):
    runs = [run((0, 0)), run((1, 0), "b"), run((-1, 0.5), "c"), run((inf, inf), "d")]
    assert Criterion(test=test).solved_at(runs) == [3] * 4
    assert replace(RETURNED, test=test).solved_at(runs) == [50, inf, inf, inf]


def test_a_lone_solver_does_not_pass_by_setting_its_own_target():
    assert RETURNED.solved_at([replace(run((1, 0)), f_best=None)]) == [inf]


def test_digits_are_those_of_the_returned_point():
    assert RETURNED.digits([run((0.01, 0))]) == pytest.approx([2])


def test_the_best_point_stands_in_only_for_a_solver_that_saw_true_values():
    plain, noisy = run(None), run(None, features=NOISE)
    assert RETURNED.solved_at([plain, noisy]) == [50, inf]
    assert "1 run of a, so the best one evaluated stands in" in notes(RETURNED, plain)
    assert "1 run of a, counted as unsolved" in notes(RETURNED, noisy)
    assert not notes(RETURNED, run((0, 0)))


def test_a_guess_with_no_evaluation_solves_nothing():
    assert RETURNED.solved_at([record("p", "a", [], returned=(0, 0))]) == [inf]


def test_a_run_that_was_ended_at_its_target_is_noted():
    assert "hides part of the cost" in notes(RETURNED, replace(run(None), status=Status.TARGET))


def test_a_history_that_credits_an_unrecognised_point_is_noted():
    lucky, sound = run((1, 0), features=NOISE), run((0, 0), "b", features=NOISE)
    assert "1 run passed the test but returned a point that fails it: a in 1." in notes(
        Criterion(), lucky, sound
    )
    assert not notes(Criterion(), sound)


def test_only_a_change_of_variables_leaves_the_solver_the_true_values():
    truthful = {name for name in FEATURES if saw_true_values(run(None, features=canonical([name])))}
    assert truthful == {"perturbed-start", "rotated", "scaled", "permuted"}
