"""Measure `auto`, and print the tables of docs/auto.md. Usage: auto.py FOLDER [TABLE...]

The tables are targets, rivals, returned, unseen, rounds and time; auto_parts.py has the table of parts.
Together they take about half an hour. It resumes from the folder, and needs the extras coco, nlopt, cma and s2mpj.
"""

import sys
import warnings
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import finish, own_seconds_per_evaluation, report, s2mpj_outside_the_catalog

import dfobench
from dfobench.analysis.tables.table import Table
from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import LoadedProblem, fingerprint
from dfobench.core.recorder import Recorder
from dfobench.core.target import Target
from dfobench.features.registry import FEATURES
from dfobench.solvers.auto.solver import solve
from dfobench.sources.lookup import Finder

COARSE = {"tau": 1e-2, "tol": 1e-2}
COCO = {"tau": 1e-2, "tol": 1e-6}
RIVALS = ["funnel", "slsqp", "nlopt-cobyla", "dfn", "mads-pb", "cma"]
SEEDS = 3


def run(folder: Path, solver: str, whole_budget: bool = False, **settings: Any) -> pd.DataFrame:
    """The rows of these runs, which end once they pass unless they have the `whole_budget`."""
    stop_at = None if whole_budget else settings.get("tau", 1e-4)
    out = folder / fingerprint(solver, whole_budget, settings)[:12]
    return dfobench.run(solver=solver, stop_at=stop_at, jobs=0, out=out, **settings)


def solved(rows: pd.DataFrame, within: Any = np.inf) -> int:
    return int(((rows.status == "target") & (rows.solved_at <= within)).sum())


def show(columns: list[str], rows: list[list[Any]]) -> None:
    print(Table(columns, [[str(cell) for cell in row] for row in rows]).render("md"), flush=True)


def targets(folder: Path) -> None:
    hs = run(folder, "auto", suite="hs")
    report("hs", solved(hs), at_least=114)
    report("hs, within 20 (n + 1)", solved(hs, 20 * (hs.n + 1)), at_least=98)
    globallib = run(folder, "auto", suite="globallib")
    report("globallib", solved(globallib), at_least=95)
    report("globallib, within 100 (n + 1)", solved(globallib, 100 * (globallib.n + 1)), at_least=90)
    cec = run(folder, "auto", suite="cec2006")
    report("cec2006", solved(cec), at_least=20)
    classic = cec[cec.problem.isin([f"g{number:02}" for number in (1, *range(3, 14))])]
    report("g01 and g03 to g13, within 500", solved(classic, 500), at_least=11)
    coco = run(folder, "auto", suite="bbob-constrained", budget="500n", **COCO)
    report("bbob-constrained", solved(coco), at_least=50)
    barrier = run(folder, "auto", suite="barrier", min_n=50, budget="100n", tau=1e-3)
    report("barrier, n = 50", solved(barrier), at_least=len(barrier))
    for rows in (hs, globallib, cec, coco):
        print("unsolved:", *rows.problem[rows.status != "target"])


def rivals(folder: Path) -> None:
    cases: dict[str, dict[str, Any]] = {
        "more-wild-nonsmooth, 500 n": {"suite": "more-wild-nonsmooth", "budget": "500n"},
        "mixed-integer, 500 n": {"suite": "mixed-integer", "budget": "500n"},
    }
    for feature in FEATURES:
        label = "digits[k=4]" if feature == "digits" else feature
        cases[f"hs, {label}"] = {"suite": "hs", "feature": label, "budget": "50n", **COARSE}
    rows = []
    for name, settings in cases.items():
        # At a kink, funnel stalls until the budget ends, at up to 12 ms for each evaluation.
        others = [solver for solver in RIVALS if solver != "funnel" or "nonsmooth" not in name]
        counts = {solver: solved(run(folder, solver, **settings)) for solver in ["auto", *others]}
        report(name, counts["auto"], at_least=max(counts[solver] for solver in others))
        rows.append([name, *(counts.get(solver, "not run") for solver in ["auto", *RIVALS])])
    show(["solved", "auto", *RIVALS], rows)


def returned(folder: Path) -> None:
    """Under noise: the runs that evaluated a passing point, and those that returned one."""
    rows = []
    for solver in ["auto", *RIVALS]:
        runs = run(
            folder, solver, whole_budget=True, suite="hs", max_n=3, feature="noise", budget="100n", **COARSE
        )
        is_good = (runs.violation <= 1e-2) & (runs.f <= runs.f_ref + 1e-2 * np.maximum(1, runs.f_ref.abs()))
        rows.append([solver, len(runs), int(np.isfinite(runs.solved_at).sum()), int(is_good.sum())])
    show(["solver", "runs", "evaluated", "returned"], rows)


