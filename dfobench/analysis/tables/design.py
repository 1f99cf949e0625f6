"""A design as text: its variables, its f and its constraints."""

from typing import Any

from dfobench.analysis.scores.design import Design
from dfobench.analysis.tables.table import Shown, Table
from dfobench.core.errors import shorten

LONGEST_CONSTRAINT = 48


def design_text(design: Design) -> str:
    variables = [
        [name, Shown(value, f"{value:.10g}"), state]
        for name, value, state in zip(design.names, design.x, design.bound_states, strict=True)
    ]
    constraints = [
        [shorten(text, LONGEST_CONSTRAINT), Shown(value, f"{value:z.6g}"), state]
        for text, value, state in [*design.inequalities, *design.equalities]
    ]
    parts = [_table(["variable", "value", "state"], variables), f"f = {design.f:.10g}\n"]
    if constraints:
        parts.append(_table(["constraint", "g or h", "state"], constraints))
    return "\n".join(parts)


def _table(columns: list[str], rows: list[list[Any]]) -> str:
    """The last column is left out if it is empty."""
    width = len(columns) if any(row[-1] for row in rows) else len(columns) - 1
    return Table(columns[:width], [row[:width] for row in rows]).render("text")
