"""Read all the results of a selection's folders and files, and make one comparison of them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from dfobench.analysis.outside.nomad_file import NomadFile
from dfobench.analysis.outside.reading import read_csv_results
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost
from dfobench.analysis.scores.outside_record import OutsideRecord
from dfobench.core.errors import InputError
from dfobench.core.problem import LoadedProblem
from dfobench.core.record import Record
from dfobench.core.solver_names import unify_labels
from dfobench.store.database import FILE_NAME
from dfobench.store.keys import RunKey
from dfobench.store.store import Store
from dfobench.workflows.combining import combine_files, combine_folders, combine_histories
from dfobench.workflows.selection import Selection, file_and_options, is_file

Notice = Callable[[str], None]  # takes a line for the user that is no part of the result


class Gathered:
    """The results of the places read so far. An export counts as the folder that it came from.

    With `outlines`, a folder's records come without their evaluations, and `origins` says where each is stored.
    `kinds` has the kinds of constraints that the folders know, by the problems' hashes.
    """

    def __init__(self, selection: Selection, notice: Notice, outlines: bool = False) -> None:
        self.tolerances: list[tuple[float, float]] = []
        self.kinds: dict[str, str] = {}
        self.origins: dict[Record, tuple[Path, RunKey]] = {}
        self._arrivals: list[list[str]] = []
        self._selection = selection
        self._notice = notice
        self._outlines = outlines
        self._stored: dict[Path, list[Record]] = {}
        self._histories: dict[Path, list[OutsideRecord]] = {}
        self._costs: dict[Path, list[Cost]] = {}
        self._given_problems: dict[str, LoadedProblem] = {}
        self._nomad_files: dict[str, Path] = {}  # the first file of each label

    def read_all(self) -> Comparison:
        for place in self._selection.distinct_places():
            self._read(place.parent if place.name == FILE_NAME else place)
        return self._combined()

    def by_arrival(self, labels: dict[str, str]) -> dict[str, str]:
        """Names and their labels, in an order that no later run changes: by first campaign, and then by label."""
        first_campaign: dict[str, int] = {}
        for number, solvers in enumerate(self._arrivals):
            for solver in solvers:
                first_campaign.setdefault(solver, number)
        places = {}
        for name, label in labels.items():
            if numbers := [first_campaign[known] for known in (name, label) if known in first_campaign]:
                places[name] = min(numbers), label
        return {name: labels[name] for name in sorted(places, key=places.__getitem__)} | labels

    def _read(self, place: Path) -> None:
        path, options = file_and_options(place)
        if options:
            self._read_nomad_file(path, options)
        elif is_file(place):
            self._read_csv(place)
        else:
            self._read_folder(place)

    def _combined(self) -> Comparison:
        unify_labels(self._stored.values())
        records = combine_folders(self._stored)
        if self._histories:
            from dfobench.workflows.known_problems import complete_runs  # it loads the catalog

            outside = [record for runs in self._histories.values() for record in runs]
            complete_runs(outside, records, self._given_problems)
            records = [*records, *combine_histories(self._histories, records)]
        return Comparison(records, combine_files(self._costs, records))

    def _read_folder(self, folder: Path) -> None:
        with Store(folder) as store:
            records = store.outlines() if self._outlines else store.records()
            self.tolerances.append(store.tolerances())
            self.kinds |= store.kinds()
            self._arrivals += store.arrivals()
        if not records:
            raise InputError(f"{folder} holds no finished runs")
        if self._outlines:
            self.origins |= {record: (folder, RunKey.of(record)) for record in records}
        pick = self._selection.pickers.get(folder)
        self._stored[folder] = pick(records) if pick else records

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
