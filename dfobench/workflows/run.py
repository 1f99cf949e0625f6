"""`run`: do a campaign's missing runs, and keep results.csv beside its store."""

from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import Any

from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.find import find_caveats
from dfobench.analysis.scores.costs import Cost, cost_of, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.returned import saw_true_values, unrecognised_points
from dfobench.analysis.tables.failures import failure_notes
from dfobench.analysis.tables.runs import results_table
from dfobench.analysis.tables.summary import summary_table
from dfobench.analysis.tables.table import Table
from dfobench.campaign.plan import Listener, Plan, make_plan
from dfobench.campaign.runner import run_campaign
from dfobench.campaign.settings import Settings
from dfobench.core.record import FAILED, Record, Status
from dfobench.store.store import Store
from dfobench.workflows.results_file import RESULTS_FILE, check_results_file, write_results


@dataclass(frozen=True)
class FinishedRuns:
    """The runs that were asked for. `rows` has their rows of results.csv, scored among all the folder's runs."""

    records: list[Record]
    rows: list[dict[str, Any]]
    criterion: Criterion
    caveats: list[Caveat]
    results_file: Path

    def summary(self) -> Table:
        """A row for each solver."""
        costs = _costs(self.records, self.rows)
        test = str(self.criterion.worded_for(self.records))
        table = summary_table(self.records, costs, self.criterion.tol, test)
        table.caveats += self.caveats
        return table

    def failures(self) -> list[str]:
        """A line for each reason that runs failed or were skipped."""
        return failure_notes(self.records)

    def all_failed(self) -> bool:
        """Whether some runs were attempted, and every one of them failed."""
        attempted = [record for record in self.records if record.status is not Status.SKIPPED]
        return bool(attempted) and all(record.status in FAILED for record in attempted)


def run(settings: Settings, listener: Listener) -> FinishedRuns:
    return run_plan(make_plan(settings, listener), listener)


def run_plan(plan: Plan, listener: Listener) -> FinishedRuns:
    """An interrupted campaign still writes results.csv."""
    settings = plan.settings
    criterion = Criterion(settings.tol, settings.tau)
    results_file = settings.out / RESULTS_FILE
    check_results_file(settings.out)
    with Store(settings.out, write=True) as store:
        try:
            ledger = run_campaign(plan, store, listener)
        except KeyboardInterrupt:
            write_results(store, criterion)
            raise
        all_records, table = write_results(store, criterion)
        if not ledger.is_shown_in(all_records):
            listener.warn(
                f"Another command has since run another version or budget in {settings.out}, which {RESULTS_FILE} "
                "and the tables now show. The summary is of this command's own runs; run it again to bring them back."
            )
            all_records = ledger.folder_as_planned()
            table = results_table(all_records, criterion)

    records = []
    rows = []
    for record, cells in zip(all_records, table.rows, strict=True):
        if ledger.includes(record):
            records.append(record)
            rows.append(dict(zip(table.columns, cells, strict=True)))
    caveats = find_caveats(_costs(records, rows), all_records, [criterion])
    solved = [record for record, row in zip(records, rows, strict=True) if row["solved_at"]]
    caveats += _unrecognised(solved, all_records, criterion)
    return FinishedRuns(records, rows, criterion, caveats, results_file)


def _unrecognised(solved: list[Record], all_records: list[Record], criterion: Criterion) -> list[Caveat]:
    """The note that `table` gives on solved runs whose returned point fails the test."""
    if all(map(saw_true_values, solved)):
        return []
    costs = record_costs(all_records, replace(criterion, by_returned=True))
    by_returned = dict(zip(all_records, costs, strict=True))
    return unrecognised_points(record for record in solved if not by_returned[record].solved)


def _costs(records: list[Record], rows: list[dict[str, Any]]) -> list[Cost]:
    return [cost_of(record, row["solved_at"] or inf) for record, row in zip(records, rows, strict=True)]
