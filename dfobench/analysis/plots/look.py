"""What a user can choose of a figure's look, and the sizes of type and lines that follow from it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dfobench.core.errors import InputError, shorten

POINTS_PER_INCH = 72
# In inches. A pt is TeX's, in which \the\columnwidth answers.
UNITS = {"in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27}
# One column and both columns of a journal's page.
NAMED_WIDTHS = {"column": "84mm", "page": "174mm"}
LEAST_WIDTH = 2
MOST_WIDTH = 20


class Sizes(NamedTuple):
    """Those of type are in points. `lines` scales the curves and their markers. `dpi` is that of a PNG."""

    title: float
    text: float
    small: float
    lines: float
    dpi: int


FOR_SCREEN = Sizes(title=11, text=10, small=8.5, lines=1.0, dpi=200)
FOR_PRINT = Sizes(title=9, text=8, small=7, lines=0.7, dpi=600)


@dataclass(frozen=True)
class Look:
    """`width` is the figure's in print, in inches; without it the figure is as large as its panels ask.

    `labels` has each solver that was read, drawn or not, in order of arrival: its name, and the label that it
    was run under.
    """

    width: float | None = None
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def sizes(self) -> Sizes:
        return FOR_SCREEN if self.width is None else FOR_PRINT


PLAIN_LOOK = Look()


def figure_width(given: str | float | None) -> float | None:
    """In inches, from column, page, a length such as 84mm, or a number of inches."""
    if given is None:
        return None
    text = str(given).strip().lower()
    length = NAMED_WIDTHS.get(text, text).replace(",", ".")
    found = re.fullmatch(rf"(\d+\.?\d*|\.\d+) *({'|'.join(UNITS)})?", length)
    if not found:
        raise InputError(
            f"width must be column, page, or a length in mm, cm, in or pt such as 84mm; not {shorten(text)!r}"
        )
    number, unit = found.groups(default="in")
    inches = float(number) * UNITS[unit]
    if not LEAST_WIDTH <= inches <= MOST_WIDTH:
        raise InputError(
            f"width must be from {LEAST_WIDTH}in to {MOST_WIDTH}in, and {shorten(text)} is {inches:.3g}in. "
            "Give a length with its unit, such as 84mm."
        )
    return inches
