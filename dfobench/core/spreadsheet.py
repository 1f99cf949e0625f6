"""The rows and numbers of a CSV file, as spreadsheets save one."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from dfobench.core.errors import InputError, shorten
from dfobench.core.textfile import decode, read_bytes

MOST_CSV_BYTES = 64 * 2**20
MOST_COLUMNS = 1000
MOST_HEAD_LINES = 60  # in which the header is looked for
_DELIMITERS = ",;\t|"
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_rows(
    path: Path, key_headings: Iterable[str], notice: Callable[[str], None]
) -> tuple[Row, list[Row]]:
    """The header and the rows below it that are not blank.

    The header is the first row with one of these headings, or else the first that is as wide as any.
    """
    raw = read_bytes(path, MOST_CSV_BYTES)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook. Save the sheet as CSV.")
    try:
        text = decode(raw, path)
    except InputError:
        text = decode(raw.decode("cp1252", errors="replace").encode(), path)
        notice(f"{path} is not Unicode, and is read as Windows-1252. If names look wrong, save it as UTF-8.")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Give a CSV file, or a folder of runs.")
    top = "\n".join(text.split("\n", MOST_HEAD_LINES)[:MOST_HEAD_LINES])
    line, delimiter = _find_header(top, set(key_headings), path)
    header, *rows = (row for row in _parse(text, delimiter, path, strict=True) if row.line >= line)
    if len(header.cells) > MOST_COLUMNS:
        raise InputError(f"{path} has {len(header.cells)} columns; the limit is {MOST_COLUMNS}")
    return header, [row for row in rows if row.cells != header.cells]


def _find_header(text: str, keys: set[str], path: Path) -> tuple[int, str]:
    readings = {delimiter: _parse(text, delimiter, path, strict=False) for delimiter in _DELIMITERS}
    keyed = [
        (-_filled(row), row.line, delimiter)
        for delimiter, rows in readings.items()
        for row in rows
        if _filled(row) > 1 and keys & {cell.lower() for cell in row.cells}
    ]
    if keyed:
        return min(keyed)[1:]
    delimiter = max(readings, key=lambda d: (sum(len(row.cells) > 1 for row in readings[d]), d != ","))
    widest = max((_filled(row) for row in readings[delimiter]), default=0)
    if widest < 2:
        raise InputError(f"{path} has no header with a column of problems and one of costs")
    # A table's top left cell is often empty.
    return next(
        row.line for row in readings[delimiter] if _filled(row) + (not row.cells[0]) >= widest
    ), delimiter


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _parse(text: str, delimiter: str, path: Path, strict: bool) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]) and not cells[0].startswith("# "):
                rows.append(Row(reader.line_num, cells))
    except csv.Error as error:
        if strict:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Is a quote left open?") from None
    return rows


def read_numbers(cells: Iterable[str], path: Path) -> dict[str, float]:
    """The value of each cell that is a number. The cells together decide what a comma and a point mean."""
    texts = {
        cell: re.sub(r"(?<=\d)[ '\u00a0\u202f\u2019](?=\d{3}(?!\d))", "", cell.lower()) for cell in cells
    }
    texts = {
        cell: text for cell, text in texts.items() if re.fullmatch(r"[+-]?[\d.,]*\d[\d.,]*(e[+-]?\d+)?", text)
    }
    doubtful = {
        cell: form[1] for cell, text in texts.items() if (form := _COULD_BE_THOUSANDS.fullmatch(text))
    }
    marks = {_decimal_mark(text) for cell, text in texts.items() if cell not in doubtful} - {""}
    if len(marks) > 1:
        raise InputError(f"{path} has both decimal points and decimal commas; use one of them")
    if doubtful and not marks:
        example = next(iter(doubtful))
        raise InputError(
            f"{path}: {shorten(example)!r} could be a whole number with a thousands separator, or have decimals. "
            "Save the file with no thousands separators, and with other than three decimals."
        )
    decimal = marks.pop() if marks else "."
    grouping = "," if decimal == "." else "."
    well_grouped = re.compile(rf"[+-]?\d{{1,3}}(\{grouping}\d{{3}})+(\{decimal}\d*)?")
    plain = {
        cell: text.replace(grouping, "").replace(",", ".")
        for cell, text in texts.items()
        if grouping not in text or well_grouped.fullmatch(text)
    }
    return {cell: float(text) for cell, text in plain.items() if _PLAIN.fullmatch(text)}


def _decimal_mark(text: str) -> str:
    """The last mark, unless it is repeated: then it groups thousands, and the decimal mark is the other."""
    marks = re.findall("[.,]", text)
    if not marks:
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]
