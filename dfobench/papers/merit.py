"""Figures 1 and 2 of Gratton and Vicente (2013)."""

from dfobench.core.problem import Array
from dfobench.core.record import Record
from dfobench.papers.config import Paper
from dfobench.papers.outputs import Outputs
from dfobench.papers.progress_figures import percent_gap, progress_figure
from dfobench.papers.runs import Columns

STARTS = ("feasible", "infeasible")
FAMILIES = {1: "hypersphere", 2: "crescent"}


def build(paper: Paper, columns: Columns) -> Outputs:
    outputs, gaps = Outputs(), measures(paper, columns)
    curves = {f"|D| = {name}": column for name, column in columns.items()}
    for number, family in FAMILIES.items():
        panels = [(f"{family}-50-{start}", curves) for start in STARTS]
        caption = f"Figure {number}. The {family}, n = 50, from the feasible and the infeasible start."
        outputs.figures[f"figure{number}"] = progress_figure(panels, _iterates, "f at the iterates"), caption
        each = ", ".join(f"{gaps[f'{family} {name} gap']:.2f}% with {name} directions" for name in columns)
        outputs.findings.append(
            f"The {family}, worse start: the best feasible f is above the optimum by {each}."
        )
    return outputs


def _iterates(record: Record) -> Array:
    assert record.iterates is not None
    return record.iterates[:, :2]


def measures(paper: Paper, columns: Columns) -> dict[str, float]:
    return {
        f"{family} {name} gap": max(percent_gap(column.of(f"{family}-50-{start}")) for start in STARTS)
        for family in FAMILIES.values()
        for name, column in columns.items()
    }
