"""Measure a figure's text and break it into lines, without drawing it. All lengths are in points."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import pairwise

import matplotlib
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from dfobench.analysis.plots.style import drawable
from dfobench.analysis.tables.wrapping import wrap

# From one line to the next, as a multiple of the type's size.
LEADING = 1.25
# Drawn text can be a little wider than its outlines, by hinting.
_HINTING = 1.06
_SIGNS = {"<=": "\N{LESS-THAN OR EQUAL TO}", ">=": "\N{GREATER-THAN OR EQUAL TO}"}
# Set upright: each further font takes a quarter of a second to embed in a PDF.
_SYMBOLS = {"f_ref": "f_{ref}", "f_L": "f_L", "f_0": "f_0", "10^-d": "10^{-d}"}
_SYMBOL = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, _SYMBOLS))})(?!\w)")


def text_width(text: str, size: float) -> float:
    font = findfont(FontProperties(family=matplotlib.rcParams["font.family"]))
    return _HINTING * size * sum(_advance(font, character) for character in text)


@cache
def _advance(font_file: str, character: str) -> float:
    """How far the character moves the pen, as a multiple of the type's size."""
    font = get_font(font_file)
    if not font.get_char_index(ord(character)):
        return 1.0  # another of the user's fonts has it
    font.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
    return font.load_char(ord(character)).linearHoriAdvance / 2**16 / text_to_path.FONT_SCALE


def plain_block(text: str, width: float, size: float) -> str:
    """A user's text in lines of at most this width, as Matplotlib shows it unchanged: $ would start mathematics."""
    lines = wrap(drawable(text), width, partial(text_width, size=size))
    return "\n".join(lines).replace("$", r"\$")


def formula_block(paragraphs: Iterable[str], width: float, size: float) -> str:
    """The same for the wording of a test, whose signs and subscripts are typeset."""
    blocks = []
    for paragraph in paragraphs:
        for plain, sign in _SIGNS.items():
            paragraph = paragraph.replace(plain, sign)
        block = plain_block(paragraph, width, size)
        blocks.append(_SYMBOL.sub(lambda found: rf"$\mathregular{{{_SYMBOLS[found[0]]}}}$", block))
    return "\n".join(blocks)


def block_height(block: str, size: float) -> float:
    return LEADING * size * len(block.splitlines())


def uncrowded(
    choices: Sequence[dict[float, str]], place_of: Callable[[float], float], size: float
) -> dict[float, str]:
    """The first choice of ticks, each with its label, whose labels stand clear of each other; or else the last."""
    for ticks in choices:
        spans = [(place_of(tick), text_width(label, size) / 2) for tick, label in ticks.items()]
        gaps = [
            right - left - left_half - right_half
            for (left, left_half), (right, right_half) in pairwise(spans)
        ]
        if all(gap >= size / 2 for gap in gaps):
            return ticks
    return choices[-1]
