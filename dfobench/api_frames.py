"""Tables as DataFrames."""

from collections.abc import Sequence
from html import escape
from math import inf
from typing import Any

import pandas as pd

from dfobench.analysis.tables.costs import NOT_RUN, UNSOLVED
from dfobench.analysis.tables.table import Shown, Table

# The key in a DataFrame's attrs for the columns of costs in which NaN is a run that was not made.
WITH_MISSING_RUNS = "not run"


class NotedFrame(pd.DataFrame):
    """A DataFrame that a notebook shows with its title and notes. What is computed from it is a plain one."""

    def _repr_html_(self) -> str | None:
        grid = super()._repr_html_()
        if grid is None:  # pandas was told to show text
            return None
        title = f"<b>{escape(self.attrs.get('title', ''))}</b>"
        notes = "<br>".join(map(escape, self.attrs.get("notes", [])))
        return f"<div>{title}{grid}<small>{notes}</small></div>"


def noted_frame(table: Table, first_notes: Sequence[str] = ()) -> pd.DataFrame:
    frame = with_notes(plain_frame(table), table.title, [*first_notes, *table.remarks])
    places = {place for row in table.rows for place, cell in enumerate(row) if cell is NOT_RUN}
    if places:
        frame.attrs[WITH_MISSING_RUNS] = [table.headings[place] for place in sorted(places)]
    return frame


def as_file_has_it(frame: pd.DataFrame) -> pd.DataFrame:
    """A file of costs takes NaN for an unsolved run, so the runs that one of our tables lacks are named."""
    columns = [column for column in frame.attrs.get(WITH_MISSING_RUNS, []) if column in frame]
    return frame.astype(dict.fromkeys(columns, object)).fillna(dict.fromkeys(columns, NOT_RUN.text))


def with_notes(frame: pd.DataFrame, title: str, notes: list[str]) -> pd.DataFrame:
    noted = NotedFrame(frame)
    noted.attrs = {"title": title, "notes": notes}
    return noted


def plain_frame(table: Table) -> pd.DataFrame:
    """Each number has all its digits. A missing one is NaN, and the cost of an unsolved run is infinite."""
    frame = pd.DataFrame([list(map(_value, row)) for row in table.rows], columns=table.headings)
    # pandas takes a column of None for one of objects.
    empty_columns = frame.columns[frame.isna().all()]
    return frame.astype(dict.fromkeys(empty_columns, float))


def _value(cell: Any) -> Any:
    if cell is UNSOLVED:
        return inf
    if cell is NOT_RUN:
        return None
    return cell.value if isinstance(cell, Shown) else cell
