"""What a plot is drawn from, and what it gives back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from matplotlib.figure import Figure

from dfobench.analysis.plots.footnote import add_caveats
from dfobench.analysis.plots.look import Look
from dfobench.analysis.plots.style import render
from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.costs import CostMatrix
from dfobench.analysis.tables.table import Table


class Panel(NamedTuple):
    """The costs under one convergence test. `test` words it, and `tau` is None if it is not known."""

    costs: CostMatrix
    tau: float | None
    test: str
    features: str = ""


@dataclass
class Drawing:
    """A figure and the numbers that it shows, each made only when asked for, so that many take little memory.

    `bands` has the range of the seeds, if there are several. Set `caveats` before the figure is first used.
    """

    make_figure: Callable[[], Figure]
    make_table: Callable[[], Table]
    look: Look
    bands: Table | None = None
    caveats: list[Caveat] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.make_table()

    @cached_property
    def figure(self) -> Figure:
        return self._figure_with_caveats()

    def render(self, formats: Iterable[str]) -> dict[str, bytes]:
        """The content of the figure's file in each format. A figure that is made only for this is not kept."""
        figure = self.figure if "figure" in vars(self) else self._figure_with_caveats()
        return {format: render(figure, format, self.look.sizes.dpi) for format in formats}

    def _figure_with_caveats(self) -> Figure:
        figure = self.make_figure()
        add_caveats(figure, self.caveats, self.look.sizes.small)
        return figure
