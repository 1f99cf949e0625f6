"""What every figure shares: its frame, how it shows a user's text, and how it is saved."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from dfobench.core.errors import unknown
from dfobench.core.printable import code_point, one_line
from dfobench.files.authorship import CREATOR

# Fonts are embedded as TrueType, which publishers ask for, and a figure's bytes do not depend on the day.
_SAVING: dict[Any, Any] = {"pdf.fonttype": 42, "svg.hashsalt": "dfobench"}
_LAYOUT_TABLES = ["GSUB", "GPOS", "GDEF", "MATH", "kern"]
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": CREATOR},
    "svg": {"Date": None, "Creator": CREATOR},
    "png": {"Software": CREATOR},
}


def literal(text: str) -> str:
    """A user's text as Matplotlib shows it unchanged: $ would start mathematics."""
    return drawable(text).replace("$", r"\$")


def drawable(text: str) -> str:
    """A character that the fonts lack is given by its code point, or all such would be the same box."""
    text = one_line(text)
    if text.isascii():
        return text
    families = matplotlib.rcParams["font.family"]
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]
    parts = []
    for character in text:
        has_glyph = any(font.get_char_index(ord(character)) for font in fonts)
        parts.append(character if has_glyph else code_point(character))
    return "".join(parts)


def new_figure(size: tuple[float, float] = (5.6, 3.9), rows: int = 1) -> tuple[Figure, list[Any]]:
    """A figure that Matplotlib lays out, and its panels, one above another and each of `size` inches."""
    figure = Figure(figsize=(size[0], size[1] * rows), layout="constrained")
    panels = list(figure.subplots(rows, squeeze=False).flat)
    for axes in panels:
        tidy(axes)
    return figure, panels


def tidy(axes: Any) -> None:
    """A faint grid behind the curves, and no frame above or to the right."""
    axes.grid(color="0.9", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def render(figure: Figure, format: str, dpi: int = 200) -> bytes:
    """The content of the figure's file, in the format pdf, svg or png."""
    if format not in _METADATA:
        raise unknown("format", format, _METADATA)
    buffer = io.BytesIO()
    fonts = _without_layout_tables() if format == "pdf" else nullcontext()
    with matplotlib.rc_context(_SAVING), warnings.catch_warnings(), fonts:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=format, dpi=dpi, metadata=_METADATA[format])
    return buffer.getvalue()


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """Embed fonts without the tables that place their glyphs, which no PDF reader uses and which are slow to subset.

    Matplotlib passes no options on to fontTools, so the function that loads a font for it is wrapped meanwhile.
    """
    from fontTools import subset

    load_whole_font = subset.load_font

    def load_font(*args: Any, **kwargs: Any) -> Any:
        font = load_whole_font(*args, **kwargs)
        for table in _LAYOUT_TABLES:
            if table in font:
                del font[table]
        return font

    subset.load_font = load_font
    try:
        yield
    finally:
        subset.load_font = load_whole_font
