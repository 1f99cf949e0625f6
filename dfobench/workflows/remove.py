"""`remove`: find the runs that a selection names, and then delete them."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.wording import counted, listed
from dfobench.analysis.tables.table import Table
from dfobench.core.errors import InputError
from dfobench.core.record import Record
from dfobench.store.deleting import Deletion, delete, plan_deletion
from dfobench.store.evaluation_log import FOLDER_NAME
from dfobench.store.store import Store
from dfobench.workflows.results import Notice, choose_runs
from dfobench.workflows.results_file import check_results_file, write_results
from dfobench.workflows.selection import Selection, store_folder


@dataclass(frozen=True)
class Removal:
    """What would be deleted. `runs` have no evaluations. The folder shows `others` runs beside them."""

    folder: Path
    runs: list[Record]
    others: int
    deletion: Deletion

    def table(self) -> Table:
        """A row for each solver under each set of features."""
        groups = defaultdict(list)
        for run in self.runs:
            groups[run.solver, run.features].append(run)
        rows = [
            {
                "solver": solver,
                "features": features,
                "runs": len(runs),
                "seeds": len({run.seed for run in runs}),
                "problems": listed(run.problem for run in runs),
            }
            for (solver, features), runs in groups.items()
        ]
        columns = ["solver", "features", "runs", "seeds", "problems"]
        if not any(run.features for run in self.runs):
            columns.remove("features")

        notes = []
        if self.deletion.earlier:
            notes.append(
                f"So will {counted(self.deletion.earlier, 'earlier run')}, of other versions or budgets."
            )
        if (self.folder / FOLDER_NAME).is_dir():
            notes.append(
                f"The logged evaluations in {self.folder / FOLDER_NAME} stay; a new run replays them."
            )
        title = f"{len(self.runs)} of {counted(len(self.runs) + self.others, 'run')} in {self.folder} will be deleted"
        return Table.from_dicts(columns, rows, title, notes)


def find_runs(selection: Selection, notice: Notice) -> Removal:
    """Changes nothing. The selection must name one folder."""
    if len(selection.places) != 1:
        raise InputError("remove takes one folder of runs")
    folder = store_folder(selection.places[0], "remove")
    chosen = choose_runs(selection, notice, "remove")
    # A folder may hold a run under two spellings of its solver, of which one is shown.
    wanted = set(map(_place, chosen.outlines))
    runs = {record: run for record, (_, run) in chosen.origins.items() if _place(record) in wanted}
    with Store(folder) as store:
        deletion = plan_deletion(store, runs.values())
    return Removal(folder, list(runs), len(chosen.origins) - len(runs), deletion)


def _place(record: Record) -> tuple[str, str, str, int]:
    return record.problem, record.solver, record.features, record.seed


def remove(removal: Removal) -> int:
    """Delete the runs, and write results.csv again. Returns how many there were."""
    check_results_file(removal.folder)
    with Store(removal.folder, write=True) as store:
        with store.locked():
            delete(store, removal.deletion)
            write_results(store, Criterion(*store.tolerances()))
        store.database.compact()
    return len(removal.runs)
