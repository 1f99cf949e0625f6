"""Turn the places and filters that the Python API takes into a `Selection`. A place may be a DataFrame."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from dfobench.api import Names, Solvers, Source, as_list
from dfobench.api_frames import as_file_has_it
from dfobench.core.errors import InputError, shorten
from dfobench.core.labels import NamedLabel, checked_name
from dfobench.core.record import Record
from dfobench.workflows.scoring import Scoring
from dfobench.workflows.selection import Selection

# The key in a DataFrame's attrs. pandas passes it on to a part of the rows, and to frames of one folder joined.
STORED = "dfobench"
# Of these columns, those that a DataFrame has say which run a row is; and the next, that it is still the same run.
KEY_COLUMNS = ("problem", "solver", "seed", "features")
WITNESS_COLUMNS = ("budget", "evaluations", "status", "seconds")


def mark_as_stored(rows: pd.DataFrame, folder: Path, tol: float, tau: float) -> None:
    """Note where the runs of these rows of results.csv are, and their tolerances."""
    rows.attrs[STORED] = {"folder": os.path.abspath(folder), "tol": tol, "tau": tau}


def as_folder(place: object) -> Path:
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"expected a folder of runs, not a {type(place).__name__}")
    return Path(place)


def each_place(places: Sequence[Source]) -> list[Source]:
    """Places may be given one by one, or in a list."""
    flat: list[Source] = []
    for place in places:
        if not isinstance(place, list | tuple):
            flat.append(place)
        elif place:
            flat.extend(place)
        else:  # or a pattern that matched no folder would stand for the default one
            raise InputError("the list of results is empty")
    return flat


def scoring_for(places: Sequence[Source], scoring: Scoring) -> Scoring:
    """If the first place is the rows of a `run`, the default tolerances are those of that call."""
    places = each_place(places)
    if not places or not _is_stored(places[0]):
        return scoring
    rows: pd.DataFrame = places[0]
    stored = rows.attrs[STORED]
    tol = stored["tol"] if scoring.tol is None else scoring.tol
    tau = stored["tau"] if scoring.tau is None else scoring.tau
    return scoring._replace(tol=tol, tau=tau)


def filter_fields(
    *,
    solver: Solvers,
    suite: Names,
    problem: Names,
    feature: Names,
    source: str | None,
    min_n: int | None,
    max_n: int | None,
    constraints: Names,
    name: Names,
) -> dict[str, Any]:
    """The fields of a `Selection` for these keywords."""
    return {
        "solvers": solver_labels(solver),
        "suites": _texts("suite", suite),
        "problems": _texts("problem", problem),
        "features": _texts("feature", feature),
        "source": source,
        "min_n": min_n,
        "max_n": max_n,
        "constraints": _texts("constraints", constraints),
        "name": _texts("name", name),
    }


def solver_labels(solvers: Solvers, keyword: str = "solver") -> Sequence[str | NamedLabel]:
    if isinstance(solvers, Mapping):
        labels = _texts(keyword, list(solvers.values()))
        return [NamedLabel(checked_name(name), label) for name, label in zip(solvers, labels, strict=True)]
    return _texts(keyword, solvers)


def _texts(keyword: str, one_or_many: Any) -> list[str]:
    values = as_list(one_or_many)
    for value in values:
        if not isinstance(value, str | os.PathLike):
            raise InputError(
                f"{keyword} takes names, as text, to choose among runs; not {shorten(repr(value))}"
            )
    return [os.fspath(value) for value in values]


@contextmanager
def selected(places: Sequence[Source], **fields: Any) -> Iterator[Selection]:
    """The rows of a `run` stand for their stored runs. Any other DataFrame is read as its CSV would be."""
    with tempfile.TemporaryDirectory(prefix="dfobench-") as scratch:
        paths = []
        frames_by_folder: dict[Path, list[pd.DataFrame]] = defaultdict(list)
        whole_places = set()
        for number, place in enumerate(each_place(places), start=1):
            if isinstance(place, str | os.PathLike):
                paths.append(Path(place))
                whole_places.add(Path(place).resolve())
            elif not isinstance(place, pd.DataFrame):
                raise InputError(f"results are a folder, a file or a DataFrame, not {shorten(repr(place))}")
            elif place.empty:
                raise InputError("the DataFrame has no rows")
            elif _is_stored(place):
                paths.append(Path(place.attrs[STORED]["folder"]))
                frames_by_folder[paths[-1]].append(place)
            else:
                paths.append(_saved(as_file_has_it(place), Path(scratch, f"DataFrame-{number}.csv")))
        pickers = {
            folder: partial(_pick, frames, folder)
            for folder, frames in frames_by_folder.items()
            if folder.resolve() not in whole_places
        }
        try:
            yield Selection(paths, pickers=pickers, **fields)
        except InputError as error:
            raise InputError(str(error).replace(scratch + os.sep, "")) from None


def _is_stored(place: Source) -> bool:
    """A table that was computed from the rows may have kept their attrs."""
    return isinstance(place, pd.DataFrame) and STORED in place.attrs and {"problem", "solver"} <= set(place)


def _saved(frame: pd.DataFrame, path: Path) -> Path:
    """With an exponent, 1.234 cannot be taken for a whole number with a thousands separator."""
    index_names_rows = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    labels = [name or "problem" for name in frame.index.names]
    frame.to_csv(
        path, index=index_names_rows, index_label=labels if index_names_rows else None, float_format="%.16e"
    )
    return path


def _pick(frames: list[pd.DataFrame], folder: Path, records: list[Record]) -> list[Record]:
    """The records of the frames' rows, in the order of those rows."""
    picked: dict[Record, None] = {}
    for frame in frames:
        key_columns = [column for column in KEY_COLUMNS if column in frame]
        witness_columns = [column for column in WITNESS_COLUMNS if column in frame]
        by_key = defaultdict(list)
        for record in records:
            # The solver may have been given a name since.
            for solver in {record.solver, record.spelling or record.solver}:
                values = {column: getattr(record, column) for column in key_columns} | {"solver": solver}
                by_key[tuple(values.values())].append(record)
        # Rows from before the folder had runs with features are plain ones.
        rows = frame[key_columns + witness_columns].fillna({"features": ""}).to_dict("records")
        for row in rows:
            found = by_key[tuple(row[column] for column in key_columns)]
            if "features" not in frame and any(not record.features for record in found):
                found = [record for record in found if not record.features]
            _check_still_stored(row, found, witness_columns, folder)
            picked |= dict.fromkeys(found)
    return list(picked)


def _witness(record: Record, column: str) -> object:
    """As results.csv has it."""
    return round(record.seconds, 6) if column == "seconds" else getattr(record, column)


def _check_still_stored(row: dict[str, Any], found: list[Record], columns: list[str], folder: Path) -> None:
    run = f"{row['solver']} on {row['problem']}"
    if not found:
        raise InputError(
            f"the DataFrame has a run of {run}, and {folder} has none. "
            "To rename a solver, leave the rows as they are and give solver={'new name': 'label'}."
        )
    if not any(all(_witness(record, column) == row[column] for column in columns) for record in found):
        raise InputError(
            f"{folder} now shows another run of {run} than the DataFrame has. "
            "Call run again for the latest; to keep two versions, give each its own name or its own out."
        )
