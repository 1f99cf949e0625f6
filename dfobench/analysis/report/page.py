"""Fill the report's template. Every name and message passes through its escaping."""

import hashlib
from base64 import b64encode
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dfobench.analysis.plots.drawing import Panel
from dfobench.analysis.plots.layout import MANY_CURVES
from dfobench.analysis.plots.look import Look
from dfobench.analysis.plots.solver_styles import Style, solver_styles
from dfobench.analysis.report import sketch
from dfobench.analysis.report.figures import report_drawings
from dfobench.analysis.report.problem_rows import ProblemRow, problem_rows
from dfobench.analysis.report.provenance import provenance_table
from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.find import lone_solver
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import cost_matrix
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.tables.failures import failures_table
from dfobench.analysis.tables.ranking import ranking_table
from dfobench.analysis.tables.summary import summary_table
from dfobench.analysis.tables.table import Table, cell_text
from dfobench.core.record import Record
from dfobench.core.version import __version__

_HERE = Path(__file__).parent


class SolverKey(NamedTuple):
    """A solver's name, and its line in the figures as SVG attributes."""

    name: str
    colour: str
    dashes: str


class Section(NamedTuple):
    """All that the page shows of the results under one set of features. `figures` are SVG, in base 64."""

    features: str
    caveats: list[Caveat]
    ranking: Table
    summary: Table
    figures: dict[str, str]
    solvers: list[SolverKey]
    problems: list[ProblemRow]
    failures: Table


def section(features: str, comparison: Comparison, criterion: Criterion, look: Look) -> Section:
    """Score the results under one set of features, once for all the tables and figures."""
    costs = comparison.costs(criterion)
    test = comparison.test(criterion)
    matrix = cost_matrix(costs)
    caveats = comparison.caveats(criterion, grid=matrix)
    panel = Panel(matrix, criterion.tau, f"Solved: {test}", features)
    drawings = report_drawings(comparison, criterion, panel, caveats, look)
    styles = solver_styles(matrix.solvers, look)
    return Section(
        features=features,
        caveats=caveats + lone_solver(matrix),
        ranking=ranking_table(matrix, test),
        summary=summary_table(comparison.records, costs, criterion.tol, test),
        figures={kind: _base64(drawing.render(["svg"])["svg"]) for kind, drawing in drawings.items()},
        solvers=[_solver_key(solver, style) for solver, style in styles.items()],
        problems=problem_rows(comparison.records, costs, matrix.solvers, criterion.tol),
        failures=failures_table(comparison.records),
    )


def page(sections: list[Section], records: list[Record]) -> str:
    """The report's HTML. `records` are the stored runs of all the sections."""
    environment = Environment(
        loader=FileSystemLoader(_HERE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = cell_text
    script = (_HERE / "report.js").read_text(encoding="utf-8")
    # The page's security policy lets only the script with this hash run.
    script_hash = hashlib.sha256(script.encode()).digest()
    return environment.get_template("report.html").render(
        sections=sections,
        provenance=provenance_table(records),
        version=__version__,
        frame=sketch,
        many_curves=MANY_CURVES,
        script=script,
        script_hash=_base64(script_hash),
    )


def _solver_key(solver: str, style: Style) -> SolverKey:
    if style["linestyle"] == "-":
        return SolverKey(solver, style["color"], "none")
    # Matplotlib measures dashes in line widths, and SVG in its own units.
    _offset, lengths = style["linestyle"]
    dashes = " ".join(f"{style['linewidth'] * length:g}" for length in lengths)
    return SolverKey(solver, style["color"], dashes)


def _base64(content: bytes) -> str:
    return b64encode(content).decode()
