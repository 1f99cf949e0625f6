"""When a run counts as having solved its problem. Every table and plot asks here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, Record


@dataclass(frozen=True)
class Criterion:
    """The convergence test."""

    tol: float = DEFAULT_TOL
    tau: float = DEFAULT_TAU

    def __str__(self) -> str:
        return f"violation <= {short(self.tol)} and f <= f_ref + {short(self.tau)} max(1, |f_ref|)"

    def solved_at(self, records: Sequence[Record]) -> list[float]:
        """For each run, the first evaluation that passes; infinite if none does."""
        references = reference_values(records, self.tol)
        costs = []
        for record in records:
            f_ref = references[record.problem]
            target = -inf if f_ref is None else f_ref + self.tau * max(1.0, abs(f_ref))
            history = record.history
            passing = history[(history[:, 2] <= self.tol) & (history[:, 1] <= target), 0]
            costs.append(float(passing[0]) if len(passing) else inf)
        return costs


def best_feasible(record: Record, tol: float) -> float | None:
    """The least f among the evaluations within `tol`."""
    values = record.history[record.history[:, 2] <= tol, 1]
    return float(values.min()) if len(values) else None


def reference_values(records: Iterable[Record], tol: float) -> dict[str, float | None]:
    """f_ref: each problem's best known value, or else the best feasible one of these runs."""
    references: dict[str, float | None] = {}
    for record in records:
        value = best_feasible(record, tol) if record.f_best is None else record.f_best
        known = references.setdefault(record.problem, value)
        if value is not None and (known is None or value < known):
            references[record.problem] = value
    return references


def short(number: float) -> str:
    """1e-4 for 0.0001, and 0.25 for 0.25."""
    if not 0 < number < 0.01:
        return f"{number:g}"
    mantissa, _, exponent = f"{number:e}".partition("e")
    return f"{float(mantissa):g}e{int(exponent)}"
