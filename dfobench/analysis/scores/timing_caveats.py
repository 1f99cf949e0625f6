"""When a cost in seconds may mislead."""

from collections.abc import Sequence
from typing import Any

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.noted import ReferenceRecord
from dfobench.analysis.scores.timing import Timing, measured_each
from dfobench.analysis.scores.wording import listed
from dfobench.core.record import Record, Status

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


def timing_caveats(records: Sequence[Record], timing: Timing, whole_runs: bool) -> list[Caveat]:
    """`whole_runs` says that a run's cost is all of it, so that nothing is estimated."""
    timed = [record for record in records if record.status is not Status.SKIPPED]
    if all(measured_each(record) <= NEGLIGIBLE_SHARE * timing.added for record in timed):
        return []
    caveats = [] if whole_runs else [ESTIMATED]
    caveats += _reference_times(timed)
    own = [record for record in timed if not isinstance(record, ReferenceRecord)]
    if _of_several_commands(own):
        caveats.append(SEVERAL_MACHINES)
    if any(map(_went_side_by_side, own)):
        caveats.append(SEVERAL_JOBS)
    return caveats + _slow_problems(timed)


def _reference_times(records: Sequence[Record]) -> list[Caveat]:
    references = [record for record in records if isinstance(record, ReferenceRecord)]
    if not references:
        return []
    solvers = listed(record.solver for record in references)
    processors = listed(record.processor for record in references)
    brief = f"The reference runs of {solvers} were timed on another machine, in CPU time."
    return [Caveat(brief, f"It had {processors}. Run those solvers yourself to time them on yours.")]


def _of_several_commands(records: Sequence[Record]) -> bool:
    """A record does not name its machine. One from a file has no provenance, and may be from anywhere."""
    return any(not record.provenance or record.provenance != records[0].provenance for record in records)


def _went_side_by_side(record: Record) -> bool:
    """With no --jobs, there was a worker for each core."""
    settings: dict[str, Any] = (record.provenance or {}).get("settings", {})
    return settings.get("jobs", 1) not in (0, 1)


def _slow_problems(records: Sequence[Record]) -> list[Caveat]:
    """Those on which every solver was slow, so that the time is likely the problem's own."""
    quick = {record.problem for record in records if measured_each(record) < SLOW_EVALUATION}
    slow = [record.problem for record in records if record.problem not in quick]
    if not slow:
        return []
    brief = f"The evaluations of {listed(slow)} seem slow, so a run may have replayed some from disk."
    detail = "Each then counts the time that it first took. --evaluation-seconds comes on top of that time."
    return [Caveat(brief, detail)]
