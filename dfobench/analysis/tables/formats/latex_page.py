"""Choose how a table is set so that it fits the page of an article. All lengths are in points."""

from functools import partial
from typing import NamedTuple

from dfobench.analysis.tables.formats.fitting import (
    LEAST_TEXT,
    Column,
    Part,
    Ruler,
    fit,
    number_long_headings,
)
from dfobench.analysis.tables.formats.latex_widths import set_width
from dfobench.analysis.tables.table import Table, cell_text

# The text of an article at 10 points. At 11 and 12 it is wider, and at least 541 high.
TEXT_WIDTH = 345
TEXT_HEIGHT = 541
# A table with fewer rows is not worth a page of its own, sideways.
LEAST_ROWS_SIDEWAYS = 13


class Setting(NamedTuple):
    """`size` is that of the type, and `padding` is on each side of a cell."""

    size: int
    padding: int
    is_sideways: bool = False

    @property
    def ruler(self) -> Ruler:
        room = TEXT_HEIGHT if self.is_sideways else TEXT_WIDTH
        return Ruler(room, 2 * self.padding, partial(set_width, size=self.size))

    @property
    def leading(self) -> float:
        return round(1.2 * self.size, 1)


ROOMY = (Setting(9, 6), Setting(9, 4))
COMPACT = Setting(8, 3)
SMALLEST = Setting(7, 3)
SIDEWAYS = (Setting(8, 5, is_sideways=True), Setting(8, 3, is_sideways=True))


class Layout(NamedTuple):
    """`explanations` say what any numbered headings stand for."""

    setting: Setting
    parts: list[Part]
    explanations: list[str]


def choose_layout(table: Table) -> Layout:
    """The largest type in which the table is whole: upright, or else sideways. Failing that, it is cut into parts."""
    columns = _columns(table)
    explanations = number_long_headings(columns, COMPACT.ruler)
    settings = [*ROOMY, COMPACT, SMALLEST]
    if len(table.rows) >= LEAST_ROWS_SIDEWAYS:
        settings += SIDEWAYS
    for setting in settings:
        parts = _parts(columns, setting)
        # Smaller type reads better than cells of several lines.
        if len(parts) == 1 and not (setting in ROOMY and _wraps_cells(parts[0], setting)):
            return Layout(setting, parts, explanations)
    return Layout(COMPACT, _parts(columns, COMPACT), explanations)


def _columns(table: Table) -> list[Column]:
    groups = table.groups or [""] * len(table.columns)
    key_count = table.key_count
    columns = []
    for index, (heading, is_numeric) in enumerate(zip(table.columns, table.numeric, strict=True)):
        cells = [_signed_text(row[index]) for row in table.rows]
        is_key = index < key_count or heading == "features"  # which a table of runs has at its end
        columns.append(Column(cell_text(heading), cells, is_numeric, is_key, cell_text(groups[index])))
    return columns


def _signed_text(cell: object) -> str:
    """In a number, a dash is a minus sign."""
    return cell_text(cell) if isinstance(cell, str) else cell_text(cell).replace("-", "\N{MINUS SIGN}")


def _parts(columns: list[Column], setting: Setting) -> list[Part]:
    ruler = setting.ruler
    return fit(columns, ruler, least_key=ruler.digits(LEAST_TEXT))


def _wraps_cells(part: Part, setting: Setting) -> bool:
    return any(column.widest_cell(setting.ruler.measure) > width for column, width in part.items())
