"""`report`: the results as one HTML page."""

from pathlib import Path

from dfobench.analysis.plots.look import Look
from dfobench.analysis.report.page import page, section
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.criterion import Criterion
from dfobench.files.writing import check_replaceable, write_file
from dfobench.workflows.results import Notice, read_results
from dfobench.workflows.scoring import Scoring
from dfobench.workflows.selection import Selection


def report(selection: Selection, scoring: Scoring, notice: Notice, *, out: Path | None) -> Path:
    """Write the report, by default beside the runs. Returns its path."""
    results = read_results(selection, notice)
    path = out or selection.output_folder() / "report.html"
    selection.check_output(path)
    html = report_html(results.comparison, scoring.criterion(results), Look(labels=results.labels))
    if out is None:
        check_replaceable({path: html})
    return write_file(path, html)


def report_html(comparison: Comparison, criterion: Criterion, look: Look) -> str:
    """The page, with a section for each set of features."""
    sections = []
    for features, group in comparison.by_features().items():
        sections.append(section(features, group, criterion, look))
    return page(sections, comparison.records)
