"""A table as LaTeX that fits the page of an article. Its first line names the packages that it needs."""

import re
from functools import partial
from itertools import groupby, zip_longest
from math import ceil
from typing import NamedTuple

from dfobench.analysis.tables.formats.fitting import Part
from dfobench.analysis.tables.formats.latex_page import TEXT_HEIGHT, TEXT_WIDTH, Setting, choose_layout
from dfobench.analysis.tables.formats.latex_text import latex_text
from dfobench.analysis.tables.formats.latex_widths import set_width
from dfobench.analysis.tables.table import Table, cell_text
from dfobench.analysis.tables.wrapping import pieces, wrap

# These are in points, and leave room for a document in 12-point type.
LONGEST_CAPTION = 12 * TEXT_WIDTH
CAPTION_LINE_HEIGHT = 18
ROOM_AROUND_A_PART = 12
AFTER_A_TALL_ROW = 2
LONGEST_UNBROKEN = 80
JOURNAL_COLUMN = 230
# The lines of a row stay on one page, unless they are more than this.
MOST_LINES_TOGETHER = 8
MORE_NOTES = "More notes follow the table."
# Or TeX would break a line inside 1e-4, and put hyphens into labels.
NO_HYPHENS = r"\hyphenpenalty=10000 \exhyphenpenalty=10000 "
SHRINK_TO_FIT = (
    r"\providecommand{\resizebox}[3]{#3}% with \usepackage{graphicx}, it shrinks to fit a narrow column",
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
)
_NUMBERED_TITLE = re.compile(r"(Table [\d.]*\d)\. (.+)")
_prose_width = partial(set_width, size=10)


class _Grid(NamedTuple):
    """One part of the table, as lines of LaTeX."""

    alignment: str
    head: list[str]
    body: list[str]
    width: float
    height: float


def as_latex(table: Table) -> str:
    """A float with the title, notes and caveats as its caption; or a longtable, if it needs more than a page."""
    setting, parts, explanations = choose_layout(table)
    caption, later_notes = _caption(table, explanations)
    grids = [_grid(part, setting) for part in parts]

    packages = ["booktabs"]
    if setting.is_sideways:
        packages += ["longtable", "lscape"]
        lines = [r"\begin{landscape}", *_longtable_lines(grids, caption, setting), r"\end{landscape}"]
    elif _height(grids, caption) > TEXT_HEIGHT:
        packages.append("longtable")
        lines = _longtable_lines(grids, caption, setting)
    else:
        lines = _float_lines(grids, caption, setting)
    for note in later_notes:
        lines += ["", rf"{{{NO_HYPHENS}\small\raggedright {_prose(note)}\par}}"]
    needs = " ".join(rf"\usepackage{{{package}}}" for package in packages)
    return "\n".join([f"% needs {needs}", *lines]) + "\n"


def _caption(table: Table, explanations: list[str]) -> tuple[str, list[str]]:
    """The caption, and the notes that it has no room for, which follow the table."""
    notes = [_title(table.title), *table.notes, *map(str, table.caveats)]
    notes += [f"{explanation}." for explanation in explanations]
    waiting = [cell_text(note) for note in notes if note]
    sentences: list[str] = []
    while waiting and _prose_width(" ".join([*sentences, waiting[0]])) < LONGEST_CAPTION:
        sentences.append(waiting.pop(0))
    if waiting:
        sentences.append(MORE_NOTES)
    return " ".join(sentences), waiting


def _title(title: str) -> str:
    """LaTeX numbers the table itself, so the number that it has in a paper goes after its title."""
    title = title.rstrip(".")
    if numbered := _NUMBERED_TITLE.fullmatch(title):
        number, words = numbered.groups()
        return f"{words} (after the original paper's {number})."
    return f"{title}." if title else ""


def _height(grids: list[_Grid], caption: str) -> float:
    """That of one float with all the parts, or a little more."""
    caption_lines = 1 + ceil(_prose_width(caption) / TEXT_WIDTH)
    return CAPTION_LINE_HEIGHT * caption_lines + sum(grid.height + ROOM_AROUND_A_PART for grid in grids)


def _type(setting: Setting) -> str:
    """In points, and not as \\small, whose size depends on the document."""
    font = rf"\fontsize{{{setting.size}}}{{{setting.leading:g}}}\selectfont"
    return rf"{font}\setlength{{\tabcolsep}}{{{setting.padding}pt}}"


