"""How often `table --kind pairs` and `check` raise a false alarm on a random solver, and catch a real regression.

The solver is run once with many seeds. Each trial then draws two sets of seeds with none in common, which stand
for two copies of the solver, or for a baseline and a later version. Give a folder to keep the runs in.
"""

import sys
import tempfile
import warnings
from collections import defaultdict
from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np
from common import finish, report

import dfobench
from dfobench.analysis.scores.changes import Case
from dfobench.analysis.scores.costs import cost_matrix, record_costs
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.pairs import compare_pairs
from dfobench.analysis.scores.ranking import problem_areas
from dfobench.analysis.scores.regression import compare
from dfobench.store.store import Store

SEEDS = 60
SEEDS_OF_WORSE = 20
TRIALS = 400
TRIALS_OF_WORSE = 100
# 5%, and two standard errors of a rate that is measured in so many trials.
MOST_FALSE_ALARMS = 0.05 + 2 * (0.05 * 0.95 / TRIALS) ** 0.5


def search(box, wasted=0.0, least_step=1e-9):
    """A (1+1) evolution strategy on a penalty function. It repeats a share `wasted` of its evaluations."""

    def penalty(x):
        f, g, h = box(x)
        if box.rng.random() < wasted:
            box(x)
        return f + 1e3 * (np.maximum(g, 0).sum() + np.abs(h).sum())

    x, step = box.x0, 1.0
    best = penalty(x)
    while step > least_step:
        trial = np.clip(x + step * box.rng.normal(size=box.n), box.lower, box.upper)
        value = penalty(trial)
        if value < best:
            x, best, step = trial, value, 1.5 * step
        else:
            step *= 0.9
    return x


def wasteful(box):
    return search(box, wasted=0.5)


def hasty(box):
    return search(box, least_step=1e-2)


def costs_by_seed(solver, seeds, folder):
    with warnings.catch_warnings(action="ignore"):
        dfobench.run(suite="hs", max_n=2, solver=solver, budget="200n", seeds=seeds, jobs=0, out=folder)
    with Store(folder) as store:
        costs = record_costs(store.records(), Criterion())
    by_seed = defaultdict(list)
    for cost in costs:
        by_seed[cost.seed].append(cost)
    return by_seed


def draw(rng, first, second, seeds):
    """The costs of two sets of seeds with none in common, each numbered from 0."""
    of_second = rng.choice(len(second), seeds, replace=False)
    of_first = rng.choice(np.setdiff1d(range(len(first)), of_second), seeds, replace=False)
    return renumbered(first, of_first), renumbered(second, of_second)


def renumbered(by_seed, seeds):
    return [
        replace(cost, seed=place, solver="a") for place, seed in enumerate(seeds) for cost in by_seed[seed]
    ]


def pairs_differ(first, second):
    matrix = cost_matrix(first + [replace(cost, solver="b") for cost in second])
    (pair,) = compare_pairs(problem_areas(matrix).by_problem, matrix.solvers)
    return pair.p <= 0.05


def check_fails(baseline, now):
    cases = {Case(cost.solver, cost.problem, cost.features) for cost in baseline}
    return not all(verdict.holds for verdict in compare(now, baseline, 1.2, cases).verdicts["a"])


def rate(alarm, first, second, seeds, trials):
    rng = np.random.default_rng(0)
    return np.mean([alarm(*draw(rng, first, second, seeds)) for _ in range(trials)])


def main(folder):
    good = costs_by_seed(search, SEEDS, folder / "good")
    worse = {
        "half as many evaluations again": costs_by_seed(wasteful, SEEDS_OF_WORSE, folder / "wasteful"),
        "stopping too soon": costs_by_seed(hasty, SEEDS_OF_WORSE, folder / "hasty"),
        "losing one problem": {
            seed: [replace(cost, evaluations=inf) if cost.problem == "hs5" else cost for cost in costs]
            for seed, costs in good.items()
        },
    }
    for seeds in (1, 5):
        false_alarms = rate(pairs_differ, good, good, seeds, TRIALS)
        report(f"pairs, {seeds} seeds: false alarms", false_alarms, at_most=MOST_FALSE_ALARMS)
    for seeds in (3, 5, 10):
        false_alarms = rate(check_fails, good, good, seeds, TRIALS)
        report(f"check, {seeds} seeds: false alarms", false_alarms, at_most=MOST_FALSE_ALARMS)
        for fault, costs in worse.items():
            caught = rate(check_fails, good, costs, seeds, TRIALS_OF_WORSE)
            if seeds >= 5:
                report(f"check, {seeds} seeds: catches {fault}", caught, at_least=0.8)
            else:
                print(f"     check, {seeds} seeds: catches {fault}: {caught:.3g}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
    finish()
