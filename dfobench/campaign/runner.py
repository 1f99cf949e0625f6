"""Do the runs of a plan that a store lacks."""

from collections.abc import Callable
from dataclasses import dataclass, field

from dfobench.campaign.execute import run_here
from dfobench.campaign.plan import Plan
from dfobench.campaign.provenance import provenance
from dfobench.campaign.store import Store
from dfobench.core.errors import shorten


@dataclass
class Listener:
    """Told of a campaign's course: `progress(done, total)` and `notice(text)`."""

    progress: Callable[[int, int], None] = field(default=lambda done, total: None)
    notice: Callable[[str], None] = field(default=lambda text: None)


def run_campaign(plan: Plan, store: Store, listener: Listener) -> None:
    to_do, changed = store.begin(plan, provenance(plan))
    if changed:
        listener.notice(
            f"Changed since the last run here: {shorten(', '.join(changed), 200)}. "
            "Results of earlier versions stay in the store, but out of tables and profiles."
        )
    if len(to_do) < len(plan):
        listener.notice(
            f"{len(plan) - len(to_do)} of {len(plan)} runs are already stored; --force redoes them."
        )
    listener.progress(0, len(to_do))
    for done, task in enumerate(to_do, 1):
        store.save([(task, run_here(task))])
        listener.progress(done, len(to_do))
