"""Seconds as the cost: how long a run took to solve its problem."""

from dataclasses import dataclass
from math import inf

from dfobench.analysis.scores.outside_record import unknown_fields
from dfobench.analysis.scores.wording import tolerance_text
from dfobench.core.errors import InputError
from dfobench.core.record import Record

# Files give times to the microsecond, and a ratio cannot divide by 0.
LEAST_SECONDS = 1e-6


@dataclass(frozen=True)
class Timing:
    """The cost in seconds. `added` is what each evaluation is taken to cost, beyond the time that was measured."""

    added: float = 0.0

    def __str__(self) -> str:
        if not self.added:
            return "measured wall time, of the solver and its evaluations"
        return f"measured wall time, plus {tolerance_text(self.added)} s for each evaluation"

    def seconds(self, record: Record, evaluations: float) -> float:
        """The time up to this evaluation. Only the whole run was timed, so that is shared out evenly."""
        if "seconds" in unknown_fields(record):
            raise InputError(
                f"--cost seconds needs each run's time, and the file of {record.solver} on {record.problem} has none"
            )
        if evaluations == inf:
            return inf
        return max(evaluations * (measured_each(record) + self.added), LEAST_SECONDS)


def measured_each(record: Record) -> float:
    return record.seconds / max(record.evaluations, 1)
