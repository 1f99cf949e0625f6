"""The test for "solved" that the user asked for."""

from typing import NamedTuple

from dfobench.analysis.scores.criterion import TESTS, Criterion
from dfobench.core.errors import InputError, unknown
from dfobench.files.numbers import checked_number
from dfobench.workflows.results import Results


class Scoring(NamedTuple):
    """What the user asked for with --test, --tol and --tau, not yet checked. None means the default."""

    test: str | None = None
    tol: float | str | None = None
    tau: float | str | None = None

    def criterion(self, results: Results) -> Criterion:
        """The test for "solved": what the user asked for, with the defaults of the results for the rest."""
        records = results.comparison.records
        if not records and self != Scoring():
            raise InputError(
                "--test, --tau and --tol need stored runs or evaluations; a CSV's costs cannot be scored anew"
            )
        if self.test is not None and self.test not in TESTS:
            raise unknown("test", str(self.test), TESTS)
        tol = results.default_tol if self.tol is None else checked_number("tol", self.tol)
        tau = results.default_tau if self.tau is None else checked_number("tau", self.tau)
        return Criterion(tol, tau, self.test or "default").worded_for(records)
