"""Place a figure's heading, panels and legend. All lengths are in points.

Matplotlib's own layout would draw the figure twice more, which takes most of the time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, sqrt
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from dfobench.analysis.plots.legend import Legend
from dfobench.analysis.plots.lettering import LEADING, block_height, formula_block, plain_block, text_width
from dfobench.analysis.plots.look import POINTS_PER_INCH, Look
from dfobench.analysis.plots.style import tidy
from dfobench.analysis.plots.ticks import QuickAxes

# On a screen: a panel's width with its labels, if there are one or two, and if there are more.
LARGE_PANEL = 403
SMALL_PANEL = 288
# With more curves than this, a panel on a screen is larger by half.
MANY_CURVES = 8
# In print: the width that a panel should have, and the least to which it shrinks if there are many rows.
GOOD_PANEL = 160
LEAST_PANEL = 110
MOST_ROWS_OF_GOOD_PANELS = 3
_HEIGHT_TO_WIDTH = 0.64
_LEAST_HEIGHT = 66
_MOST_HEIGHT_IN_PRINT = 250
_MARGIN = 4
_TICK_LENGTH = 3
_TICK_PAD = 2


class Heading(NamedTuple):
    """A title, with paragraphs of small print under it: first the wording of a test, then other remarks."""

    title: str
    test: str = ""
    remarks: Sequence[str] = ()


@dataclass
class Frame:
    """All that surrounds the curves. `panels` has each panel's heading, and `heading` is the whole figure's.

    `y_tick` is as wide as any label of the y axis. With `same_y`, only the first column has those labels.
    `x_tick` is the same for the x axis, if a label may have more than three digits.
    `keys` is the legend. Without `columns`, the grid is about square.
    """

    panels: list[Heading]
    x_label: str
    y_label: str
    y_tick: str
    keys: dict[str, Any]
    heading: Heading | None = None
    same_y: bool = False
    columns: int = 0
    room_at_right: float = 0
    x_tick: str = ""


def lay_out(frame: Frame, look: Look) -> tuple[Figure, list[Any]]:
    """The figure, with all its lettering but the ticks, and its empty panels."""
    return _Layout(frame, look).draw()


def panel_width(axes: Any) -> float:
    return axes.bbox.width / axes.figure.dpi * POINTS_PER_INCH


class _Lettered(NamedTuple):
    """A heading, broken into lines."""

    title: str
    small_print: str
    small_height: float
    height: float


class _Layout:
    def __init__(self, frame: Frame, look: Look) -> None:
        self.frame = frame
        self.sizes = sizes = look.sizes
        self.columns = frame.columns or _column_count(len(frame.panels), look)
        self.width = _figure_width(frame, self.columns, look)

        # The last tick's label may reach past its panel's right edge.
        overhang = max(sizes.text, text_width(frame.x_tick, sizes.text) / 2)
        self.y_ticks_width = text_width(frame.y_tick, sizes.text) + _TICK_LENGTH + _TICK_PAD
        self.between = overhang + (_MARGIN if frame.same_y else self.y_ticks_width)
        room = self.width - self.y_ticks_width - overhang - (self.columns - 1) * self.between - 2 * _MARGIN
        room -= frame.room_at_right
        self.panel_height = max(_LEAST_HEIGHT, _HEIGHT_TO_WIDTH * room / self.columns)
        if look.width:
            self.panel_height = min(self.panel_height, _MOST_HEIGHT_IN_PRINT)
        self.y_label = formula_block([frame.y_label], self.panel_height + 2 * sizes.text, sizes.text)
        y_label_width = block_height(self.y_label, sizes.text)
        self.left = 2 * _MARGIN + y_label_width + self.y_ticks_width
        self.panel_width = (room - y_label_width) / self.columns

        self.x_ticks_height = _TICK_LENGTH + _TICK_PAD + LEADING * sizes.text
        # Headings are centred on a lone column's figure, which gives them its whole width.
        is_lone = self.columns == 1
        self.heading_width = self.width - 2 * _MARGIN if is_lone else self.panel_width + overhang
        self.heading_x = (self.width / 2 - self.left) / self.panel_width if is_lone else 0.5
        # A label that is too long for its panel is written once, under them all.
        self.has_one_x_label = text_width(frame.x_label, sizes.text) > self.panel_width + overhang
        self.x_label = formula_block([frame.x_label], self.width - 2 * _MARGIN, sizes.text)

    def draw(self) -> tuple[Figure, list[Any]]:
        frame, sizes = self.frame, self.sizes
        whole = self._lettered(frame.heading or Heading(""), self.width - 2 * _MARGIN, sizes.title)
        title_size = sizes.text if frame.heading else sizes.title
        headings = [self._lettered(heading, self.heading_width, title_size) for heading in frame.panels]
        legend = Legend(frame.keys, self.width, sizes.small + 0.5)

        # Measured down from the figure's top.
        depth = _MARGIN + whole.height
        panel_bottoms = []
        for first in range(0, len(headings), self.columns):
            row = headings[first : first + self.columns]
            depth += max(heading.height for heading in row) + self.panel_height
            panel_bottoms += [depth] * len(row)
            depth += self.x_ticks_height + _MARGIN
            if self._has_x_label(first + len(row) - 1):
                depth += block_height(self.x_label, sizes.text)
        if self.has_one_x_label:
            depth += block_height(self.x_label, sizes.text)
        height = depth + legend.height

        figure = Figure(figsize=(self.width / POINTS_PER_INCH, height / POINTS_PER_INCH))
        figure.set_layout_engine("none")  # whatever the user's matplotlibrc says
        if frame.heading:
            figure.suptitle(whole.title, y=1 - _MARGIN / height, size=sizes.title)
            place: dict[str, Any] = {"ha": "center", "va": "bottom"}
            figure.text(0.5, 1 - whole.height / height, whole.small_print, size=sizes.small, **place)
        if self.has_one_x_label:
            figure.supxlabel(self.x_label, y=(legend.height + _MARGIN) / height, size=sizes.text)
        panels = []
        for index, (heading, bottom) in enumerate(zip(headings, panel_bottoms, strict=True)):
            left = self.left + (index % self.columns) * (self.panel_width + self.between)
            box = (
                left / self.width,
                1 - bottom / height,
                self.panel_width / self.width,
                self.panel_height / height,
            )
            axes = figure.add_axes(box, axes_class=QuickAxes)
            self._label_axes(axes, index)
            self._head(axes, heading, title_size)
            panels.append(axes)
        legend.draw(figure)
        return figure, panels

    def _lettered(self, heading: Heading, width: float, title_size: float) -> _Lettered:
        small = self.sizes.small
        title = plain_block(heading.title, width, title_size)
        blocks = [formula_block([heading.test], width, small)]
        blocks += [plain_block(remark, width, small) for remark in heading.remarks]
        small_print = "\n".join(filter(None, blocks))
        small_height = block_height(small_print, small) + (3 if small_print else 0)
        height = block_height(title, title_size) + small_height + _MARGIN if title else 0
        return _Lettered(title, small_print, small_height, height)

    def _has_x_label(self, index: int) -> bool:
        is_lowest = index + self.columns >= len(self.frame.panels)
        return is_lowest and not self.has_one_x_label

    def _label_axes(self, axes: Any, index: int) -> None:
        size = self.sizes.text
        is_leftmost = index % self.columns == 0
        tidy(axes)
        axes.tick_params(labelsize=size, length=_TICK_LENGTH, pad=_TICK_PAD)
        axes.tick_params(axis="y", labelleft=is_leftmost or not self.frame.same_y)
        axes.xaxis.set_label_coords(0.5, -(self.x_ticks_height + 1) / self.panel_height)
        axes.yaxis.set_label_coords(-(self.y_ticks_width + 2) / self.panel_width, 0.5)
        if self._has_x_label(index):
            axes.set_xlabel(self.x_label, size=size)
        if is_leftmost:
            axes.set_ylabel(self.y_label, size=size)

    def _head(self, axes: Any, heading: _Lettered, title_size: float) -> None:
        axes.set_title(
            heading.title, size=title_size, x=self.heading_x, y=1, pad=_MARGIN + 1 + heading.small_height
        )
        if heading.small_print:
            above = 1 + _MARGIN / self.panel_height
            place = {"transform": axes.transAxes, "ha": "center", "va": "bottom"}
            axes.text(self.heading_x, above, heading.small_print, size=self.sizes.small, **place)


def _column_count(panels: int, look: Look) -> int:
    square = panels if panels <= 3 else ceil(sqrt(panels))
    if look.width is None:
        return square
    width = look.width * POINTS_PER_INCH
    good = max(int(width // GOOD_PANEL), ceil(panels / MOST_ROWS_OF_GOOD_PANELS))
    return max(1, min(square, good, int(width // LEAST_PANEL)))


def _figure_width(frame: Frame, columns: int, look: Look) -> float:
    if look.width:
        return look.width * POINTS_PER_INCH
    panel = LARGE_PANEL if len(frame.panels) <= 2 else SMALL_PANEL
    return columns * panel * (1.5 if len(frame.keys) > MANY_CURVES else 1)
