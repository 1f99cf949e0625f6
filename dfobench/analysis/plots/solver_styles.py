"""Each solver's colour, dashes and marker, which it keeps from one figure to the next."""

from collections.abc import Iterable
from itertools import count
from typing import Any
from zlib import crc32

from dfobench.analysis.plots.look import Look

# Matplotlib's keywords for a line.
Style = dict[str, Any]

# A solver's place here sets its style, so add to the end. Those most often compared differ in colour.
BUNDLED = (
    "dfl",
    "mads-pb",
    "cobyqa",
    "cobyla",
    "nomad",
    "funnel",
    "auto",
    "epgo",
    "merit",
    "slsqp",
    "cma",
    "dfn",
    "epgo-dfns",
    "nlopt-cobyla",
    "gps-filter",
    "de",
    "nelder-mead",
    "nlopt-isres",
    "egobox",
    "mads-eb",
    "nlopt-direct",
    "shgo",
    "gps-eb",
    "lincoa",
)
# The first seven follow Paul Tol's muted scheme, whose indigo is made brighter to differ from black.
_BUNDLED_COLOURS = (
    "#4433BB",
    "#CC6677",
    "#117733",
    "#AA4499",
    "#999933",
    "#44AA99",
    "#882255",
    "#8C510A",
    "#777777",
    "#6699CC",
    "#C9A227",
    "#8877DD",
)
# Okabe and Ito's palette without its yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
# The numbers of dashes and markers are prime to those of the colours, so that no style repeats soon.
_DASHES = ("-", (0, (5, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
_MARKERS = "os^DvPX<>h*"


def solver_styles(solvers: Iterable[str], look: Look) -> dict[str, Style]:
    """A distinct style for each of these solvers, in their order.

    A bundled solver has a style of its own. Any other takes the one that its label hashes to, or the next free
    one if a solver that arrived earlier has it. All of `look.labels` take part, so leaving some out moves none.
    """
    solvers = list(solvers)
    unlisted = sorted(set(solvers) - set(look.labels))
    labels = dict(look.labels) | {solver: solver for solver in unlisted}

    free_bundled = set(BUNDLED)
    taken_places: set[int] = set()
    styles = {}
    for solver, label in labels.items():
        if label in free_bundled:
            free_bundled.remove(label)
            styles[solver] = _bundled_style(BUNDLED.index(label), look.sizes.lines)
        else:
            place = _free_place(label, taken_places)
            taken_places.add(place)
            styles[solver] = _own_style(place, look.sizes.lines)
    return {solver: styles[solver] for solver in solvers}


def _free_place(label: str, taken: set[int]) -> int:
    """The places come in rounds of one for each colour. A round is filled before the next is begun."""
    preferred = crc32(label.encode(errors="replace"))
    for round_start in count(0, len(COLOURS)):
        for step in range(len(COLOURS)):
            place = round_start + (preferred + step) % len(COLOURS)
            if place not in taken:
                return place
    raise AssertionError("the rounds never end")


def _bundled_style(place: int, scale: float) -> Style:
    return {
        "color": _BUNDLED_COLOURS[place % len(_BUNDLED_COLOURS)],
        "linestyle": _DASHES[place % len(_DASHES)],
        "linewidth": 1.3 * scale,
        "marker": _MARKERS[place % len(_MARKERS)],
        "markersize": 5 * scale,
        "markeredgewidth": scale,
        "markerfacecolor": "white",
        "zorder": 2,
    }


def _own_style(place: int, scale: float) -> Style:
    """Bolder, with filled markers and in front, so that a user's solver stands out from the field."""
    colour = COLOURS[place % len(COLOURS)]
    return {
        "color": colour,
        "linestyle": _DASHES[place // len(COLOURS) % len(_DASHES)],
        "linewidth": 2.0 * scale,
        "marker": _MARKERS[place % len(_MARKERS)],
        "markersize": 5.5 * scale,
        "markeredgewidth": scale,
        "markerfacecolor": colour,
        "zorder": 2.2,
    }
