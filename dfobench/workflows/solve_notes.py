"""What `solve` says under a design: why its values may be lucky, and how to spend less."""

from dfobench.analysis.scores.progress import improvements
from dfobench.core.record import INCOMPLETE, NOT_REPEATABLE, Record, Status
from dfobench.solvers.auto.solver import NOISY
from dfobench.solvers.methods import METHODS
from dfobench.solvers.solver import Solver

EARLIER_ATTEMPT = "This design is not from that run's count: it was paid for by an earlier attempt."
ONE_DRAW = (
    "The values shown are one noisy draw at this design. Other points had luckier draws, "
    "which a repeat would not confirm."
)
# A gain of less than this share of |f| is not worth waiting for.
MATERIAL_GAIN = 1e-4
# The advice to stop early is given if this share of the run brought no such gain.
IDLE_SHARE = 0.9


def shows_noise(record: Record) -> bool:
    return NOISY in record.message or NOT_REPEATABLE in record.message


def is_chosen_by_fit(record: Record) -> bool:
    """Whether `auto` met noise, and returned a point that it judged by many evaluations."""
    return NOISY in record.message and record.x is not None and record.status not in INCOMPLETE


def luck_notes(record: Record, solver: Solver, may_be_noisy: bool) -> list[str]:
    """For a design that was chosen by its own values alone."""
    if record.status in INCOMPLETE and may_be_noisy:
        return [
            "The run ended before the solver could choose a point, so this is the best single evaluation. "
            "If the values are noisy, it may be only a lucky draw."
        ]
    if not shows_noise(record):
        return []
    remedy = "With a larger --budget, auto" if _is_auto(solver) else "The solver auto"
    return [
        "This is the best of many noisy draws, so the design is probably worse than it looks. "
        f"{remedy} chooses its point by a fit to many of them."
    ]


def early_stop_notes(record: Record, solver: Solver, tol: float) -> list[str]:
    """For a run of `auto` that spent nearly all of its budget on looking elsewhere."""
    if not _is_auto(solver) or solver.options.get("stop_early") or record.status is not Status.BUDGET:
        return []
    best = improvements(record, tol)
    if shows_noise(record) or not len(best):
        return []
    numbers, values = best[:, 0], best[:, 1]
    is_as_good = values <= values[-1] + MATERIAL_GAIN * abs(values[-1])
    found_at = int(numbers[is_as_good][0])
    if found_at > (1 - IDLE_SHARE) * record.evaluations:
        return []
    return [
        f"It was within {MATERIAL_GAIN:.2%} of this f at evaluation {found_at}. Another time, "
        "--solver 'auto[stop_early=true]' ends once more search is unlikely to pay."
    ]


def _is_auto(solver: Solver) -> bool:
    return solver.method is METHODS["auto"]
