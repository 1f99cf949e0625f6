"""Run every solver on every suite, and print the table of docs/solvers.md. Usage: survey.py FOLDER [SUITE...]

It resumes from the folder. A solver that is not installed gets no row.
"""

import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import dfobench
from dfobench.analysis.tables.table import Table
from dfobench.solvers.methods import METHODS, fault
from dfobench.sources.lookup import Finder

# The other suites restate problems of these.
SUITES = [
    "hs",
    "schittkowski",
    "globallib",
    "bfm",
    "barrier",
    "cec2006",
    "more-wild",
    "more-wild-nonsmooth",
    "bbob-constrained",
    "mixed-integer",
]


class Size(NamedTuple):
    """`sample` is how many of a suite's problems to take, evenly spaced; 0 for all."""

    budget: str = "100n"
    max_n: int = 10
    sample: int = 0


# These take from a few milliseconds to a second for each point.
SMALLER = dict.fromkeys(["shgo", "cobyla", "cobyqa"], Size(max_n=5, sample=6))
SMALLER |= {"nomad": Size("50n", max_n=5, sample=2), "egobox": Size("10n", max_n=5, sample=1)}


def problems_of(suite: str, size: Size) -> list[str]:
    names = [problem.name for problem in Finder().summaries([suite]) if problem.n <= size.max_n]
    if not size.sample or size.sample >= len(names):
        return names
    return [names[(2 * k + 1) * len(names) // (2 * size.sample)] for k in range(size.sample)]


def cell(solver: str, suite: str, folder: Path) -> str:
    size = SMALLER.get(solver, Size())
    problems = problems_of(suite, size)
    rows = dfobench.run(
        problem=problems, solver=solver, budget=size.budget, stop_at=1e-4, jobs=0, out=folder / suite / solver
    )
    taken = rows[rows.status != "skipped"]
    if taken.empty:
        return "-"
    # With no best known value, a lone solver would be scored against itself.
    solved = int((taken.status == "target").sum())
    is_whole = len(taken) == len(problems_of(suite, Size()))
    return str(solved) if is_whole else f"{solved}/{len(taken)}"


def main(folder: str, *suites: str) -> None:
    warnings.simplefilter("ignore")  # the caveats of a lone solver
    chosen = list(suites or SUITES)
    rows = [["problems", *(str(len(problems_of(suite, Size()))) for suite in chosen)]]
    for solver in sorted(METHODS, key=lambda name: name in SMALLER):
        if not fault(METHODS[solver]):
            rows.append([solver, *(cell(solver, suite, Path(folder)) for suite in chosen)])
            print(*rows[-1], file=sys.stderr)
    print(Table(["solved", *chosen], rows).render("md"))


if __name__ == "__main__":
    main(*sys.argv[1:])
