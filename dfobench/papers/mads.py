"""Table 1 and Figures 6 to 11 of Audet and Dennis (2007)."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.tables.table import Table
from dfobench.papers.config import Paper, published
from dfobench.papers.mads_styrene import PROBLEMS, styrene_finding, styrene_table
from dfobench.papers.outputs import MARK, Outputs, grouped, mark_unless, printed, shown
from dfobench.papers.progress_figures import (
    feasible_progress,
    first_feasible,
    mean_best,
    percent_gap,
    progress_figure,
    short_run_measures,
)
from dfobench.papers.runs import Column, Columns, size_notes

SIZES = (5, 10, 20, 50)
FAMILIES = ("hypersphere", "crescent")
STARTS = ("feasible", "infeasible")
GPS = ("GPS-EB", "GPS-filter")
LTMADS = ("LTMADS-EB", "LTMADS-PB 1", "LTMADS-PB 2")
METHODS = GPS + LTMADS
# The figures that have a panel for each size: their number, and their family and start.
SIZE_FIGURES = {
    6: ("hypersphere", "feasible"),
    7: ("hypersphere", "infeasible"),
    9: ("crescent", "feasible"),
    10: ("crescent", "infeasible"),
}
# Table 1 has the extreme barrier and the progressive one, whose two variants it pools.
BARRIERS = {"eb": ("LTMADS-EB",), "pb": ("LTMADS-PB 1", "LTMADS-PB 2")}
# Its first feasible points come from short runs with more seeds, in these two experiments.
FEASIBILITY = {5: "small", 10: "small", 20: "large", 50: "large"}
TABLE_EXPERIMENTS = ("ltmads", "feasibility-small", "feasibility-large")
HEADINGS = ["first nf", "first f", "best f"]
TITLE = "Best feasible f"


class Means(NamedTuple):
    """One barrier's part of a row of Table 1, as means over its runs. The published CSV has these names."""

    first_feasible_nf: float
    first_feasible_f: float
    best_f: float


def build(paper: Paper, columns: Columns) -> Outputs:
    """Table 1, the figures, and a sentence on each family of problems, on the table and on Figures 8 and 11."""
    findings = [_family_finding(columns, family) for family in FAMILIES]
    findings.append(
        "Table 1: PB becomes feasible later than EB and at a lower f, as published, for "
        f"{_sizes_with_pb_later_and_lower(columns)} of the {len(SIZES)} sizes."
    )
    findings.append(
        f"Figure 8: a first barrier of 10000 changes {_runs_changed(columns, 10000)} of the runs with 100000 "
        f"(published: none), and one of 1000 changes {_runs_changed(columns, 1000)}."
    )
    outputs = Outputs(findings, {"table1": _table_1(columns)})
    if styrene := _styrene_columns(columns):
        outputs.findings += [styrene_finding(styrene, start) for start in STARTS]
        outputs.tables["styrene"] = styrene_table(styrene)
    for number, (figure, caption) in sorted(_figures(columns).items()):
        outputs.figures[f"figure{number}"] = figure, f"Figure {number}. {caption}"
    return outputs


def measures(paper: Paper, columns: Columns) -> Iterator[tuple[str, float]]:
    """The numbers that the claims in the paper's file name, the cheapest first."""
    yield from _first_feasible_measures(columns, "small")
    yield from short_run_measures(paper, columns)
    for h0_max in (1000, 10000):
        yield f"runs changed by h0_max = {h0_max}", _runs_changed(columns, h0_max)
    yield from _first_feasible_measures(columns, "large")
    yield "sizes with PB later and lower", _sizes_with_pb_later_and_lower(columns)
    for family in FAMILIES:
        yield f"{family} GPS least gap", _least_gps_gap(columns, family)
        for method in LTMADS:
            yield f"{family} {method} gap", _worst_gap(columns, family, method)
    for n in SIZES:
        for barrier in BARRIERS:
            yield f"n = {n} {barrier} best f", _our_means(columns, n, barrier).best_f


def _first_feasible_measures(columns: Columns, experiment: str) -> Iterator[tuple[str, float]]:
    for n in SIZES:
        if FEASIBILITY[n] == experiment:
            for barrier in BARRIERS:
                mean_nf, mean_f = _mean_first_feasible(columns, n, barrier)
                yield f"n = {n} {barrier} first nf", mean_nf
                yield f"n = {n} {barrier} first f", mean_f


def _runs_changed(columns: Columns, h0_max: int) -> int:
    """How many runs of Figure 8 go otherwise with this first barrier than with the widest."""
    changed = 0
    for secondary in (1, 2):
        widest = {record.seed: record for record in columns[f"{secondary} h0_max = 100000"].records}
        for record in columns[f"{secondary} h0_max = {h0_max}"].records:
            if not np.array_equal(feasible_progress(record), feasible_progress(widest[record.seed])):
                changed += 1
    return changed


def _gaps(columns: Columns, family: str, method: str) -> list[float]:
    """The method's gap in percent on each problem of the family."""
    problems = [f"{family}-{n}-{start}" for n in SIZES for start in STARTS]
    return [percent_gap(columns[method].of(problem)) for problem in problems]


def _worst_gap(columns: Columns, family: str, method: str) -> float:
    return max(_gaps(columns, family, method))


def _least_gps_gap(columns: Columns, family: str) -> float:
    return min(gap for method in GPS for gap in _gaps(columns, family, method))


