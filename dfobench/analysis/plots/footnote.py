"""A figure's caveats, in small print at its foot."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from dfobench.analysis.plots.lettering import block_height, plain_block
from dfobench.analysis.plots.look import FOR_SCREEN, POINTS_PER_INCH
from dfobench.analysis.scores.caveats.caveat import Caveat

_MARGIN = 4  # in points


def add_caveats(figure: Figure, caveats: Sequence[Caveat], size: float = FOR_SCREEN.small) -> None:
    """Under the panels and the legend. The figure grows to make room, so that nothing is covered."""
    if not caveats:
        return
    width, old_height = figure.get_size_inches() * POINTS_PER_INCH
    paragraph = " ".join(["Note:", *(caveat.brief for caveat in caveats)])
    block = plain_block(paragraph, width - 2 * _MARGIN, size)
    room = block_height(block, size) + 2 * _MARGIN
    height = old_height + room
    figure.set_size_inches(width / POINTS_PER_INCH, height / POINTS_PER_INCH)
    _raise_contents(figure, room / height)
    figure.text(_MARGIN / width, (room - _MARGIN) / height, block, size=size, va="top", color="0.15")


def _raise_contents(figure: Figure, share: float) -> None:
    """Move all that the figure holds into the part of it above this share of its height."""
    rest = 1 - share
    for axes in figure.axes:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left, share + rest * bottom, width, rest * height))
    for text in figure.texts:
        text.set_y(share + rest * text.get_position()[1])
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, share, 1, rest), transform=figure.transFigure)
