"""Score a run by the point that its solver returned, and say where that or the history may mislead."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.wording import counted, listed, short_name
from dfobench.core.problem import Array
from dfobench.core.record import Record, Status

# The features under which a solver does not see the true values of the points that it asks for.
HIDING_FEATURES = ("noise", "digits", "yes-no", "failures", "unrelaxable")


def saw_true_values(record: Record) -> bool:
    return not any(name in record.features for name in HIDING_FEATURES)


def returned_rows(record: Record) -> Array:
    """Rows (cost, f, violation) like those of a history, where the cost is all the run's evaluations.

    A solver that returned no point could have returned the best that it saw. So if it saw true values, its
    evaluations stand in, as they do in results.csv. If not, there is no row.
    """
    if not len(record.history):
        return record.history  # a guess that no evaluation paid for solves nothing
    spent = max(record.evaluations, record.history[-1, 0])
    if record.returned is not None:
        return np.array([[spent, *record.returned]])
    if not saw_true_values(record):
        return np.empty((0, 3))
    rows = record.history.copy()
    rows[:, 0] = spent
    return rows


def returned_caveats(records: Sequence[Record]) -> list[Caveat]:
    """For runs that are scored by their returned points: those that have none."""
    pointless = [record for record in records if record.returned is None and len(record.history)]
    caveats = []
    if stood_in := [record for record in pointless if saw_true_values(record)]:
        brief = f"No point was returned in {_runs_of(stood_in)}, so the best one evaluated stands in."
        caveats.append(Caveat(brief))
    if lost := [record for record in pointless if not saw_true_values(record)]:
        brief = f"No point was returned in {_runs_of(lost)}, counted as unsolved."
        detail = (
            "That understates a solver that the budget cut off. Have your solver catch BudgetSpent and "
            "return its point; a bundled one does if it is run again at this budget, with --force."
        )
        caveats.append(Caveat(brief, detail))
    if stopped := [record for record in records if record.status is Status.TARGET]:
        brief = (
            f"--stop-at ended {_runs_of(stopped)} before the solver would have, which hides part of the cost."
        )
        caveats.append(Caveat(brief, "Run again without it."))
    return caveats


def unrecognised_points(records: Iterable[Record]) -> list[Caveat]:
    """For runs that are scored by their histories. These passed the test, but not by the returned point."""
    unaware = Counter(record.solver for record in records if record.returned and not saw_true_values(record))
    if not unaware:
        return []
    solvers = listed(f"{short_name(solver)} in {count}" for solver, count in unaware.items())
    brief = (
        f"{counted(unaware.total(), 'run')} passed the test but returned a point that fails it: {solvers}."
    )
    detail = "A solver that sees altered values may not recognise a good point. See --by returned."
    return [Caveat(brief, detail)]


def _runs_of(records: Sequence[Record]) -> str:
    """Such as "3 runs of dfl and cma"."""
    return f"{counted(len(records), 'run')} of {listed(record.solver for record in records)}"
