"""Break text into lines for a terminal, a page or a figure, and never inside a number."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from typing import TextIO

from dfobench.core.printable import one_line

# Gives the width of a text, which is the sum of those of its parts.
Measure = Callable[[str], float]

NARROWEST_TERMINAL = 40
_DIGITS = r"\d*\.?\d+(?:[eE][-+]?\d+)?"
_SIGNED_NUMBER = rf"(?:(?<![\w)\]])[-+])?{_DIGITS}"
_NAME = rf"[^\W\d_]+(?:{_DIGITS})?"
_ATOM = re.compile(rf"{_SIGNED_NUMBER}|{_NAME}|.", re.DOTALL)
# Where a label, a path or a formula breaks best.
_BREAK_AFTER = set("/\\:,;_-+")
_BREAK_BEFORE = set("[")


def terminal_width() -> int:
    """That of COLUMNS if it is set; 80 if the output is no terminal."""
    return max(NARROWEST_TERMINAL, shutil.get_terminal_size().columns)


def has_width(stream: TextIO) -> bool:
    """Whether lines for it have to fit. A log or a pipe is better served by whole ones, which a program can read."""
    return stream.isatty() or "COLUMNS" in os.environ


def terminal_cells(text: str) -> int:
    """The text's width on a terminal, where a Chinese character takes two cells and an accent none."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrapped(text: str, first: str = "", indent: int = 0) -> str:
    """A paragraph for the terminal. Its first line begins with `first`, and every line is indented this far."""
    lines = wrap(one_line(text), terminal_width() - indent, terminal_cells)
    return first.ljust(indent) + ("\n" + " " * indent).join(lines)


def wrap(text: str, width: float, measure: Measure) -> list[str]:
    """Lines of at most this width. A word is broken only if it is too long for a line of its own."""
    if measure(text) <= width:
        return [text]
    lines = [""]
    used = 0.0
    for word in text.split(" "):
        gap = " " if lines[-1] else ""
        for piece in pieces(word, width, measure):
            needed = measure(gap + piece)
            if lines[-1] and used + needed > width:
                lines.append(piece)
                used = measure(piece)
            else:
                lines[-1] += gap + piece
                used += needed
            gap = ""
    return [line.rstrip() for line in lines]


def pieces(word: str, width: float, measure: Measure) -> Iterator[str]:
    """The word whole if it fits the width; or else cut at its punctuation, and where that is not enough, anywhere."""
    if measure(word) <= width:
        yield word
        return
    for atoms in _between_punctuation(word):
        if measure("".join(atoms)) <= width:
            yield "".join(atoms)
            continue
        for atom in atoms:
            # What fills more than a line is a hash or a name, and no number to be read.
            yield from [atom] if measure(atom) <= width else atom


def _between_punctuation(word: str) -> Iterator[list[str]]:
    """The word in runs of atoms: numbers, names such as x12, and other characters one by one."""
    run: list[str] = []
    for atom in _ATOM.findall(word):
        if run and (run[-1] in _BREAK_AFTER or atom in _BREAK_BEFORE):
            yield run
            run = []
        run.append(atom)
    yield run
