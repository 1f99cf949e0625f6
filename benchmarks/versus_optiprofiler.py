"""The same two solvers on the same 20 problems, to the same profiles as PDF files. One worker each, whole processes."""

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
TOLERANCES = 10
# OptiProfiler always draws these three, both by the history and by the returned point.
KINDS = ("performance", "data", "log-ratio")
THEIRS = f"""
import sys
sys.path.insert(0, {str(HERE)!r})
from optiprofiler import benchmark
from simple_solvers import coordinate, random

benchmark(
    [coordinate, random], plibs=["s2mpj"], ptype="n", mindim=1, maxdim=5, maxcon=20, maxnlcon=20, maxlcon=20,
    maxb=20, problem_names={[f"HS{k}" for k in NUMBERS]}, max_eval_factor={EVALUATIONS_PER_VARIABLE}, n_jobs=1,
    silent=True, max_tol_order={TOLERANCES}, draw_hist_plots="none",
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


def run_and_draw(folder: str, *flags: str) -> None:
    arguments = [f"--problem=hs{k}" for k in NUMBERS] + [f"--budget={EVALUATIONS_PER_VARIABLE}n", "--jobs=1"]
    for name in ("coordinate", "random"):
        arguments.append(f"--solver={name}={HERE}/simple_solvers.py:{name}[interface=optiprofiler]")
    dfobench("run", *arguments, f"--out={folder}")
    draw(folder, *flags)


def draw(folder: str, *flags: str) -> None:
    taus = [f"--tau=1e-{k + 1}" for k in range(TOLERANCES)]
    dfobench("profile", folder, "--format=pdf", "--test=merit", *taus, *flags)


def ours_alike(folder: str) -> None:
    kinds = [f"--kind={kind}" for kind in KINDS]
    run_and_draw(folder, *kinds)
    draw(folder, *kinds, "--by=returned", f"--out={folder}/returned")
    assert len(list(Path(folder).rglob("*.pdf"))) == 2 * len(KINDS)


def main() -> None:
    compile_dfobench()
    alike, usual = timed(ours_alike), timed(run_and_draw)
    other = timed(theirs)
    print(f"OptiProfiler: {other}")
    print(f"dfobench, the same profiles: {alike}")
    print(f"dfobench, only its default two: {usual}")
    print(
        f"Ratios of processor time: {other.processor / alike.processor:.3g} and {other.processor / usual.processor:.3g}"
    )
    report("OptiProfiler / dfobench, the same tolerances and profiles", other.wall / alike.wall, at_least=12)
    report(
        "OptiProfiler / dfobench, the same tolerances, each its default profiles",
        other.wall / usual.wall,
        at_least=12,
    )
    finish()


if __name__ == "__main__":
    main()
