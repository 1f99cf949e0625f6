"""Read the selected results from folders and files."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from dfobench.analysis.outside.nomad_file import NomadFile
from dfobench.analysis.outside.reading import read_csv_results
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.core.errors import InputError, unknown
from dfobench.core.problem import LoadedProblem
from dfobench.core.record import DEFAULT_TAU, DEFAULT_TOL, Record
from dfobench.features.registry import PLAIN, canonical
from dfobench.store.database import FILE_NAME
from dfobench.store.store import Store
from dfobench.workflows.combining import combine_files, combine_folders, combine_histories
from dfobench.workflows.selection import Selection, file_and_options, is_file

Notice = Callable[[str], None]  # takes a line for the user that is no part of the result


class Results(NamedTuple):
    """What was read. The default tolerances are those of the latest `run` in the first folder or export, if any."""

    comparison: Comparison
    default_tol: float
    default_tau: float
    has_tolerances: bool = True


def read_results(selection: Selection, notice: Notice, *, details: bool = False) -> Results:
    """With `details`, the records also have their points and logs."""
    gathered = _Gathered(notice, details)
    for place in selection.distinct_places():
        gathered.read(place.parent if place.name == FILE_NAME else place)
    comparison = gathered.combined()

    # Several features name one set of runs: those that have them all.
    features = [canonical(selection.features)] if selection.features else []
    comparison = _filtered(comparison, "solver", selection.solvers)
    comparison = _filtered(comparison, "problem", selection.problems)
    comparison = _filtered(comparison, "features", features)

    if not gathered.tolerances:
        return Results(comparison, DEFAULT_TOL, DEFAULT_TAU, has_tolerances=False)
    tol, tau = gathered.tolerances[0]
    return Results(comparison, tol, tau)


class _Gathered:
    """The results of the places read so far. An export counts as the folder that it came from."""

    def __init__(self, notice: Notice, details: bool) -> None:
        self.tolerances: list[tuple[float, float]] = []
        self._notice = notice
        self._details = details
        self._stored: dict[Path, list[Record]] = {}
        self._histories: dict[Path, list[OutsideRecord]] = {}
        self._costs: dict[Path, list[Cost]] = {}
        self._given_problems: dict[str, LoadedProblem] = {}
        self._nomad_files: dict[str, Path] = {}  # the first file of each label

    def read(self, place: Path) -> None:
        path, options = file_and_options(place)
        if options:
            self._read_nomad_file(path, options)
        elif is_file(place):
            self._read_csv(place)
        else:
            self._read_folder(place)

    def combined(self) -> Comparison:
        records = combine_folders(self._stored)
        if self._histories:
            from dfobench.workflows.known_problems import complete_runs  # it loads the catalog

            outside = [record for runs in self._histories.values() for record in runs]
            complete_runs(outside, records, self._given_problems)
            records = [*records, *combine_histories(self._histories, records)]
        return Comparison(records, combine_files(self._costs, records))

    def _read_folder(self, folder: Path) -> None:
        with Store(folder) as store:
            self._stored[folder] = store.records(self._details)
            self.tolerances.append(store.tolerances())
        if not self._stored[folder]:
            raise InputError(f"{folder} holds no finished runs")

    def _read_csv(self, path: Path) -> None:
        found = read_csv_results(path, self._notice)
        if found.costs:
            self._costs[path] = found.costs
        if found.tolerances:
            self.tolerances.append(found.tolerances)
        for record in found.records:
            if record.solver_id:
                self._stored.setdefault(path, []).append(record)
            else:
                self._histories.setdefault(path, []).append(record)

    def _read_nomad_file(self, path: Path, options: dict[str, Any]) -> None:
        """The user gave these files their labels, so those with one label are one solver's."""
        from dfobench.workflows.nomad_history import read_nomad_run  # it loads the catalog

        record, problem = read_nomad_run(NomadFile(path, self._notice), options)
        if problem:
            self._given_problems[problem.name.lower()] = problem
        first_file = self._nomad_files.setdefault(record.solver, path)
        runs = self._histories.setdefault(first_file, [])
        earlier = {(run.solver, run.problem.lower(), run.seed) for run in runs}
        if (record.solver, record.problem.lower(), record.seed) in earlier:
            raise InputError(
                f"{path} is a second run of {record.solver} on {record.problem}; give it an option such as seed=1"
            )
        runs.append(record)


def _filtered(comparison: Comparison, field: str, wanted: Sequence[str]) -> Comparison:
    """The records and costs whose `field` has a wanted value. A value that none has is a mistake."""
    if not wanted:
        return comparison
    present = dict.fromkeys(getattr(item, field) for item in (*comparison.records, *comparison.outside))
    for name in wanted:
        if name not in present:
            raise unknown(field, name or PLAIN, [other or PLAIN for other in present])
    records = [record for record in comparison.records if getattr(record, field) in wanted]
    costs = [cost for cost in comparison.outside if getattr(cost, field) in wanted]
    return Comparison(records, costs)
