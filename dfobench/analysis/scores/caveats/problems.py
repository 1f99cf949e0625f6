"""Caveats on what "solved" means on a problem. They need the stored runs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf, isclose, isfinite

import numpy as np

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.outside_record import unknown_fields
from dfobench.analysis.scores.wording import counted, listed, short_name, tolerance_text
from dfobench.core.record import NOT_REPEATABLE, Record, Status

# A best known value may be this far off, as a share of max(1, |f_best|): tau, kept within these limits.
LEAST_SLACK = 1e-7
MOST_SLACK = 1e-4
# A violation v can buy a lower f. At a cusp, as in hs13, the gain is 2.5 v^(1/3) of max(1, |f_best|).
CUSP_GAIN = 3.0
# Where f is steep and f_best is near 0, the gain is this many times v |f(x0) - f_best| at most.
STEEP_GAIN = 100.0
# Values of the start that agree this well differ only by rounding, as between two machines.
SAME_RELATIVE = 1e-8
SAME_ABSOLUTE = 1e-10


def passing_starts(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    """The problems that a solver solves by evaluating the start."""
    one_for_each_start = {
        (record.problem, record.features, record.seed, record.start): (record, goal)
        for record, goal in zip(records, criterion.goals(records), strict=True)
    }
    problems = []
    for record, goal in one_for_each_start.values():
        only_the_start = replace(record, history=np.array([[1, *record.start]]))
        if goal.reached_at(only_the_start) < inf:
            problems.append(record.problem)
    if not problems:
        return []
    tau = tolerance_text(criterion.tau)
    brief = f"The start x0 already passes the test on {listed(problems)}, at tau = {tau}."
    if criterion.test == "default":
        return [Caveat(brief, "If f is small or varies little, use --test more-wild, or scale f.")]
    return [Caveat(brief, "No run did enough better than the start to tell the solvers apart.")]


def beaten_best_values(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    """The problems with a feasible f further below the best known value than its violation can explain."""
    beaten = [(record, f) for record in records if (f := _unexplained_f(record, criterion)) < inf]
    if not beaten:
        return []
    problems = [record.problem for record, _ in beaten]
    on_first_problem = [(record, f) for record, f in beaten if record.problem == problems[0]]
    record, f = min(on_first_problem, key=lambda pair: pair[1])
    example = f"{short_name(record.solver)} found f = {record.users_f(f):.9g} on {short_name(record.problem)}"
    side = "above" if record.maximize else "below"
    detail = (
        f"{example}, {side} f_best = {record.users_f(record.f_best):.9g} "
        "by more than the tolerance on the constraints explains. Check f_best and the constraints."
    )
    return [Caveat(f"The best known value is beaten on {listed(problems)}.", detail)]


def _unexplained_f(record: Record, criterion: Criterion) -> float:
    """The least f of the run that is too far below the best known value; infinite if none is."""
    if record.f_best is None:
        return inf
    feasible = record.history[record.history[:, 2] <= criterion.tol]
    f = feasible[:, 1]
    violation = feasible[:, 2]
    f_start, _ = record.start
    unit = max(1.0, abs(record.f_best))
    fall_from_start = abs(f_start - record.f_best) if isfinite(f_start) else 0.0

    slack = unit * min(max(criterion.tau, LEAST_SLACK), MOST_SLACK)
    bought = CUSP_GAIN * unit * np.cbrt(violation) + STEEP_GAIN * violation * fall_from_start
    unexplained = f < record.f_best - slack - bought
    return float(f[unexplained].min(initial=inf))


def stopped_too_early(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    """The runs that --stop-at ended before they had the answer to this test.

    One that passes the default test did so at the same evaluation as a whole run. The other tests take their
    target from the runs' final values, which none of these has.
    """
    if not any(record.status is Status.TARGET for record in records):
        return []
    problems = [
        record.problem
        for record, goal in zip(records, criterion.goals(records), strict=True)
        if record.status is Status.TARGET and (criterion.test != "default" or goal.reached_at(record) == inf)
    ]
    if not problems:
        return []
    brief = (
        f"{counted(len(problems), 'run')} that --stop-at ended cannot answer this test: {listed(problems)}."
    )
    detail = "They are scored as if they had got no further. Run again with a finer --stop-at, or with none."
    return [Caveat(brief, detail)]


def stopped_runs(records: Sequence[Record]) -> list[Caveat]:
    """For a figure of how far the runs got, which any run that --stop-at ended understates."""
    stopped = sum(record.status is Status.TARGET for record in records)
    if not stopped:
        return []
    brief = f"--stop-at ended {counted(stopped, 'run')}, which cannot answer for any finer accuracy."
    return [Caveat(brief, "Run again without it.")]


def unrepeatable_problems(records: Sequence[Record]) -> list[Caveat]:
    """The problems that gave two values at one point: within a run, or at the start of two runs."""
    problems = []
    first_starts: dict[tuple[str, str, int | None], tuple[float, float]] = {}
    for record in records:
        if NOT_REPEATABLE in record.message:
            problems.append(record.problem)
        if "start" in unknown_fields(record) or not all(map(isfinite, record.start)):
            continue
        seed = record.seed if record.features else None  # a feature may give each seed its own start
        first_start = first_starts.setdefault((record.problem, record.features, seed), record.start)
        if not all(map(_same_but_for_rounding, first_start, record.start)):
            problems.append(record.problem)
    if not problems:
        return []
    detail = (
        "One point gave two values, so a lucky draw can pass the test. "
        "State the problem without noise and add --feature noise, which scores the true values."
    )
    return [Caveat(f"The problem is not repeatable: {listed(problems)}.", detail)]


def _same_but_for_rounding(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=SAME_RELATIVE, abs_tol=SAME_ABSOLUTE)


def own_references(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    """The problems on which the test takes its reference value from the runs of a single solver."""
    problems_of: dict[str, list[str]] = defaultdict(list)
    for runs in criterion.groups(records):
        if criterion.test == "default" and any(run.f_best is not None for run in runs):
            continue
        # A solver that was skipped, or that never had an evaluation succeed, is no rival.
        solvers = {run.solver for run in runs if np.isfinite(run.history[:, 1]).any()}
        if len(solvers) == 1:
            problems_of[solvers.pop()].append(runs[0].problem)

    if criterion.test == "default":
        detail = "With no best known value, f_ref is its own best f. Add a solver, or give f_best."
    else:
        detail = f"The test {criterion.test} takes its target from this solver's own runs. Add a solver."
    return [
        Caveat(f"{short_name(solver)} is compared only with itself on {listed(problems)}.", detail)
        for solver, problems in problems_of.items()
    ]


def undefined_merits(records: Sequence[Record], criterion: Criterion) -> list[Caveat]:
    if criterion.test != "merit":
        return []
    problems = {record.problem for record in records}
    defined = {record.problem for record in records if record.start[0] < inf}
    if problems == defined:
        return []
    return [Caveat(f"No merit at the start, and so unsolved by all: {listed(sorted(problems - defined))}.")]
