"""How wide text is in Computer Modern, LaTeX's default font. The other usual fonts are no wider."""

import unicodedata
from functools import cache, lru_cache

from dfobench.analysis.tables.formats.latex_text import latex_text
from dfobench.core.printable import code_point

# At 10 points, in points, rounded up. Any other ASCII character is at most 7.8 wide.
_CHARACTERS_OF_WIDTH = {
    2.8: "il!',.:;[]",
    3.1: "fj|",
    3.4: " -",
    4.0: "()rstI",
    4.5: "cez",
    5.0: "0123456789ag$*/?^`~",
    5.3: 'koqvxyJ"\\{}',
    5.6: "bdhnpuS",
    6.6: "FLZ",
    7.3: "BCEPTw",
    8.4: "#%mG",
    9.2: "M",
    10.3: "W",
}
_WIDTHS = {character: width for width, characters in _CHARACTERS_OF_WIDTH.items() for character in characters}
_USUAL_WIDTH = 7.8
_WIDEST_SYMBOL = 10.3
# Each size of type has letters of its own: the width of its digits, as a share of those at 10 points.
_SCALES = {7: 0.80, 8: 0.85, 9: 0.925, 10: 1.0}
# For kerning, and for letters that shrink less than the digits do.
_SLACK = 1.015


def set_width(text: str, size: int) -> float:
    """In points, at this size of type."""
    return _SLACK * _SCALES[size] * _width_at_ten_points(text)


@lru_cache(maxsize=2**16)  # a cell is measured for each setting that is tried
def _width_at_ten_points(text: str) -> float:
    return sum(map(_character_width, text))


@cache
def _character_width(character: str) -> float:
    if character.isascii():
        return _WIDTHS.get(character, _USUAL_WIDTH)
    if character == "\N{MINUS SIGN}":
        return _USUAL_WIDTH
    if code_points := latex_text(character).count("U+"):
        return code_points * sum(map(_character_width, code_point(character)))
    parts = [part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part)]
    widths = [_character_width(part) if part.isascii() else _WIDEST_SYMBOL for part in parts]
    return max(_USUAL_WIDTH, sum(widths))
