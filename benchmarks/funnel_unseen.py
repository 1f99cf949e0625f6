"""Print the table of docs/funnel.md on problems that `funnel` had not seen. Usage: funnel_unseen.py FOLDER

It resumes from the folder, and needs the extras s2mpj, cobyqa and nlopt.
"""

import sys

import numpy as np
from common import s2mpj_outside_the_catalog

import dfobench
from dfobench.analysis.tables.table import Table

SOLVERS = ["funnel", "cobyqa", "slsqp", "nlopt-cobyla"]


def main(folder: str) -> None:
    problems = s2mpj_outside_the_catalog()
    runs = dfobench.run(problem=problems, solver=SOLVERS, budget="100n", out=folder)
    tests = {
        "solved": np.isfinite(runs.solved_at),
        "solved within 20 (n + 1) evaluations": runs.solved_at <= 20 * (runs.n + 1),
    }
    rows = [[name, *passes.groupby(runs.solver).sum()[SOLVERS].tolist()] for name, passes in tests.items()]
    print(Table([f"of {len(problems)}", *SOLVERS], rows).render("md"))


if __name__ == "__main__":
    main(sys.argv[1])
