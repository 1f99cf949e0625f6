"""A table, apart from the format that it is written in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any, NamedTuple

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.core.printable import one_line

KEY_NAMES = frozenset({"problem", "features", "rank", "solver", "seed", "first", "second"})


class Shown(NamedTuple):
    """A number with the wording that a reader sees; CSV has the number."""

    value: Any
    text: str


@dataclass
class Table:
    """Cells are text, numbers, `Shown` or None. `groups` gives each column a heading above its own.

    `notes` say what the numbers are, and `caveats` why they may mislead.

    Two fields matter only if the table is too wide. `keys` is the number of leading columns that name a row,
    and so are repeated in each part. On a terminal, the columns named in `sections` then stand in a line above
    the rows that share their values.
    """

    columns: list[str]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    notes: list[str] = field(default_factory=list)
    groups: list[str] | None = None
    caveats: list[Caveat] = field(default_factory=list)
    keys: int | None = None
    sections: Sequence[str] = ("features",)

    @classmethod
    def from_dicts(
        cls, columns: list[str], rows: Sequence[Mapping[str, Any]], title: str = "", notes: Sequence[str] = ()
    ) -> "Table":
        """From rows that name their cells. A column that a row lacks is left empty."""
        cells = [[row.get(column) for column in columns] for row in rows]
        return cls(columns, cells, title, list(notes))

    def render(self, format: str) -> str:
        """The table as "text", "md", "csv" or "latex"."""
        from dfobench.analysis.tables.formats import FORMATS  # here, since the formats import this module

        return FORMATS[format](self)

    @property
    def remarks(self) -> list[str]:
        """All that stands under the table: the notes, and then the caveats."""
        return self.notes + [f"Note: {caveat}" for caveat in self.caveats]

    @property
    def headings(self) -> list[str]:
        """Each column's name after that of its group, for formats with one line of headings."""
        groups = self.groups or [""] * len(self.columns)
        return [" ".join(filter(None, parts)) for parts in zip(groups, self.columns, strict=True)]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it is free of text, and so is aligned to the right."""
        return [not self._has_text(column) for column in range(len(self.columns))]

    @property
    def key_count(self) -> int:
        """Without `keys`, the first column and those after it that go by the name of a key."""
        if self.keys is not None:
            return self.keys
        return 1 + len(list(takewhile(KEY_NAMES.__contains__, self.columns[1:])))

    def _has_text(self, column: int) -> bool:
        cells = (row[column] for row in self.rows)
        return any(isinstance(cell, str) and cell != "" for cell in cells)


def cell_text(cell: Any) -> str:
    """What a reader sees of a cell: one line, with no control characters."""
    if cell is None:
        return ""
    if isinstance(cell, Shown):
        return cell.text
    if isinstance(cell, float):
        return f"{cell:.7g}"
    text = str(cell)
    return text if text.isprintable() else one_line(text)
