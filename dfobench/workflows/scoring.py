"""The test for "solved" that the user asked for, and what a run's cost is counted in."""

from collections.abc import Sequence
from typing import NamedTuple

from dfobench.analysis.scores.criterion import TESTS, Criterion
from dfobench.analysis.scores.timing import Timing
from dfobench.core.errors import InputError, unknown
from dfobench.files.numbers import checked_number
from dfobench.workflows.choices import COSTS, SCORED_BY
from dfobench.workflows.results import Results

# About 30 years. Sums of larger times could overflow.
MOST_EVALUATION_SECONDS = 1e9


class Scoring(NamedTuple):
    """What the user asked for with the flags of these names, not yet checked. None means the default."""

    test: str | None = None
    tol: float | str | None = None
    tau: float | str | None = None
    by: str | None = None
    cost: str | None = None
    evaluation_seconds: float | str | None = None

    def criterion(self, results: Results) -> Criterion:
        """The test for "solved": what the user asked for, with the defaults of the results for the rest."""
        comparison = results.comparison
        if not comparison.records and (self.test, self.tol, self.tau) != (None, None, None):
            raise InputError(
                "--test, --tau and --tol need stored runs or evaluations; a CSV's costs cannot be scored anew"
            )
        test = checked_choice("test", self.test, TESTS)
        tol = results.default_tol if self.tol is None else checked_number("tol", self.tol)
        tau = results.default_tau if self.tau is None else checked_number("tau", self.tau)
        by_returned = checked_choice("value of by", self.by, SCORED_BY) == "returned"
        timing = self._timing()
        if by_returned and not comparison.records:
            comparison.stored_only("--by returned")
        if timing:
            comparison.stored_only("--cost seconds")
        return Criterion(tol, tau, test, by_returned, timing).worded_for(comparison.records)

    def _timing(self) -> Timing | None:
        in_seconds = checked_choice("cost", self.cost, COSTS) == "seconds"
        if self.evaluation_seconds is None:
            return Timing() if in_seconds else None
        if not in_seconds:
            raise InputError("--evaluation-seconds goes with --cost seconds")
        added = checked_number("evaluation-seconds", self.evaluation_seconds)
        if added > MOST_EVALUATION_SECONDS:
            raise InputError(f"evaluation-seconds is {added:g}; the limit is {MOST_EVALUATION_SECONDS:g}")
        return Timing(added)


def checked_choice(what: str, given: object, choices: Sequence[str]) -> str:
    """One of the choices, given in any letter case. None means the first."""
    if given is None:
        return choices[0]
    if str(given).lower() not in choices:
        raise unknown(what, str(given), choices)
    return str(given).lower()
