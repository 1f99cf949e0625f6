"""`check --baseline`: whether a user's runs have got worse."""

from dataclasses import replace

from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.costs import Cost, record_costs
from dfobench.analysis.scores.regression import DEFAULT_FALSE_ALARMS, Findings, compare, depend_on_seed
from dfobench.core.errors import InputError
from dfobench.core.solver_names import unify_labels
from dfobench.files.numbers import checked_number
from dfobench.workflows.combining import changed_problem
from dfobench.workflows.narrowing import labels_of
from dfobench.workflows.results import Notice, read_results
from dfobench.workflows.scoring import Scoring
from dfobench.workflows.selection import Selection

DEFAULT_GROWTH = 1.2
# A rarer false alarm would take too many deals of the runs to measure.
LEAST_FALSE_ALARMS = 0.001
MOST_FALSE_ALARMS = 0.5
# The rate that allows nothing for chance.
STRICT = 1


def check_against_baseline(
    latest: Selection,
    baseline: Selection,
    scoring: Scoring,
    notice: Notice,
    *,
    max_growth: float | str | None,
    false_alarms: float | str | None,
) -> Findings:
    """For each solver of the baseline, a verdict on each of its problems; and if it is random, on them together."""
    growth = _checked_growth(max_growth)
    rate = _checked_rate(false_alarms)
    old_results = read_results(baseline, notice)
    new_results = read_results(latest, notice)
    old = old_results.comparison
    new = new_results.comparison
    # The default tolerances are the baseline's, unless it is a file that has none.
    deciding = old_results if old_results.has_tolerances or not new.records else new_results
    criterion = scoring.criterion(deciding)
    if criterion.by_returned:
        for side in (old, new):
            side.stored_only("--by returned")
    _check_same_problems(old, new)
    unify_labels([new.records, old.records])

    # Scored together, so that a problem with no known optimum has one f_ref on both sides.
    costs = record_costs(old.records + new.records, criterion)
    old_costs = costs[: len(old.records)] + old.outside
    new_costs = costs[len(old.records) :] + new.outside

    warnings = []
    without_f_best = {record.problem for record in new.records if record.f_best is None}
    if old.outside and without_f_best:
        count = len(without_f_best)
        warnings.append(
            f"A CSV cannot show that f got worse on the {count} problems with no best known value."
        )
    warnings += map(str, _of_both(old, new).caveats(criterion))
    old_costs = _relabelled(old_costs, _new_labels(old, new, warnings.append))

    random_cases = set()
    if rate != STRICT:
        random_cases = depend_on_seed(old_costs, old.records) | depend_on_seed(new_costs, new.records)
    findings = compare(new_costs, old_costs, growth, random_cases, rate)
    test = new.test(criterion) if new.records else old.test(criterion)
    notes = [f"Solved: {test}.", *findings.notes]
    return Findings(findings.verdicts, warnings + findings.warnings, notes)


def refuse_for_baseline(places: int, fail_fast: bool) -> None:
    """Refuse what goes only with a check of papers."""
    if fail_fast:
        raise InputError("--fail-fast goes with papers; a check against a baseline runs nothing")
    if places > 1:
        raise InputError(f"--baseline goes with one folder of runs, not {places}")


def _checked_growth(max_growth: float | str | None) -> float:
    if max_growth is None:
        return DEFAULT_GROWTH
    growth = checked_number("max-growth", max_growth)
    if growth < 1:
        raise InputError(f"max-growth is a ratio of at least 1, such as 1.2 for 20% more; not {max_growth!r}")
    return growth


def _checked_rate(false_alarms: float | str | None) -> float:
    if false_alarms is None:
        return DEFAULT_FALSE_ALARMS
    rate = checked_number("false-alarms", false_alarms)
    if rate != STRICT and not LEAST_FALSE_ALARMS <= rate <= MOST_FALSE_ALARMS:
        raise InputError(
            f"false-alarms is a chance from {LEAST_FALSE_ALARMS:g} to {MOST_FALSE_ALARMS:g}, "
            f"such as 0.01 for 1%, or 1 to make every change count; not {false_alarms!r}"
        )
    return rate


def _check_same_problems(old: Comparison, new: Comparison) -> None:
    if problem := changed_problem(old.records, new.records):
        raise InputError(f"{problem} is not the same problem in the baseline; make a new baseline")


def _of_both(old: Comparison, new: Comparison) -> Comparison:
    """The two sides as one comparison, with the baseline's solvers marked."""
    old_records = [replace(record, solver=f"{record.solver} (baseline)") for record in old.records]
    old_outside = [replace(cost, solver=f"{cost.solver} (baseline)") for cost in old.outside]
    return Comparison(old_records + new.records, old_outside + new.outside)


def _new_labels(old: Comparison, new: Comparison, notice: Notice) -> dict[str, str]:
    """For the baseline's solvers that now go by another name, that name.

    Two match if they were run under one label, or if each side has just one solver.
    """
    old_labels, new_labels = labels_of(old), labels_of(new)
    only_old = {name: label for name, label in old_labels.items() if name not in new_labels}
    only_new = {name: label for name, label in new_labels.items() if name not in old_labels}
    if len(old_labels) == len(new_labels) == len(only_old) == 1:
        (old_name,), (new_name,) = only_old, only_new
        notice(f"{new_name} is compared with the baseline's only solver, {old_name}.")
        return {old_name: new_name}

    renamed = {}
    for old_name, label in only_old.items():
        namesakes = [name for name, own in only_new.items() if own == label]
        if len(namesakes) == 1 and list(only_old.values()).count(label) == 1:
            renamed[old_name] = namesakes[0]
            notice(f"{namesakes[0]} is compared with the baseline's {old_name}.")
    return renamed


def _relabelled(costs: list[Cost], names: dict[str, str]) -> list[Cost]:
    return [replace(cost, solver=names.get(cost.solver, cost.solver)) for cost in costs]
