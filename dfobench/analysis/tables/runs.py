"""Tables with a row for each run: results.csv, and the part of it that fits on a page."""

from collections.abc import Sequence
from math import inf
from typing import Any

from dfobench.analysis.scores.criterion import Criterion, best_feasible
from dfobench.analysis.scores.goals import Goal
from dfobench.analysis.scores.outside_record import unknown_fields
from dfobench.analysis.tables.table import Shown, Table
from dfobench.core.record import Record

RESULT_COLUMNS = [
    "problem",
    "solver",
    "seed",
    "n",
    "me",
    "mi",
    "status",
    "evaluations",
    "f",
    "violation",
    "best_f",
    "f_ref",
    "solved_at",
    "seconds",
    "message",
]
NOT_ON_A_PAGE = {"me", "mi", "best_f", "seconds", "message", "budget"}
OF_THE_PROBLEM = ("problem", "features", "n", "f_ref", "sense")


def results_table(records: Sequence[Record], criterion: Criterion) -> Table:
    """What results.csv holds. docs/measurement.md explains each column."""
    return Table.from_dicts(_result_columns(records), _rows(records, criterion))


def runs_table(records: Sequence[Record], criterion: Criterion) -> Table:
    """The columns of results.csv that fit on a page."""
    columns = [column for column in _result_columns(records) if column not in NOT_ON_A_PAGE]
    if all(record.seed == 0 for record in records):
        columns.remove("seed")
    rows = _rows(records, criterion)
    for row in rows:
        if violation := row["violation"]:
            row["violation"] = Shown(violation, f"{violation:.1e}")
    meaning = "all the run's evaluations, if it has" if criterion.by_returned else "the first evaluation with"
    table = Table.from_dicts(columns, rows, "Runs", [f"solved_at: {meaning} {criterion}."])
    table.sections = OF_THE_PROBLEM
    return table


def _result_columns(records: Sequence[Record]) -> list[str]:
    columns = list(RESULT_COLUMNS)
    if any(record.features for record in records):
        columns.append("features")
    columns.append("budget")  # a newer column goes at the end, so that the others keep their places
    if any(record.maximize for record in records):
        columns.append("sense")
    return columns


def _rows(records: Sequence[Record], criterion: Criterion) -> list[dict[str, Any]]:
    goals = criterion.goals(records)
    return [_cells(record, goal, criterion.tol) for record, goal in zip(records, goals, strict=True)]


def _cells(record: Record, goal: Goal, tol: float) -> dict[str, Any]:
    f, violation = record.final(tol) or (None, None)
    solved_at = goal.reached_at(record)
    cells = {
        "problem": record.problem,
        "solver": record.solver,
        "seed": record.seed,
        "n": record.n,
        "me": record.me,
        "mi": record.mi,
        "status": record.status.value,
        "evaluations": record.evaluations,
        "f": record.users_f(f),
        "violation": violation,
        "best_f": record.users_f(best_feasible(record, tol)),
        "f_ref": record.users_f(goal.reference),
        "solved_at": int(solved_at) if solved_at < inf else None,
        "seconds": round(record.seconds, 6),
        "message": record.message,
        "features": record.features,
        "budget": record.budget,
        "sense": record.sense,
    }
    return cells | dict.fromkeys(unknown_fields(record) & cells.keys())
