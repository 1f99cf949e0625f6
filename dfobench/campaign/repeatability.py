"""Whether a user's problem gives the same values twice. If it does not, a lucky draw can pass the test."""

from math import isclose, isfinite

import numpy as np

from dfobench.campaign.replay import Replay
from dfobench.campaign.task import recorded_values
from dfobench.core.problem import LoadedProblem, users_f
from dfobench.core.record import NOT_REPEATABLE, Record

# Threaded sums differ in their last digits from call to call, which is no noise.
RELATIVE_SLACK = 1e-9
ABSOLUTE_SLACK = 1e-13
# A slower evaluation is never made again just to see.
MOST_SECONDS_FOR_A_CHECK = 0.1

# (f, violation) at one point, the first time and a later one.
Pair = tuple[tuple[float, float], tuple[float, float]]


def repeatability_note(record: Record, problem: LoadedProblem, replay: Replay | None) -> str:
    """Empty if each point that was evaluated twice gave the same values. It costs at most one call."""
    row = record.best_row(tol=0.0) if problem.may_hold_state else None
    if row is None or record.points is None:
        return ""
    best_x = record.points[row]
    if replay and replay.has_logged(best_x):
        if not _logged_pairs(replay, problem) and replay.usual_seconds() <= MOST_SECONDS_FOR_A_CHECK:
            replay.pay_again(best_x)
        pairs = _logged_pairs(replay, problem)
    elif record.x is not None and record.returned and (recorded := recorded_values(record, record.x)):
        pairs = [(recorded, record.returned)]
    else:
        _, f, violation = record.history[row].tolist()
        pairs = [((f, violation), problem.value(best_x))]
    notes = (_disagreement(pair, problem.maximize) for pair in pairs)
    return next(filter(None, notes), "")


def _logged_pairs(replay: Replay, problem: LoadedProblem) -> list[Pair]:
    """Only successes make a pair: a solver that tries a failed point again has not shown the values twice."""
    pairs = []
    for same_point in replay.repeats():
        successes = [paid.values for paid in same_point if paid.values]
        if len(successes) > 1:
            x = np.array(same_point[0].x)
            (f_1, g_1, h_1), (f_2, g_2, h_2) = successes[:2]
            pairs.append(((f_1, problem.violation(x, g_1, h_1)), (f_2, problem.violation(x, g_2, h_2))))
    return pairs


def _disagreement(pair: Pair, maximize: bool) -> str:
    shown = [(users_f(f, maximize), violation) for f, violation in pair]
    for name, first, second in zip(("f", "the violation"), *shown, strict=True):
        agree = isclose(first, second, rel_tol=RELATIVE_SLACK, abs_tol=ABSOLUTE_SLACK)
        if not agree and isfinite(first) and isfinite(second):
            return f"{NOT_REPEATABLE}: at one point {name} was {first:.10g} and then {second:.10g}"
    return ""