def _family_finding(columns: Columns, family: str) -> str:
    worst_gaps = ", ".join(f"{_worst_gap(columns, family, method):.2f}% for {method}" for method in LTMADS)
    return (
        f"{family.capitalize()}: the mean final f is above the optimum by at most {worst_gaps}; "
        f"for GPS, by at least {_least_gps_gap(columns, family):.0f}%."
    )


def _mean_first_feasible(columns: Columns, n: int, barrier: str) -> tuple[float, float]:
    records = columns[f"{FEASIBILITY[n]} {barrier}"].of(f"crescent-{n}-infeasible")
    first_points = [first_feasible(record) for record in records]
    mean_nf, mean_f = np.mean(first_points, axis=0).tolist()
    return mean_nf, mean_f


def _our_means(columns: Columns, n: int, barrier: str) -> Means:
    mean_nf, mean_f = _mean_first_feasible(columns, n, barrier)
    problem = f"crescent-{n}-infeasible"
    records = [record for method in BARRIERS[barrier] for record in columns[method].of(problem)]
    return Means(mean_nf, mean_f, mean_best(records))


def _sizes_with_pb_later_and_lower(columns: Columns) -> int:
    """The point of Table 1: the progressive barrier becomes feasible later, but at a better point."""
    count = 0
    for n in SIZES:
        extreme_nf, extreme_f = _mean_first_feasible(columns, n, "eb")
        progressive_nf, progressive_f = _mean_first_feasible(columns, n, "pb")
        if progressive_nf > extreme_nf and progressive_f < extreme_f:
            count += 1
    return count


def _table_1(columns: Columns) -> Table:
    rows = []
    for row in published("mads-table1"):
        n = int(row["n"])
        cells: list[Any] = [n]
        for barrier in BARRIERS:
            texts = [row[f"{barrier}_{entry}"] for entry in Means._fields]
            theirs = Means._make(float(text) for text in texts)
            ours = _our_means(columns, n, barrier)
            cells += [printed(text) for text in texts]
            cells += [
                shown(ours.first_feasible_nf, ".1f"),
                shown(ours.first_feasible_f, ".1f"),
                shown(ours.best_f, ".3f"),
                mark_unless(_is_near(ours, theirs)),
            ]
        rows.append(cells)
    parts = [("", ["n"])]
    for barrier in BARRIERS:
        parts.append((f"{barrier.upper()} published", HEADINGS))
        parts.append((f"{barrier.upper()} ours", [*HEADINGS, "differs"]))
    seeds = len(columns["small eb"].of("crescent-5-infeasible"))
    notes = [
        f"Means over the seeds; for our first feasible points, {seeds} seeds. EB has first_phase=growing, "
        "which is inferred.",
        f"{MARK} The first feasible point differs by more than 25%, or the best f by 1%.",
        *size_notes(column for column in columns.values() if column.experiment in TABLE_EXPERIMENTS),
    ]
    return grouped(parts, rows, "Table 1. LTMADS on the crescent, from the infeasible start", notes)


def _is_near(ours: Means, theirs: Means) -> bool:
    """LTMADS is random and the paper's seeds are unknown, so the means can only be close."""
    return (
        abs(ours.first_feasible_nf / theirs.first_feasible_nf - 1) <= 0.25
        and abs(ours.first_feasible_f / theirs.first_feasible_f - 1) <= 0.25
        and abs(ours.best_f / theirs.best_f - 1) <= 0.01
    )


def _figures(columns: Columns) -> dict[int, tuple[Figure, str]]:
    """Each figure and its caption, by its number. Figure 11 needs the program STYRENE."""
    figures = {}
    curves = {method: columns[method] for method in METHODS}
    for number, (family, start) in SIZE_FIGURES.items():
        panels = [(f"{family}-{n}-{start}", curves) for n in SIZES]
        figure = progress_figure(panels, feasible_progress, TITLE)
        figures[number] = figure, f"{family}-n-{start}, n = 5 to 50."
    caption = "The first barrier, with one (left) and two (right) secondary directions."
    figures[8] = _first_barrier_figure(columns), caption
    if styrene := _styrene_columns(columns):
        panels = [(problem, styrene) for problem in PROBLEMS.values()]
        figure = progress_figure(panels, feasible_progress, styrene[METHODS[0]].heading(TITLE))
        figures[11] = figure, "STYRENE, from both starts."
    return figures


def _first_barrier_figure(columns: Columns) -> Figure:
    """Its columns are named as "2 h0_max = 100": the number of secondary directions, then the barrier."""
    panels = []
    for secondary in (1, 2):
        curves = {
            name.removeprefix(f"{secondary} "): column
            for name, column in columns.items()
            if name.startswith(f"{secondary} h0_max")
        }
        panels.append(("hypersphere-50-feasible", curves))
    figure = progress_figure(panels, feasible_progress, TITLE)
    for axes, method in zip(figure.axes, BARRIERS["pb"], strict=True):
        axes.title.set_text(f"{method} on {axes.get_title()}")
    return figure


def _styrene_columns(columns: Columns) -> dict[str, Column]:
    """By method; none if the program STYRENE was not given."""
    styrene = {method: columns[f"styrene {method}"] for method in METHODS}
    return {} if styrene[METHODS[0]].absent else styrene
