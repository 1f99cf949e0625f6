"""Keep the results that a selection's filters ask for, under the names and in the order that it gives."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from dfobench.analysis.scores.comparison import Comparison
from dfobench.core.errors import InputError, unknown
from dfobench.core.solver_names import choose_solvers, rename
from dfobench.features.registry import PLAIN, canonical
from dfobench.workflows.selection import Selection


def narrowed(
    comparison: Comparison, selection: Selection, kinds: Mapping[str, str], notice: Callable[[str], None]
) -> tuple[Comparison, dict[str, str]]:
    """Also gives the `labels_of` all the solvers, under their new names. Records are renamed in place."""
    labels = labels_of(comparison)
    if not selection.solvers:
        return with_problems(comparison, selection, kinds, notice), labels

    spellings = {record.solver: record.spelling for record in comparison.records}
    names = choose_solvers(selection.solvers, dict.fromkeys(labels, "") | spellings)
    comparison = _having(comparison, "solver", names)
    for record in comparison.records:
        rename(record, names[record.solver])
    costs = [replace(cost, solver=names[cost.solver]) for cost in comparison.outside]
    comparison = with_problems(Comparison(comparison.records, costs), selection, kinds, notice)

    # A solver that is left out may have had a name that another has now.
    kept = [shown for shown in labels if shown in names or shown not in names.values()]
    labels = {names.get(shown, shown): labels[shown] for shown in kept}
    return in_order_of_solvers(comparison, list(names.values())), labels


def labels_of(comparison: Comparison) -> dict[str, str]:
    """For each solver's name as it is shown, the label that it was run under."""
    labels = {record.solver: record.spelling or record.solver for record in comparison.records}
    for cost in comparison.outside:
        labels.setdefault(cost.solver, cost.solver)
    return labels


def with_problems(
    comparison: Comparison, selection: Selection, kinds: Mapping[str, str], notice: Callable[[str], None]
) -> Comparison:
    """As for `run`, the suites and the problems add up, and each other filter narrows them."""
    if selection.problems or selection.suites:
        comparison = _having(comparison, "problem", _named_problems(comparison, selection))
    if selection.filters_problems:
        from dfobench.workflows.problem_filter import admitted_problems  # it loads the catalog

        comparison = _having(comparison, "problem", admitted_problems(comparison, selection, kinds, notice))
    if selection.features:
        features = canonical(selection.features)  # several name one set of runs: those that have them all
        present = _values(comparison, "features")
        if features not in present:
            raise unknown("features", features or PLAIN, [other or PLAIN for other in present])
        comparison = _having(comparison, "features", {features})
    return comparison


def _named_problems(comparison: Comparison, selection: Selection) -> set[str]:
    """A name that no result has is a mistake."""
    present = _values(comparison, "problem")
    by_lower_case = {name.lower(): name for name in present}
    wanted = set()
    for name in selection.problems:
        if not isinstance(name, str):
            raise InputError(f"a problem is chosen by its name, not by {name!r}")
        if name.lower() not in by_lower_case:
            raise unknown("problem", name, present)
        wanted.add(name if name in present else by_lower_case[name.lower()])
    if selection.suites:
        from dfobench.workflows.problem_filter import suite_problems  # it loads the catalog

        wanted.update(suite_problems(selection.suites, present))
    return wanted


def in_order_of_solvers(comparison: Comparison, solvers: Sequence[str]) -> Comparison:
    """Outputs show solvers as they first appear. So the runs go problem by problem, if that keeps this order."""
    solver_place = {solver: place for place, solver in enumerate(solvers)}
    problem_place = {problem: place for place, problem in enumerate(_values(comparison, "problem"))}
    by_solver = sorted(comparison.records, key=lambda record: solver_place[record.solver])
    by_problem = sorted(by_solver, key=lambda record: problem_place[record.problem])
    keeps_order = _values(Comparison(by_problem), "solver") == _values(Comparison(by_solver), "solver")
    costs = sorted(comparison.outside, key=lambda cost: solver_place[cost.solver])
    return Comparison(by_problem if keeps_order else by_solver, costs, list(solvers))


def _values(comparison: Comparison, field: str) -> list[str]:
    """Each once, in order."""
    return list(
        dict.fromkeys(getattr(result, field) for result in (*comparison.records, *comparison.outside))
    )


def _having(comparison: Comparison, field: str, values: Collection[str]) -> Comparison:
    records = [record for record in comparison.records if getattr(record, field) in values]
    costs = [cost for cost in comparison.outside if getattr(cost, field) in values]
    return Comparison(records, costs)
