"""The tables of a set of records: a row for each run, for each solver, or for each problem."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from statistics import median
from typing import Any

from dfobench.analysis.costs import caveats, counted
from dfobench.analysis.scoring import Criterion, best_feasible, reference_values
from dfobench.analysis.tables import Shown, Table
from dfobench.core.errors import shorten
from dfobench.core.record import FAILED, Record, Status
from dfobench.core.recorder import FAILURE_WORDING

RESULT_COLUMNS = [
    *("problem", "solver", "seed", "n", "me", "mi", "status", "evaluations", "f", "violation"),
    *("best_f", "f_ref", "solved_at", "seconds", "message"),
]


def results_table(records: Sequence[Record], criterion: Criterion) -> Table:
    """What results.csv holds."""
    references = reference_values(records, criterion.tol)
    rows = [
        [
            *(r.problem, r.solver, r.seed, r.n, r.me, r.mi, r.status.value, r.evaluations),
            *(r.final(criterion.tol) or (None, None)),
            *(
                best_feasible(r, criterion.tol),
                references[r.problem],
                _count(cost),
                round(r.seconds, 6),
                r.message,
            ),
        ]
        for r, cost in zip(records, criterion.solved_at(records), strict=True)
    ]
    return Table(RESULT_COLUMNS, rows)


def runs_table(records: Sequence[Record], criterion: Criterion) -> Table:
    """The columns of results.csv that fit on a page."""
    seed = ["seed"] if any(record.seed for record in records) else []
    columns = [
        "problem",
        "solver",
        *seed,
        "n",
        "status",
        "evaluations",
        "f",
        "violation",
        "f_ref",
        "solved_at",
    ]
    rows = []
    for row in results_table(records, criterion).rows:
        cells = dict(zip(RESULT_COLUMNS, row, strict=True))
        if cells["violation"]:
            cells["violation"] = Shown(cells["violation"], f"{cells['violation']:.1e}")
        rows.append([cells[column] for column in columns])
    return Table(columns, rows, "Runs", [f"solved_at: the first evaluation with {criterion}."])


def summary_table(records: Sequence[Record], criterion: Criterion, costs: Sequence[float]) -> Table:
    by_solver: dict[str, list[tuple[Record, float]]] = defaultdict(list)
    for record, cost in zip(records, costs, strict=True):
        by_solver[record.solver].append((record, cost))
    rows = [[solver, *_summary(runs, criterion.tol)] for solver, runs in by_solver.items()]
    notes = [f"Solved: an evaluation has {criterion}. Feasible: the final point is within that violation."]
    if len({frozenset((r.problem, r.seed) for r, _ in runs) for runs in by_solver.values()}) > 1:
        notes.append("The solvers ran different problems or seeds, so their counts are not comparable.")
    return Table(
        [
            "solver",
            "runs",
            "feasible",
            "solved",
            "median solved_at",
            "median evaluations",
            "failed",
            "skipped",
        ],
        rows,
        f"Summary of {counted(len({record.problem for record in records}), 'problem')}",
        notes + caveats(records),
    )


def _summary(runs: list[tuple[Record, float]], tol: float) -> list[Any]:
    solved = [cost for _, cost in runs if cost < inf]
    spent = [record.evaluations for record, _ in runs if record.status is not Status.SKIPPED]
    return [
        len(runs),
        sum((record.final(tol) or (inf, inf))[1] <= tol for record, _ in runs),
        len(solved),
        float(median(solved)) if solved else None,
        float(median(spent)) if spent else None,
        sum(record.status in FAILED for record, _ in runs),
        len(runs) - len(spent),
    ]


def costs_table(records: Sequence[Record], criterion: Criterion) -> Table:
    """A row for each problem and a column for each solver, as papers print them."""
    solvers = list(dict.fromkeys(record.solver for record in records))
    seeded = any(record.seed for record in records)
    rows: dict[tuple[Any, ...], dict[str, Shown]] = defaultdict(dict)
    for r, cost in zip(records, criterion.solved_at(records), strict=True):
        cell = _count(cost) or "fail"
        rows[(r.problem, *[r.seed] * seeded, r.n, r.me, r.mi)][r.solver] = Shown(cell, str(cell))
    not_run = Shown("not run", "not run")
    return Table(
        ["problem", *["seed"] * seeded, "n", "me", "mi", *solvers],
        [[*head, *(cells.get(solver, not_run) for solver in solvers)] for head, cells in rows.items()],
        "Evaluations to solve",
        [f"Solved: {criterion}.", *caveats(records)],
    )


def failure_notes(records: Sequence[Record], most: int = 10) -> list[str]:
    """A line for each distinct reason that runs failed, were skipped, or had evaluations fail."""
    groups: dict[tuple[str, Status, str], list[str]] = defaultdict(list)
    for r in records:
        cause = r.message.partition(FAILURE_WORDING)[2]
        if r.status in FAILED or r.status is Status.SKIPPED:
            groups[r.solver, r.status, r.message].append(r.problem)
        elif cause:
            groups[r.solver, Status.STOPPED, cause].append(r.problem)
    lines = [
        f"{solver}: {'failed evaluations' if status is Status.STOPPED else status} "
        f"on {shorten(', '.join(dict.fromkeys(problems)), 60)}: {message}"
        for (solver, status, message), problems in sorted(groups.items(), key=lambda g: g[0][1] not in FAILED)
    ]
    return lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most} more: see results.csv"]


def _count(cost: float) -> int | None:
    return int(cost) if cost < inf else None
