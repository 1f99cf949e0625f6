"""A table as aligned text, within the terminal's width. No number is ever cut or split."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from dfobench.analysis.tables.formats.fitting import Column, Part, Ruler, fit, number_long_headings
from dfobench.analysis.tables.table import Table, cell_text
from dfobench.analysis.tables.wrapping import terminal_cells, terminal_width, wrap, wrapped

ROOMY_GAP = 3
GAP = 2
TIGHT_GAP = 1
# A longer key takes a line of its own, if the numbers need the room.
LEAST_KEY = 8
SECTION_INDENT = 2

# The heading of each section, with its rows' numbers. A table with no sections has one with no heading.
Sections = dict[str, Sequence[int]]


def as_text(table: Table) -> str:
    """The title, the grid, the notes and the caveats."""
    lines = [wrapped(table.title)] if table.title else []
    lines += _grid_lines(table)
    lines += [wrapped(remark) for remark in table.remarks if remark]
    return "".join(line.rstrip() + "\n" for line in lines)


def _grid_lines(table: Table) -> list[str]:
    key_count = table.key_count
    columns = [
        Column(
            cell_text(heading), [cell_text(row[index]) for row in table.rows], is_numeric, index < key_count
        )
        for index, (heading, is_numeric) in enumerate(zip(table.headings, table.numeric, strict=True))
    ]
    sections: Sections = {"": range(len(table.rows))}
    whole = {
        column: max(terminal_cells(column.heading), column.widest_cell(terminal_cells)) for column in columns
    }
    for gap in (ROOMY_GAP, GAP):
        ruler = Ruler(terminal_width(), gap, terminal_cells)
        if ruler.span(list(whole.values())) <= ruler.room:
            return list(_Grid(whole, ruler, indent=0).lines(sections))

    indent = 0
    if shared := [column for column in columns if column.heading in table.sections]:
        sections = _sections(shared)
        columns = [column for column in columns if column not in shared]
        indent = SECTION_INDENT
    ruler = ruler._replace(room=ruler.room - indent)
    explanations = number_long_headings(columns, ruler)
    parts = fit(columns, ruler, LEAST_KEY)
    if any(map(_has_long_keys, parts)):
        tight = ruler._replace(gap=TIGHT_GAP)
        tight_parts = fit(columns, tight, LEAST_KEY)
        if not any(map(_has_long_keys, tight_parts)):
            ruler, parts = tight, tight_parts
    lines: list[str] = []
    for part in parts:
        if lines:
            lines.append("")
        lines += _Grid(_trimmed(part), ruler, indent).lines(sections)
    return lines + [wrapped(explanation) for explanation in explanations]


def _sections(shared: list[Column]) -> Sections:
    """The rows that agree in these columns go under a line such as "hs71, n = 4"."""
    rows_of = defaultdict(list)
    for row, values in enumerate(zip(*(column.cells for column in shared), strict=True)):
        rows_of[values].append(row)
    sections: Sections = {}
    for values, rows in rows_of.items():
        words = [
            f"{column.heading} = {value}" if column.is_numeric else value
            for column, value in zip(shared, values, strict=True)
            if value
        ]
        sections[", ".join(words) or f"no {shared[0].heading}"] = rows
    return sections


def _has_long_keys(part: Part) -> bool:
    return any(column.is_key and column.widest_cell(terminal_cells) > width for column, width in part.items())


def _trimmed(part: Part) -> Part:
    """A key that takes a line of its own needs no room in its column."""
    trimmed = dict(part)
    for column, width in part.items():
        if column.is_key and column.widest_cell(terminal_cells) > width:
            within = replace(column, cells=[cell for cell in column.cells if terminal_cells(cell) <= width])
            needed = max(terminal_cells(column.heading), within.widest_cell(terminal_cells))
            trimmed[column] = min(width, needed)
    return trimmed


class _Grid:
    """The lines of one part of a table."""

    def __init__(self, part: Part, ruler: Ruler, indent: int) -> None:
        self.columns = list(part)
        self.widths = [int(width) for width in part.values()]
        self.room = int(ruler.room)
        self.gap = " " * int(ruler.gap)
        self.indent = " " * indent

    def lines(self, sections: Sections) -> Iterator[str]:
        yield from self._heading_lines()
        yield self._rule()
        for heading, rows in sections.items():
            if heading:
                yield wrapped(heading)
            above: list[str] = []
            for row in rows:
                cells = [column.cells[row] for column in self.columns]
                yield from self._row_lines(cells, above)
                above = cells

    def _heading_lines(self) -> list[str]:
        """Each heading ends on the last line."""
        pairs = zip(self.columns, self.widths, strict=True)
        upwards = [wrap(column.heading, width, terminal_cells)[::-1] for column, width in pairs]
        return [self._line(texts) for texts in zip_longest(*upwards, fillvalue="")][::-1]

    def _rule(self) -> str:
        """It is broken once in each gap."""
        gap = " ".center(len(self.gap), "-") if len(self.gap) == ROOMY_GAP else self.gap
        return self.indent + gap.join("-" * width for width in self.widths)

    def _row_lines(self, row: list[str], above: list[str]) -> list[str]:
        """A key that is too long runs on, and the rest of its row follows below. Other text wraps in its column.

        Such a key is not repeated if the row `above` begins in the same way.
        """
        if all(terminal_cells(cell) <= width for cell, width in zip(row, self.widths, strict=True)):
            return [self._line(row)]
        lines = []
        cells = list(row)
        for index, column in enumerate(self.columns):
            if column.is_key and terminal_cells(cells[index]) > self.widths[index]:
                if row[: index + 1] != above[: index + 1]:
                    lines += self._run_on(cells[:index], cells[index])
                cells[: index + 1] = [""] * (index + 1)
        in_columns = [
            wrap(cell, width, terminal_cells) for cell, width in zip(cells, self.widths, strict=True)
        ]
        if any(cells):
            lines += [self._line(texts) for texts in zip_longest(*in_columns, fillvalue="")]
        return lines

    def _run_on(self, before: list[str], key: str) -> list[str]:
        """The cells before a long key, and the key from its own column to the terminal's edge."""
        start = self._line(before) + (self.gap if before else "")
        margin = terminal_cells(start)
        first, *others = wrap(key, len(self.indent) + self.room - margin, terminal_cells)
        return [start + first, *(" " * margin + other for other in others)]

    def _line(self, texts: Sequence[str]) -> str:
        """The first columns, or all, each filled to its width."""
        filled = []
        for text, column, width in zip(texts, self.columns, self.widths, strict=False):
            padding = " " * (width - terminal_cells(text))
            filled.append(padding + text if column.is_numeric else text + padding)
        return self.indent + self.gap.join(filled)
