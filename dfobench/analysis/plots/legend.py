"""The legend of solvers, at the foot of a figure, where it hides no curve. All lengths are in points."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dfobench.analysis.plots.lettering import block_height, plain_block, text_width
from dfobench.analysis.scores.wording import short_name

# As multiples of the type's size.
_KEY_LENGTH = 3.2
_AFTER_KEY = 0.5
_BETWEEN_COLUMNS = 1.2
_BETWEEN_ROWS = 0.25
_BORDER = 0.3


class Legend:
    """`keys` has each solver's line or patch. They are listed down the columns, in as few rows as fit."""

    def __init__(self, keys: dict[str, Any], width: float, size: float) -> None:
        self._keys = list(keys.values())
        self._size = size
        self._room = width - 2 * _BORDER * size
        label_room = self._room - (_KEY_LENGTH + _AFTER_KEY) * size
        self._labels = [plain_block(name, label_room, size) for name in _distinct_short_names(list(keys))]
        widths = [max(text_width(line, size) for line in label.split("\n")) for label in self._labels]
        self._columns = 1
        for rows in range(1, len(keys)):
            if self._fits(widths, ceil(len(keys) / rows)):
                self._columns = ceil(len(keys) / rows)
                break

    def _fits(self, label_widths: list[float], columns: int) -> bool:
        labels = sum(column.max() for column in np.array_split(label_widths, columns))
        keys = columns * (_KEY_LENGTH + _AFTER_KEY) + (columns - 1) * _BETWEEN_COLUMNS
        return labels + keys * self._size <= self._room

    @property
    def height(self) -> float:
        heights = [block_height(label, self._size) + _BETWEEN_ROWS * self._size for label in self._labels]
        tallest = max(column.sum() for column in np.array_split(heights, self._columns))
        return tallest + 2 * _BORDER * self._size

    def draw(self, figure: Figure) -> None:
        # Matplotlib drops a label that starts with _, so the real labels are set afterwards.
        placeholders = ["-"] * len(self._labels)
        legend = figure.legend(
            self._keys,
            placeholders,
            loc="lower center",
            ncols=self._columns,
            frameon=False,
            fontsize=self._size,
            handlelength=_KEY_LENGTH,
            handletextpad=_AFTER_KEY,
            columnspacing=_BETWEEN_COLUMNS,
            labelspacing=_BETWEEN_ROWS + 0.2,  # its rows are lower than a line of text
            borderpad=_BORDER,
            borderaxespad=0,
        )
        for text, label in zip(legend.get_texts(), self._labels, strict=True):
            text.set_text(label)


def _distinct_short_names(names: list[str]) -> list[str]:
    short_names = [short_name(name) for name in names]
    return short_names if len(set(short_names)) == len(names) else names
