"""Do the runs of a plan that a store lacks."""

from dfobench.campaign.execute import run_here
from dfobench.campaign.plan import Listener, Plan
from dfobench.campaign.provenance import provenance
from dfobench.campaign.store import Store
from dfobench.core.errors import shorten


def run_campaign(plan: Plan, store: Store, listener: Listener) -> None:
    to_do, changed = store.begin(plan, provenance(plan))
    if changed:
        listener.warn(
            f"Changed since the last run here: {shorten(', '.join(changed), 200)}. "
            "Results of earlier versions stay in the store, but out of tables and profiles."
        )
    if len(to_do) < len(plan):
        listener.notice(
            f"{len(plan) - len(to_do)} of {len(plan)} runs are already stored; --force redoes them."
        )
    listener.progress("Runs", 0, len(to_do))
    for done, task in enumerate(to_do, 1):
        store.save([(task, run_here(task))])
        listener.progress("Runs", done, len(to_do))
