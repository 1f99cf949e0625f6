"""`log`: how each run ended, its best point, where it ran, and what its solver printed."""

import json
from collections.abc import Iterator
from functools import partial
from math import isfinite

from dfobench.core.printable import escape_controls
from dfobench.core.problem import Array
from dfobench.core.record import Record
from dfobench.workflows.results import Notice, choose_runs
from dfobench.workflows.selection import Selection


def log(selection: Selection, notice: Notice) -> Iterator[str]:
    """A text for each run, which is read only when its turn comes."""
    runs = choose_runs(selection, notice, "log")
    return map(partial(_entry, tol=runs.default_tol), runs.records())


def _entry(record: Record, tol: float) -> str:
    run = f"{record.problem}, {record.solver}, seed {record.seed}"
    if record.features:
        run += f", {record.features}"
    lines = [f"== {run}: {record.status} {record.message}"]
    if record.spelling:
        lines.append(f"{record.solver} is {record.spelling}")
    if record.x is not None and record.returned:
        lines.append(f"returned: {_point(record, record.x)}")
        lines.append(f"  {_values(record, *record.returned)}")
    lines += _best_lines(record, tol)
    lines.append(f"provenance: {json.dumps(record.provenance)}")
    lines.append(record.log)
    return escape_controls("\n".join(lines))


def _best_lines(record: Record, tol: float) -> list[str]:
    """The best point that the run evaluated, which need not be the one that its solver returned."""
    row = record.best_row(tol)
    if row is None or record.points is None:
        return []
    evaluation, f, violation = record.history[row].tolist()
    label = "best feasible" if violation <= tol else "no feasible point; the nearest"
    return [
        f"{label}: {_point(record, record.points[row])}",
        f"  {_values(record, f, violation)}, at evaluation {int(evaluation)}",
    ]


def _point(record: Record, x: Array) -> str:
    numbers = x.tolist()
    for i in record.integer:
        if isfinite(numbers[i]):
            numbers[i] = int(numbers[i])
    if not record.names:
        return str(numbers)
    return ", ".join(f"{name} = {number}" for name, number in zip(record.names, numbers, strict=True))


def _values(record: Record, f: float, violation: float) -> str:
    if not isfinite(f):
        return "its evaluation fails"
    return f"f = {record.users_f(f):.10g}, violation = {violation:.4g}"
