"""Do the runs of a plan that a store lacks."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing

from dfobench.campaign import pool
from dfobench.campaign.ledger import Ledger
from dfobench.campaign.plan import Listener, Plan
from dfobench.campaign.provenance import provenance
from dfobench.campaign.settings import Settings
from dfobench.campaign.status_report import Underway
from dfobench.campaign.task import Task
from dfobench.core.errors import shorten
from dfobench.store.evaluation_log import FOLDER_NAME, EvaluationLog
from dfobench.store.keys import RunKey
from dfobench.store.store import Store


def run_campaign(plan: Plan, store: Store, listener: Listener) -> Ledger:
    """Returns the ledger, from which the plan's records can be read."""
    ledger = Ledger(plan, store)
    to_do = ledger.open()
    for notice in ledger.notices:
        listener.notice(notice)
    if ledger.changed:
        listener.warn(
            f"Changed since the last run here: {shorten(', '.join(ledger.changed), 200)}. "
            "Results of earlier versions stay in the store, but out of tables and profiles."
        )
    if len(to_do) < len(plan):
        listener.notice(
            f"{len(plan) - len(to_do)} of {len(plan)} runs are already stored; --force redoes them."
        )
    if not to_do:
        return ledger
    _prepare_logs(to_do, plan.settings, listener)
    done, origin = 0, provenance(plan)

    def on_report(report: Underway) -> None:
        if report.record:
            store.save([report.record], origin)
        listener.underway(report)

    listener.progress("Runs", done, len(to_do))
    with ExitStack() as stack:
        batches = _execute(to_do, plan.settings, listener, stack, on_report)
        for batch in stack.enter_context(closing(batches)):
            batch = [ledger.enter(record) for record in batch]
            try:
                store.save(batch, origin)
            except KeyboardInterrupt:
                store.save(batch, origin)
                raise
            for record in batch:
                listener.ended(RunKey.of(record))
            done += len(batch)
            listener.progress("Runs", done, len(to_do))
    return ledger


def _prepare_logs(tasks: Sequence[Task], settings: Settings, listener: Listener) -> None:
    """Say which runs go on from logged evaluations; or with --force, put those out of their reach."""
    if not (settings.out / FOLDER_NAME).is_dir():
        return
    paths = [path for task in tasks if (path := task.log_path) and path.exists()]
    if settings.force:
        for path in paths:
            EvaluationLog(path).set_aside()
    elif paths:
        runs = "this run" if len(tasks) == 1 else f"{len(paths)} of these runs"
        listener.notice(f"The evaluations already paid for in {runs} are replayed from disk.")


def _execute(
    tasks: Sequence[Task],
    settings: Settings,
    listener: Listener,
    stack: ExitStack,
    on_report: Callable[[Underway], None],
) -> pool.Batches:
    if settings.scheduler:
        from dfobench.campaign.cluster import connected, on_cluster

        return on_cluster(tasks, stack.enter_context(connected(settings.scheduler, listener.notice)))
    if settings.jobs == 0:
        return pool.in_this_process(tasks, on_report)
    return pool.in_workers(tasks, settings.jobs or pool.usable_cores(), on_report)
