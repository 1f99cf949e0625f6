"""Figure 11 of Audet and Dennis (2007), as a table, and whether what they say of it holds in our runs."""

from collections.abc import Mapping
from statistics import fmean

from dfobench.analysis.tables.table import Table
from dfobench.core.record import Record
from dfobench.papers.outputs import grouped, shown
from dfobench.papers.progress_figures import first_feasible, mean_best
from dfobench.papers.runs import Column, size_notes

PROBLEMS = {"feasible": "styrene", "infeasible": "styrene-infeasible"}
HEADINGS = ["first nf", "nf", "mean f", "best f", "worst f"]


def styrene_table(columns: Mapping[str, Column]) -> Table:
    """`columns` are by method. The paper has the curves only, so nothing published stands beside ours."""
    rows = [
        [method, *(cell for problem in PROBLEMS.values() for cell in _cells(column.of(problem)))]
        for method, column in columns.items()
    ]
    parts = [("", ["method"]), *((f"{start} start", HEADINGS) for start in PROBLEMS)]
    notes = [
        "Ours only: the paper prints no numbers. first nf is the first feasible evaluation and nf the run's length, "
        "as means over the seeds. f is the best feasible value of a run. GPS is the same for every seed.",
        *size_notes(columns.values()),
    ]
    return grouped(parts, rows, "The runs of Figure 11", notes)


def styrene_finding(columns: Mapping[str, Column], start: str) -> str:
    """The paper has LTMADS ahead of GPS from both starts."""
    problem = PROBLEMS[start]
    gps = {method: mean_best(column.of(problem)) for method, column in columns.items() if "GPS" in method}
    ltmads = [column.of(problem) for method, column in columns.items() if method not in gps]
    worst_mean = max(mean_best(records) for records in ltmads)
    not_beaten = [method for method, f in gps.items() if f <= worst_mean]
    verdict = (
        f"unlike the paper's, not every LTMADS ends below {' and '.join(not_beaten)}"
        if not_beaten
        else "as published, each LTMADS ends below both GPS"
    )
    runs = [record for records in ltmads for record in records]
    ahead = sum(mean_best([record]) < min(gps.values()) for record in runs)
    return (
        f"Figure 11, {start} start: {verdict}, in the mean over the seeds. "
        f"{ahead} of the {len(runs)} runs of LTMADS end below the better GPS."
    )


def _cells(records: list[Record]) -> list[object]:
    best_values = [mean_best([record]) for record in records]
    return [
        shown(fmean(first_feasible(record)[0] for record in records), ".0f"),
        shown(fmean(record.evaluations for record in records), ".0f"),
        *(shown(f, ".3e") for f in (fmean(best_values), min(best_values), max(best_values))),
    ]
