"""Numbers as people type them, in a setting or in the cells of a CSV file."""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dfobench.core.errors import InputError, shorten

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_LOOKS_NUMERIC = re.compile(r"[+-]?[\d.,]*\d[\d.,]*(e[+-]?\d+)?")
# 1,234 and 1.234 are each a whole number in one country and a fraction in another.
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# The space or apostrophe in 1 234 and 1'234.
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u00a0\u202f\u2019](?=\d{3}(?!\d))")
_OTHER_MARK = {".": ",", ",": "."}


def checked_number(key: str, value: Any) -> float:
    """The value of the setting `key`, which must be a finite number of at least 0, or text for one."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{key} must be a number of at least 0, such as 1e-4 or 0.5; not {value!r}")
    return number


def checked_whole(key: str, value: Any, least: int, most: int) -> int:
    if not re.fullmatch(r"\d{1,12}", str(value).strip()) or not least <= int(value) <= most:
        raise InputError(f"{key} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def read_numbers(cells: Iterable[str], path: Path) -> dict[str, float]:
    """The value of each cell that is a number. The cells together decide what a comma and a point mean."""
    texts = {cell: _GROUPING_SPACE.sub("", cell.lower()) for cell in cells}
    numeric = {cell: text for cell, text in texts.items() if _LOOKS_NUMERIC.fullmatch(text)}
    decimal = _common_decimal_mark(numeric, path)
    grouping = _OTHER_MARK[decimal]
    well_grouped = re.compile(rf"[+-]?\d{{1,3}}(\{grouping}\d{{3}})+(\{decimal}\d*)?")

    numbers = {}
    for cell, text in numeric.items():
        if grouping in text and not well_grouped.fullmatch(text):
            continue
        plain = text.replace(grouping, "").replace(decimal, ".")
        if _PLAIN.fullmatch(plain):
            numbers[cell] = float(plain)
    return numbers


def _common_decimal_mark(texts: dict[str, str], path: Path) -> str:
    """The decimal mark of a file, from those of its cells that can be read in one way only."""
    doubtful = []
    marks = set()
    for cell, text in texts.items():
        if _COULD_BE_THOUSANDS.fullmatch(text):
            doubtful.append(cell)
        elif mark := _decimal_mark(text):
            marks.add(mark)
    if len(marks) > 1:
        raise InputError(f"{path} has both decimal points and decimal commas; use one of them")
    if marks:
        return marks.pop()
    if doubtful:
        raise InputError(
            f"{path}: {shorten(doubtful[0])!r} could be a whole number with a thousands separator, "
            "or have decimals. Save the file with no thousands separators, and with other than three decimals."
        )
    return "."


def _decimal_mark(text: str) -> str | None:
    """The last mark, unless it is repeated: then it groups thousands, and the decimal mark is the other."""
    marks = re.findall("[.,]", text)
    if not marks:
        return None
    last = marks[-1]
    return last if marks.count(last) == 1 else _OTHER_MARK[last]
