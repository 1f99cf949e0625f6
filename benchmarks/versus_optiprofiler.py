"""The same two solvers on the same 20 problems, to finished profiles, one worker each, whole process."""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import dfobench, finish, report, seconds
from simple_solvers import EVALUATIONS_PER_VARIABLE

HERE = Path(__file__).resolve().parent
# The first 20 Hock-Schittkowski problems that have a nonlinear constraint.
NUMBERS = (6, 7, 8, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 23, 26, 27, 29, 30)
THEIRS = f"""
import sys
sys.path.insert(0, {str(HERE)!r})
from optiprofiler import benchmark
from simple_solvers import coordinate, random

benchmark(
    [coordinate, random], plibs=["s2mpj"], ptype="n", mindim=1, maxdim=5, maxcon=20, maxnlcon=20, maxlcon=20,
    maxb=20, problem_names={[f"HS{k}" for k in NUMBERS]}, max_eval_factor={EVALUATIONS_PER_VARIABLE}, n_jobs=1,
    silent=True, **eval(sys.argv[1]),
)
"""


def theirs(**options: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", THEIRS, repr(options)]
        elapsed = seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True))
        assert list(Path(folder).rglob("*.pdf")), "OptiProfiler drew no profile"
    return elapsed


def ours(source: str, taus: int) -> float:
    arguments = [f"--problem=hs{k}" for k in NUMBERS] + [f"--budget={EVALUATIONS_PER_VARIABLE}n", "--jobs=1"]
    arguments += [
        f"--solver={HERE}/simple_solvers.py:{s}[interface=optiprofiler]" for s in ("coordinate", "random")
    ]
    with tempfile.TemporaryDirectory() as folder:
        running = dfobench("run", *arguments, f"--source={source}", f"--out={folder}").seconds
        return (
            running
            + dfobench("profile", folder, "--format=pdf", *(f"--tau=1e-{k + 1}" for k in range(taus))).seconds
        )


def main() -> None:
    default, lean = theirs(), theirs(max_tol_order=1, draw_hist_plots="none")
    one, ten, s2mpj = ours("catalog", 1), ours("catalog", 10), ours("s2mpj", 1)
    print(
        f"OptiProfiler: {default:.1f} s at its defaults; {lean:.1f} s with one tolerance and no history plots"
    )
    print(f"dfobench: {one:.2f} s; {ten:.2f} s with ten tolerances; {s2mpj:.1f} s on S2MPJ's own problems")
    report("OptiProfiler / dfobench, ten tolerances each", default / ten, at_least=10)
    print(f"With one tolerance each and no history plots, the ratio is {lean / one:.3g}")
    finish()


if __name__ == "__main__":
    main()
