"""How a name is written in a CSV file so that it stays a name, in a spreadsheet and when it is read back."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from dfobench.core.printable import escape_controls

COMMENT_START = "# "
_TOTALS = {"total", "sum", "mean", "average", "median"}
# A spreadsheet would run text that starts like a formula, and `read_rows` strips the spaces around a cell.
# Apostrophes that the text already has are passed over, so that exactly one can be taken off again.
_NEEDS_APOSTROPHE = re.compile(r"'*(\s*[=+\-@]|\s)")
_NEEDS_CLOSING = re.compile(r"\s'*\Z")


def csv_line(cells: Iterable[Any]) -> str:
    """A row of text, numbers and None, with every digit of each number."""
    values = [escaped(escape_controls(cell)) if isinstance(cell, str) else cell for cell in cells]
    is_quoted = bool(values) and isinstance(values[0], str) and needs_quotes(values[0])
    line = io.StringIO()
    writer = csv.writer(
        line, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if is_quoted else csv.QUOTE_MINIMAL
    )
    writer.writerow(values)
    return line.getvalue()


def escaped(text: str) -> str:
    """With an apostrophe before what looks like a formula, and outside a space at either end."""
    if _NEEDS_APOSTROPHE.match(text):
        text = "'" + text
    if _NEEDS_CLOSING.search(text):
        text += "'"
    return text


def unescaped(cell: str) -> str:
    """The inverse of `escaped`."""
    if _NEEDS_CLOSING.search(cell):
        cell = cell.removesuffix("'")
    if _NEEDS_APOSTROPHE.match(cell):
        cell = cell.removeprefix("'")
    return cell


def is_total(cell: str) -> bool:
    return cell.lower().rstrip(":") in _TOTALS


def needs_quotes(first_cell: str) -> bool:
    """Whether a row that begins with this, and no quotes, would be left out as a comment or a total."""
    return first_cell.startswith(COMMENT_START) or is_total(first_cell)
