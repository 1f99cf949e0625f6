"""results.csv, the summary that stands beside a store."""

from pathlib import Path

from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.tables.runs import results_table
from dfobench.analysis.tables.table import Table
from dfobench.core.record import Record
from dfobench.files.writing import check_replaceable, write_own_files
from dfobench.store.store import Store

RESULTS_FILE = "results.csv"


def check_results_file(folder: Path) -> None:
    """Refuse, before the store is changed, if a file of the user's has that name."""
    check_replaceable({folder / RESULTS_FILE: results_table([], Criterion()).render("csv")})


def write_results(store: Store, criterion: Criterion) -> tuple[list[Record], Table]:
    with store.locked():  # or two commands that end together could leave the older view in the file
        records = store.records()
        table = results_table(records, criterion)
        write_own_files({store.folder / RESULTS_FILE: table.render("csv")})
    return records, table
