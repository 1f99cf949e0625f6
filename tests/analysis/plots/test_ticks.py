import io

import matplotlib
import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dfobench.analysis.plots.style import tidy
from dfobench.analysis.plots.ticks import QuickAxes, set_ticks


def panel(kind):
    axes = Figure(figsize=(2, 1.5)).add_axes((0.25, 0.25, 0.6, 0.6), axes_class=kind)
    tidy(axes)
    axes.tick_params(labelsize=7, length=3)
    axes.set(xscale="log", xlim=(1, 50), ylim=(-0.1, 1.1), xlabel="x")
    axes.set_title("title", y=1)
    axes.xaxis.set_label_coords(0.5, -0.2)
    set_ticks(axes.xaxis, {1: "one", 10: "ten", 100: "beyond"})
    set_ticks(axes.yaxis, {0: "0", 0.5: "half", 1: "1"})
    return axes


def pixels(axes):
    buffer = io.BytesIO()
    axes.figure.savefig(buffer, format="rgba", dpi=100)
    return np.frombuffer(buffer.getvalue(), np.uint32)


def look_alike(one, other):
    """Matplotlib 3.8 lets a grid line of its own end one pixel further on."""
    return np.count_nonzero(pixels(one) != pixels(other)) <= 2


@pytest.mark.parametrize(
    "settings", [{}, {"xtick.top": True, "ytick.direction": "in", "ytick.labelright": True}]
)
def test_one_tick_draws_what_matplotlib_draws_with_many(settings):
    with matplotlib.rc_context(settings):
        quick, usual = panel(QuickAxes), panel(Axes)
    assert look_alike(quick, usual)
    assert (len(quick.yaxis.majorTicks), len(usual.yaxis.majorTicks)) == (1, 3)


@pytest.mark.parametrize(
    "change",
    [
        lambda axes: axes.get_yticklabels()[1].set_color("red"),
        lambda axes: axes.set_yticks([0.2, 0.7], ["a", "b"]),
        lambda axes: axes.set_yticks([0.2], minor=True),
        lambda axes: axes.tick_params(labelcolor="red", length=6),
        lambda axes: axes.set_ylim(1, 0.3),
        lambda axes: axes.set_xscale("linear"),
        lambda axes: axes.xaxis.set_visible(False),
    ],
)
def test_a_users_change_to_the_ticks_is_drawn(change):
    quick, usual = panel(QuickAxes), panel(Axes)
    change(quick)
    change(usual)
    assert look_alike(quick, usual)
