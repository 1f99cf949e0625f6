"""Share the width of a terminal or a page among a table's columns, in several parts if one cannot hold them."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from dfobench.analysis.tables.wrapping import Measure, wrap

# In digits' widths: the least that a column of text is given, and the most that a heading's word can ask for.
LEAST_TEXT = 16
LONGEST_WORD = 16
MOST_HEADING_LINES = 3


class Ruler(NamedTuple):
    """The room for a row, the gap between its columns, and the measure of text."""

    room: float
    gap: float
    measure: Measure

    def span(self, widths: list[float]) -> float:
        return sum(widths) + self.gap * (len(widths) - 1)

    def digits(self, count: int) -> float:
        return self.measure("0" * count)


@dataclass(eq=False)
class Column:
    """The `cells` are as the reader sees them. A key names its row, and so is in every part of the table."""

    heading: str
    cells: list[str]
    is_numeric: bool
    is_key: bool = False
    group: str = ""

    def widest_cell(self, measure: Measure) -> float:
        return max(map(measure, set(self.cells)), default=0)


# The columns of one part of a table, each with its width.
Part = dict[Column, float]


def fit(columns: list[Column], ruler: Ruler, least_key: float) -> list[Part]:
    """Headings wrap first, then text, and keys down to `least_key`. A number is never given less than it needs."""
    least = {column: _least_width(column, ruler, least_key) for column in columns}
    if ruler.span(list(least.values())) <= ruler.room:
        return [_widened(least, ruler)]

    keys = [column for column in columns if column.is_key]
    text_keys = [column for column in keys if not column.is_numeric]
    for key in text_keys:
        least[key] = _least_width(key, ruler, ruler.room / 3 / len(text_keys))
    parts = _cut(columns, least, ruler)
    # Narrower parts, while they are no more, leave no last one with a column or two.
    room = ruler.room
    while len(parts) > 1 and room > ruler.room / 2:
        room *= 0.95
        narrower = _cut(columns, least, ruler._replace(room=room))
        if len(narrower) > len(parts) or any(column.group for column in columns):
            break
        parts = narrower
    return [_widened({column: least[column] for column in part}, ruler) for part in parts]


def number_long_headings(columns: list[Column], ruler: Ruler) -> list[str]:
    """Put a number in the place of each heading that would take many lines. Returns a line to explain each."""
    explanations: list[str] = []
    for column in columns:
        if len(wrap(column.heading, ruler.digits(LONGEST_WORD), ruler.measure)) > MOST_HEADING_LINES:
            number = f"({len(explanations) + 1})"
            explanations.append(f"{number} {column.heading}")
            column.heading = number
    return explanations


def _least_width(column: Column, ruler: Ruler, least_key: float) -> float:
    body = column.widest_cell(ruler.measure)
    if not column.is_numeric:
        body = min(body, least_key if column.is_key else ruler.digits(LEAST_TEXT))
    longest_word = max(map(ruler.measure, column.heading.split()), default=0)
    return max(body, min(longest_word, ruler.digits(LONGEST_WORD)))


def _cut(columns: list[Column], widths: Part, ruler: Ruler) -> list[list[Column]]:
    keys = [column for column in columns if column.is_key]

    def fits(part: list[Column]) -> bool:
        return ruler.span([widths[column] for column in part]) <= ruler.room

    parts = [list(keys)]
    for family in _families([column for column in columns if not column.is_key]):
        bundles = [family] if fits(keys + family) else [[column] for column in family]
        for bundle in bundles:
            if parts[-1] != keys and not fits(parts[-1] + bundle):
                parts.append(list(keys))
            parts[-1] += bundle
    return parts


def _families(columns: list[Column]) -> list[list[Column]]:
    """What is best kept together: the columns of "dfl published", "dfl ours" and any after them with no group."""
    families: list[list[Column]] = []
    last_name = None
    for name, members in groupby(columns, lambda column: column.group.partition(" ")[0]):
        if name:
            families.append(list(members))
        elif last_name:
            families[-1] += members
        else:
            families += [[column] for column in members]
        last_name = name
    return families


def _widened(part: Part, ruler: Ruler) -> Part:
    """The room that is left goes to keys that lack little, then to all cells evenly, and then to the headings."""
    spare = ruler.room - ruler.span(list(part.values()))
    for key in (column for column in part if column.is_key):
        more = key.widest_cell(ruler.measure) - part[key]
        if 0 < more <= min(spare, ruler.digits(LEAST_TEXT)):
            part[key] += more
            spare -= more

    lacking = {column: column.widest_cell(ruler.measure) - width for column, width in part.items()}
    narrow = sorted((column for column in part if lacking[column] > 0), key=lacking.__getitem__)
    for served, column in enumerate(narrow):
        more = max(0.0, min(lacking[column], spare // (len(narrow) - served)))
        part[column] += more
        spare -= more

    lacking = {column: max(0.0, ruler.measure(column.heading) - width) for column, width in part.items()}
    if sum(lacking.values()) <= spare:
        return {column: width + lacking[column] for column, width in part.items()}
    return part
