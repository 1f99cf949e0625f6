"""Delete runs from a store, with the earlier runs that stand behind them."""

from collections.abc import Collection
from typing import NamedTuple

from dfobench.store.keys import SLOT_COLUMNS, RunKey, Slot, identity_in
from dfobench.store.store import Store


class Deletion(NamedTuple):
    """The slots to be emptied, and the keys of the runs that then go. `earlier` of those runs are not shown."""

    slots: list[Slot]
    keys: list[str]
    earlier: int


def plan_deletion(store: Store, runs: Collection[RunKey]) -> Deletion:
    """These runs, in every version and at every budget. One that another label shows as well stays in the store."""
    chosen = {(run.problem, run.solver, run.features, run.seed) for run in runs}
    with store.database.transaction() as sql:
        rows = sql.execute(f"SELECT {', '.join(SLOT_COLUMNS)} FROM slots")
        all_slots = [Slot(*row) for row in rows]
        budget_of_key = dict(sql.execute("SELECT key, budget FROM runs"))
        shown_keys = {key for (key,) in sql.execute("SELECT key FROM current")}

    slots: list[Slot] = []
    others: list[Slot] = []
    for slot in all_slots:
        is_chosen = (slot.problem, slot.solver, slot.features, slot.seed) in chosen
        (slots if is_chosen else others).append(slot)
    # A run at another budget has no slot, and is found by its identity.
    unlabelled = {slot._replace(solver="") for slot in slots} - {slot._replace(solver="") for slot in others}
    budgets = set(budget_of_key.values())
    identities = {RunKey(*slot, budget).identity for slot in unlabelled for budget in budgets}
    keys = [key for key in budget_of_key if identity_in(key) in identities]
    return Deletion(slots, keys, earlier=len(set(keys) - shown_keys))


def delete(store: Store, deletion: Deletion) -> None:
    """A solver with no slot left is forgotten."""
    is_the_slot = " AND ".join(f"{name} = ?" for name in SLOT_COLUMNS)
    with store.database.transaction(write=True) as sql:
        sql.executemany(f"DELETE FROM slots WHERE {is_the_slot}", deletion.slots)
        in_use = {key for (key,) in sql.execute("SELECT key FROM slots")}  # by a command that ran meanwhile
        unused = [[key] for key in deletion.keys if key not in in_use]
        for table in ("runs", "details"):
            sql.executemany(f"DELETE FROM {table} WHERE key = ?", unused)
        labels_left = {label for (label,) in sql.execute("SELECT DISTINCT solver FROM slots")}
        emptied = {slot.solver for slot in deletion.slots} - labels_left
        store.set_solvers([solver for solver in store.solvers() if solver.label not in emptied])
