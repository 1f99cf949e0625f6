"""Seconds as the cost: how long a run took to solve its problem, and when that figure may mislead."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.outside_record import unknown_fields
from dfobench.analysis.scores.wording import listed, tolerance_text
from dfobench.core.errors import InputError
from dfobench.core.record import Record, Status

# Files give times to the microsecond, and a ratio cannot divide by 0.
LEAST_SECONDS = 1e-6
# The caveats are on measured time, so they are left out where that is at most this share of every cost.
NEGLIGIBLE_SHARE = 0.01
# Evaluations that take this long are logged, and so may have been replayed: see campaign/replay.py.
SLOW_EVALUATION = 0.005

ESTIMATED = Caveat(
    "The time to the solving evaluation is an estimate, from the run's mean time for each evaluation.",
    "It is too high for a solver that slows as it goes, and too low for one that is slow to start.",
)
SEVERAL_MACHINES = Caveat(
    "The times come from several commands or files, and so perhaps from different machines or loads.",
    "To time solvers alike, run them in one command, with --force.",
)
SEVERAL_JOBS = Caveat(
    "Runs or evaluations went side by side, which changes their times.", "Time them with --jobs 1 --force."
)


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
        return max(evaluations * (_measured_each(record) + self.added), LEAST_SECONDS)

    def caveats(self, records: Sequence[Record], whole_runs: bool) -> list[Caveat]:
        """`whole_runs` says that a run's cost is all of it, so that nothing is estimated."""
        timed = [record for record in records if record.status is not Status.SKIPPED]
        if all(_measured_each(record) <= NEGLIGIBLE_SHARE * self.added for record in timed):
            return []
        caveats = [] if whole_runs else [ESTIMATED]
        if _of_several_commands(timed):
            caveats.append(SEVERAL_MACHINES)
        if any(map(_went_side_by_side, timed)):
            caveats.append(SEVERAL_JOBS)
        return caveats + _slow_problems(timed)


def _measured_each(record: Record) -> float:
    return record.seconds / max(record.evaluations, 1)


def _of_several_commands(records: Sequence[Record]) -> bool:
    """A record does not name its machine. One from a file has no provenance, and may be from anywhere."""
    first = records[0].provenance
    return first is None or any(record.provenance != first for record in records)


def _went_side_by_side(record: Record) -> bool:
    """With no --jobs, there was a worker for each core."""
    settings: dict[str, Any] = (record.provenance or {}).get("settings", {})
    return settings.get("jobs", 1) not in (0, 1)


def _slow_problems(records: Sequence[Record]) -> list[Caveat]:
    """Those on which every solver was slow, so that the time is likely the problem's own."""
    quick = {record.problem for record in records if _measured_each(record) < SLOW_EVALUATION}
    slow = [record.problem for record in records if record.problem not in quick]
    if not slow:
        return []
    brief = f"The evaluations of {listed(slow)} seem slow, so a run may have replayed some from disk."
    detail = "Each then counts the time that it first took. --evaluation-seconds comes on top of that time."
    return [Caveat(brief, detail)]
