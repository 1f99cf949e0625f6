"""Which stored runs answer a plan, and which belong to other code or another budget."""

from functools import cache
from pathlib import Path

from dfobench.campaign.lineup import Lineup, line_up
from dfobench.campaign.plan import Plan
from dfobench.campaign.task import Task, edited_message
from dfobench.core.record import Record, Status
from dfobench.store.keys import ProblemVersion, RunKey, stored_key
from dfobench.store.store import Store
from dfobench.usercode.usage import Dependencies, changed


class Ledger:
    """One campaign's account with its store.

    `changed` names what differs from the folder's last run, and `notices` tell of solvers that it relabels.
    """

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store = plan, store
        self._sizes = {entry.problem.name: entry.problem.n for entry in plan.entries}
        self._folders: dict[str, dict[str, Path | None]] = {
            "problem": {entry.problem.name: entry.problem.folder for entry in plan.entries},
            "solver": {solver.label: solver.folder for solver in plan.solvers},
        }
        self._answers: dict[RunKey, str] = {}
        self._versions_seen: dict[tuple[str, str, str], str] = {}
        self._has_changed = cache(lambda name, version, folder: bool(changed({name: version}, folder)))
        self.changed: list[str] = []
        self.notices: list[str] = []

    def open(self) -> list[Task]:
        """Make the plan's versions and budget those that the folder shows. Returns the tasks still to do."""
        settings = self._plan.settings
        to_do = []
        with self._store.locked():
            self.changed += self._show_problems()
            lineup = self._show_solvers()
            self.changed += lineup.changed
            self.notices = lineup.notices
            self._store.set_tolerances(settings.tol, settings.tau)
            self._store.set_aside(self._is_outdated)
            finished = {} if settings.force else self._store.finished_runs(settings.trace)
            for task in self._plan:
                run = task.key
                for stored in finished.get(run.identity, []):
                    if stored.goes_as_far_as(task.target) and not self._changed_parts(
                        run, stored.dependencies
                    ):
                        self._answers[run] = stored.key
                        self._conflicts(run, stored.dependencies)
                        break
                else:
                    to_do.append(task)
            self._store.show(self._answers.items())
        self.changed = list(dict.fromkeys(self.changed))
        return to_do

    def enter(self, record: Record) -> Record:
        """The record to store for a finished run: an error, if it loaded other code than the earlier runs did."""
        run = RunKey.of(record)
        if conflicts := self._conflicts(run, record.dependencies):
            message = edited_message(conflicts)
            record = Record(
                **run._asdict(), n=record.n, me=record.me, mi=record.mi, status=Status.ERROR, message=message
            )
        self._answers[run] = stored_key(record)
        return record

    def includes(self, record: Record) -> bool:
        """Whether the record is one of this campaign's runs."""
        return self._answers.get(RunKey.of(record)) == stored_key(record)

    def is_shown_in(self, records: list[Record]) -> bool:
        return sum(map(self.includes, records)) == len(self._answers)

    def folder_as_planned(self, details: bool = False) -> list[Record]:
        """The folder's records with this campaign's in their slots, whatever another command has done since."""
        with self._store.rehearsal():
            self._show_problems()
            self._show_solvers()
            self._store.show(self._answers.items())
            return self._store.records(details)

    def _show_problems(self) -> list[str]:
        """Returns those that had another version."""
        return self._store.make_current(
            [ProblemVersion.of(entry.problem) for entry in self._plan.entries], {}
        )

    def _show_solvers(self) -> Lineup:
        lineup = line_up(self._plan.solvers, self._store)
        self._store.set_solvers(lineup.solvers, lineup.moves)
        return lineup

    def _is_outdated(self, run: RunKey, dependencies: dict[str, Dependencies]) -> bool:
        if names := self._changed_parts(run, dependencies):
            self.changed += names
            return True
        # Seeds that this plan does not ask for would otherwise stay, at the budget of before.
        settings = self._plan.settings
        is_planned = run.problem in self._sizes and run.solver in self._folders["solver"]
        if not is_planned or run.features != settings.feature:
            return False
        return run.budget != settings.budget.evaluations(self._sizes[run.problem])

    def _changed_parts(self, run: RunKey, dependencies: dict[str, Dependencies]) -> list[str]:
        """The run's problem and solver, if they are in the plan and something that they used has changed."""
        names = []
        for part, used in dependencies.items():
            name = getattr(run, part)
            folder = self._folders[part].get(name)
            if folder and any(self._has_changed(*dependency, folder) for dependency in used.items()):
                names.append(name)
        return names

    def _conflicts(self, run: RunKey, dependencies: dict[str, Dependencies]) -> list[str]:
        """Note the versions that the run used. Returns the files of which an earlier run used another."""
        files = []
        for part, used in dependencies.items():
            for dependency, version in used.items():
                if self._versions_seen.setdefault((part, getattr(run, part), dependency), version) != version:
                    files.append(dependency.partition(":")[2])
        return files
