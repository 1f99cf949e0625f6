"""The report's table of where the runs came from."""

import json
from collections import defaultdict
from typing import Any

from dfobench.analysis.tables.table import Table
from dfobench.core.record import Record

COLUMNS = ["solver", "runs", "version", "date", "platform", "libraries", "settings"]


def provenance_table(records: list[Record]) -> Table:
    """A row for each solver in each campaign."""
    groups = defaultdict(list)
    for record in records:
        if record.provenance is None:  # it was read from a file
            continue
        # The store gives all the records of one campaign the same provenance object.
        groups[record.solver, id(record.provenance)].append(record)
    return Table(COLUMNS, [_row(runs) for runs in groups.values()])


def _row(runs: list[Record]) -> list[Any]:
    first = runs[0]
    solver = f"{first.solver} = {first.spelling}" if first.spelling else first.solver
    origin = first.provenance or {}
    version = first.solver_version
    libraries = ", ".join(f"{name} {release}" for name, release in origin["versions"].items())
    settings = {
        name: value for name, value in origin["settings"].items() if value not in (None, [], "", False)
    }
    return [solver, len(runs), version, origin["date"], origin["platform"], libraries, json.dumps(settings)]