def unseen(folder: Path) -> None:
    """Problems and starts that played no part in the design of auto."""
    cases: dict[str, dict[str, Any]] = {
        "schittkowski and bfm, 100 n": {"suite": ["schittkowski", "bfm"], "budget": "100n"},
        "hs, other starts, 50 n": {"suite": "hs", "feature": "perturbed-start[level=1]", "budget": "50n"},
        "COCO, n = 3, instance 2, 500 n": {
            "problem": "bbob-constrained[dimension=3,instance=2]",
            "budget": "500n",
            **COCO,
        },
        "COCO, n = 10, instance 3, 100 n": {
            "problem": "bbob-constrained[dimension=10,instance=3]",
            "budget": "100n",
            **COCO,
        },
    }
    rows = []
    for name, settings in cases.items():
        runs = run(folder, "auto", seeds=SEEDS, **settings)
        by_seed = ", ".join(str(solved(of_seed)) for _, of_seed in runs.groupby("seed"))
        others = [solved(run(folder, solver, **settings)) for solver in RIVALS[:3]]
        rows.append([name, len(runs) // SEEDS, by_seed, *others])
    rows.append(s2mpj_row(folder))
    show(["solved", "problems", "auto", *RIVALS[:3]], rows)


def s2mpj_row(folder: Path) -> list[Any]:
    """Every third of the small constrained problems outside the catalog. f_ref is the best f of all the runs."""
    outside = s2mpj_outside_the_catalog()[::3]
    settings = {"problem": outside, "budget": "100n", "jobs": 0, "out": folder / "s2mpj"}
    dfobench.run(solver="auto", seeds=SEEDS, **settings)
    dfobench.run(solver=RIVALS[:3], **settings)
    runs = pd.read_csv(folder / "s2mpj" / "results.csv")
    counts = np.isfinite(runs.solved_at).groupby([runs.solver, runs.seed]).sum()
    by_seed = ", ".join(map(str, counts["auto"]))
    return ["S2MPJ, 100 n", len(outside), by_seed, *(counts[solver, 0] for solver in RIVALS[:3])]


class RoundCounter(Blackbox):
    """Counts the rounds that the evaluations take with jobs of them at a time."""

    rounds = 0

    def __call__(self, x: Any) -> Any:
        self.rounds += 1
        return super().__call__(x)

    def batch(self, points: Any) -> Any:
        self.rounds += ceil(len(points) / self.jobs)
        f, g, h = zip(*(Blackbox.__call__(self, x) for x in points), strict=True)
        return np.array(f), np.array(g), np.array(h)


def rounds_to_solve(problem: LoadedProblem, jobs: int) -> tuple[int, int]:
    """The rounds and the evaluations until it passes, or has had 100 (n + 1) rounds' worth of evaluations."""
    recorder = Recorder(problem.n)
    assert problem.f_best is not None
    recorder.target = Target.near(problem.f_best, 1e-4, 1e-4)
    box = RoundCounter(problem, 100 * (problem.n + 1) * jobs, recorder=recorder, jobs=jobs)
    with suppress(dfobench.BudgetSpent):
        solve(box)
    return box.rounds, box.evaluations


def rounds(folder: Path) -> None:
    for suite in ("hs", "globallib"):
        problems = [found.problem for found in Finder().find([suite]) if found.problem.n >= 5]
        alone, together = (np.array([rounds_to_solve(each, jobs) for each in problems]) for jobs in (1, 4))
        ratios = together[:, 0] / alone[:, 0]
        report(
            f"{suite}, n >= 5: rounds with 4 jobs over 1, in all",
            together[:, 0].sum() / alone[:, 0].sum(),
            at_most=0.5,
        )
        report("  the same, as a geometric mean", float(np.exp(np.log(ratios).mean())), at_most=0.5)
        report("  evaluations in a round", together[:, 1].sum() / together[:, 0].sum(), at_least=3)
        print(f"     at most half on {(ratios <= 0.5).sum()} of {len(problems)}")


def time(folder: Path) -> None:
    sample = [problem.name for problem in Finder().summaries(["hs"])][5::10]
    short, long = (1e3 * own_seconds_per_evaluation("auto", sample, budget) for budget in (500, 5000))
    report("own ms an evaluation on every tenth problem of hs, budget 500", short, at_most=2)
    report("  budget 5000", long, at_most=2)
    report("  the second over the first", long / short, at_most=1)
    large = ["hypersphere-50-infeasible", "crescent-50-infeasible"]
    report("own ms an evaluation at n = 50", 1e3 * own_seconds_per_evaluation("auto", large, 5000), at_most=5)


TABLES = {table.__name__: table for table in (targets, rivals, returned, unseen, rounds, time)}

if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the caveats of a lone solver
    for table_name in sys.argv[2:] or TABLES:
        TABLES[table_name](Path(sys.argv[1]))
    finish()
