"""Panels whose ticks are quick to draw.

Matplotlib makes five artists for each tick and draws them one by one, which would be a third of a figure's time.
Here one tick serves as the pattern for all those of its axis.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, Formatter, NullLocator

from dfobench.core.problem import Array


def set_ticks(axis: Axis, ticks: dict[float, str]) -> None:
    """These ticks with their labels, and no minor ones."""
    axis.set_minor_locator(NullLocator())
    axis.set_major_locator(FixedLocator(list(ticks)))
    axis.set_major_formatter(_Labels(ticks))
    pattern = axis.get_major_ticks(1)[0]
    pattern.set_clip_path(axis.axes.patch)
    del axis.majorTicks[1:]  # older versions of Matplotlib make a spare one


class _Labels(Formatter):
    def __init__(self, ticks: dict[float, str]) -> None:
        self.ticks = ticks

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.ticks.get(x, "")


class _QuickAxis(Axis):
    """It looks like any other, and is drawn like any other once a user has changed or asked for its ticks."""

    axis_name: str

    def set_tick_params(self, *args: Any, **kwargs: Any) -> None:
        with self._making_no_ticks():
            super().set_tick_params(*args, **kwargs)

    def set_clip_path(self, *args: Any, **kwargs: Any) -> None:
        with self._making_no_ticks():
            super().set_clip_path(*args, **kwargs)

    @contextmanager
    def _making_no_ticks(self) -> Iterator[None]:
        """A list of ticks is made when it is first read. New axes would make eight such, and discard half."""
        unmade = [name for name in ("majorTicks", "minorTicks") if name not in vars(self)]
        for name in unmade:
            setattr(self, name, [])
        try:
            yield
        finally:
            for name in unmade:
                vars(self).pop(name, None)

    def draw(self, renderer: Any) -> None:
        if not (self.get_visible() and self._has_uniform_ticks()):
            super().draw(renderer)
            return
        (pattern,) = self.majorTicks
        low, high = sorted(self.get_view_interval())
        places = [place for place in self.get_majorticklocs() if low <= place <= high]
        for line in (pattern.gridline, pattern.tick1line, pattern.tick2line):
            if line.get_visible():
                self._repeated(line, places).draw(renderer)
        for place in places:
            pattern.update_position(place)
            for label in (pattern.label1, pattern.label2):
                label.set_text(self.get_major_formatter()(place))
                label.draw(renderer)
        self.label.draw(renderer)
        self.stale = False

    def _has_uniform_ticks(self) -> bool:
        """Whether they are as `set_ticks` left them. Matplotlib makes a second tick only when it is asked for."""
        return (
            isinstance(self.get_major_formatter(), _Labels)
            and isinstance(self.get_minor_locator(), NullLocator)
            and len(self.majorTicks) == 1
        )

    def _repeated(self, line: Line2D, places: list[float]) -> Line2D:
        """One line with a copy of this one at each place. A NaN lifts the pen between them."""
        is_x = self.axis_name == "x"
        one_copy: Array = np.append(line.get_ydata() if is_x else line.get_xdata(), np.nan)
        across = np.tile(one_copy, len(places))
        along = np.repeat(places, len(one_copy))
        repeated = Line2D(along, across) if is_x else Line2D(across, along)
        repeated.update_from(line)
        repeated.set_figure(self.axes.figure)
        return repeated


class _QuickXAxis(_QuickAxis, XAxis):
    pass


class _QuickYAxis(_QuickAxis, YAxis):
    pass


class QuickAxes(Axes):
    """Its axes' labels must be placed with `set_label_coords`, since the ticks' labels are not measured."""

    def _init_axis(self) -> None:
        """Matplotlib's hook for a kind of axes with its own kind of axis."""
        self.xaxis = _QuickXAxis(self, clear=False)
        self.yaxis = _QuickYAxis(self, clear=False)
        for side in ("bottom", "top"):
            self.spines[side].register_axis(self.xaxis)
        for side in ("left", "right"):
            self.spines[side].register_axis(self.yaxis)