def _float_lines(grids: list[_Grid], caption: str, setting: Setting) -> list[str]:
    lines = [
        r"\begin{table}[htbp]",
        NO_HYPHENS + r"\centering",
        rf"\caption{{{_prose(caption)}}}",
        _type(setting),
    ]
    for grid in grids:
        tabular = [rf"\begin{{tabular}}{{{grid.alignment}}}", *grid.head, *grid.body, r"\bottomrule"]
        lines.append(r"\par\smallskip" if grid is grids[0] else r"\par\medskip")
        if grid.width > JOURNAL_COLUMN:
            lines += [*SHRINK_TO_FIT, *tabular, r"\end{tabular}}"]
        else:
            lines += [*tabular, r"\end{tabular}"]
    return [*lines, r"\end{table}"]


def _longtable_lines(grids: list[_Grid], caption: str, setting: Setting) -> list[str]:
    """Each part repeats its headings on every page, and all have one number."""
    lines = [r"\begingroup", NO_HYPHENS + r"\setlength{\LTcapwidth}{\linewidth}", _type(setting)]
    for grid in grids:
        if grid is grids[0]:
            first_head = [rf"\caption{{{_prose(caption)}}} \\", *grid.head, r"\endfirsthead"]
        else:
            first_head = []
            lines.append(r"\addtocounter{table}{-1}")
        lines += [rf"\begin{{longtable}}{{{grid.alignment}}}", *first_head]
        lines += [r"\caption[]{(continued)} \\", *grid.head, r"\endhead", r"\bottomrule", r"\endfoot"]
        lines += [*grid.body, r"\end{longtable}"]
    return [*lines, r"\endgroup"]


def _grid(part: Part, setting: Setting) -> _Grid:
    """Text is broken into lines here, so that no column can grow past the width that it was given."""
    measure = setting.ruler.measure
    alignment = "".join("r" if column.is_numeric else "l" for column in part)
    upwards = [wrap(column.heading, width, measure)[::-1] for column, width in part.items()]
    heading_lines = [_row_line(texts) for texts in zip_longest(*upwards, fillvalue="")][::-1]
    head = [r"\toprule", *_group_lines(part, setting), *heading_lines, r"\midrule"]

    body = []
    height = setting.leading * len(head)
    for cells in zip(*(column.cells for column in part), strict=True):
        in_columns = [wrap(cell, width, measure) for cell, width in zip(cells, part.values(), strict=True)]
        *earlier, last = [_row_line(texts) for texts in zip_longest(*in_columns, fillvalue="")]
        if earlier:
            no_break = "*" if len(earlier) < MOST_LINES_TOGETHER else ""
            body += [line + no_break for line in earlier]
            last += f"[{AFTER_A_TALL_ROW}pt]"
            height += setting.leading * len(earlier) + AFTER_A_TALL_ROW
        body.append(last)
        height += setting.leading
    return _Grid(f"@{{}}{alignment}@{{}}", head, body, setting.ruler.span(list(part.values())), height)


def _group_lines(part: Part, setting: Setting) -> list[str]:
    """Headings that span their columns, and a rule under each that has a name."""
    if not any(column.group for column in part):
        return []
    spans = []
    upwards = []
    rules = []
    first_column = 1
    for group, members in groupby(part, lambda column: column.group):
        widths = [part[column] for column in members]
        spans.append(len(widths))
        upwards.append(wrap(group, setting.ruler.span(widths), setting.ruler.measure)[::-1])
        last_column = first_column + len(widths) - 1
        if group:
            rules.append(rf"\cmidrule(lr){{{first_column}-{last_column}}}")
        first_column = last_column + 1

    lines: list[str] = []
    for texts in zip_longest(*upwards, fillvalue=""):
        cells = [
            rf"\multicolumn{{{span}}}{{c}}{{{_escaped(text)}}}"
            for span, text in zip(spans, texts, strict=True)
        ]
        lines.insert(0, " & ".join(cells) + r" \\")
    return [*lines, "".join(rules)]


def _row_line(texts: tuple[str, ...]) -> str:
    return " & ".join(map(_escaped, texts)) + r" \\"


def _prose(text: str) -> str:
    """TeX may break a long label where a table's cell would."""
    words = [pieces(word, LONGEST_UNBROKEN, _prose_width) for word in text.split(" ")]
    return " ".join(r"\hspace{0pt}".join(map(_escaped, word)) for word in words)


def _escaped(text: str) -> str:
    return latex_text(text).replace(r"\textless{}=", r"$\le$").replace(r"\textgreater{}=", r"$\ge$")
