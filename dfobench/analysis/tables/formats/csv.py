"""A table as CSV."""

from dfobench.analysis.tables.table import Shown, Table
from dfobench.files.csv_text import csv_line


def as_csv(table: Table) -> str:
    """The headings and the rows, with every digit of each number. The title, notes and caveats are left out."""
    lines = []
    for row in (table.headings, *table.rows):
        lines.append(csv_line(cell.value if isinstance(cell, Shown) else cell for cell in row))
    return "".join(lines)
