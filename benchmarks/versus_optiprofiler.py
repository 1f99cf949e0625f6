"""The same two solvers on the same 20 problems, to the same profiles as PDF files. One core each, whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from common import compile_dfobench, dfobench, finish, report
from simple_solvers import EVALUATIONS_PER_VARIABLE

HERE = Path(__file__).resolve().parent
# The first 20 Hock-Schittkowski problems that have a nonlinear constraint.
NUMBERS = (6, 7, 8, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 23, 26, 27, 29, 30)
PROBLEMS = [f"hs{number}" for number in NUMBERS]
TOLERANCES = 10
# OptiProfiler always draws these three, both by the history and by the returned point.
KINDS = ("performance", "data", "log-ratio")
# Whatever it can be spared is off: the plots of each history, and the page that repeats the profiles.
THEIRS = f"""
import sys
sys.path.insert(0, {str(HERE)!r})
from optiprofiler import benchmark
from simple_solvers import coordinate, random

benchmark(
    [coordinate, random], plibs=["formulas"], custom_problem_libs_path={str(HERE / "formulas")!r},
    problem_names={PROBLEMS}, max_eval_factor={EVALUATIONS_PER_VARIABLE}, max_tol_order={TOLERANCES}, n_jobs=1,
    silent=True, draw_hist_plots="none", summarize_performance_profiles=False, summarize_data_profiles=False,
)
"""


class Times(NamedTuple):
    """In seconds. `processor` includes child processes."""

    wall: float
    processor: float

    def __str__(self) -> str:
        return f"{self.wall:.2f} s ({self.processor:.2f} s of processor time)"


def timed(work: Callable[[str], None]) -> Times:
    """`work` is given an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        started, before = time.perf_counter(), os.times()
        work(folder)
        wall, after = time.perf_counter() - started, os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    return Times(wall, processor)


def theirs(folder: str) -> None:
    # If it finds LaTeX it letters its figures with that, which is far slower and needs further packages.
    environment = os.environ | {"PATH": folder}
    subprocess.run(
        [sys.executable, "-c", THEIRS], cwd=folder, env=environment, check=True, capture_output=True
    )
    assert len(list(Path(folder).rglob(f"*_{TOLERANCES}.pdf"))) == 2 * len(KINDS), "it drew other profiles"


def ours(folder: str) -> None:
    problems = [f"--problem={problem}" for problem in PROBLEMS]
    solvers = [
        f"--solver={name}={HERE}/simple_solvers.py:{name}[interface=optiprofiler]"
        for name in ("coordinate", "random")
    ]
    # With n_jobs=1, OptiProfiler starts no worker either.
    dfobench(
        "run", *problems, *solvers, f"--budget={EVALUATIONS_PER_VARIABLE}n", "--jobs=0", f"--out={folder}"
    )

    taus = [f"--tau=1e-{k + 1}" for k in range(TOLERANCES)]
    kinds = [f"--kind={kind}" for kind in KINDS]
    dfobench(
        "profile", folder, "--format=pdf", "--test=merit", "--by=history", "--by=returned", *taus, *kinds
    )
    assert len(list(Path(folder).rglob("*.pdf"))) == 2 * len(KINDS)


def main() -> None:
    compile_dfobench()
    # Ours is timed on both sides of the other, since a machine's speed drifts.
    before = timed(ours)
    other = timed(theirs)
    after = timed(ours)
    mean = Times((before.wall + after.wall) / 2, (before.processor + after.processor) / 2)
    print(f"OptiProfiler: {other}")
    print(f"dfobench: {before} before it, and {after} after it")
    print(f"Ratio of processor time: {other.processor / mean.processor:.3g}")
    report("OptiProfiler / dfobench, the same tolerances and profiles", other.wall / mean.wall, at_least=12)
    finish()


if __name__ == "__main__":
    main()
