"""The memory of export and log, on ten traced runs of 50,000 evaluations with n = 100. It needs 0.5 GB of disk."""

import tempfile
from pathlib import Path

from common import dfobench, finish, report

PROBLEM = f"""
x0 = {[1] * 100}
minimize = "x1**2 + x100**2"
"""
SOLVER = """
def solve(box):
    while box.evaluations < box.budget:
        box.batch(box.rng.normal(size=(1000, box.n)))
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(10):
            (folder / f"p{number}.toml").write_text(PROBLEM)
        (folder / "draws.py").write_text(SOLVER)
        problems = [f"--problem={path}" for path in folder.glob("*.toml")]
        solver = f"--solver={folder / 'draws.py'}"
        dfobench("run", *problems, solver, "--budget=50000", "--trace", "--jobs=0", f"--out={folder}")
        usages = {
            "export of one run": dfobench("export", name, "--problem=p0"),
            "export of ten": dfobench("export", name),
            "log of one run": dfobench("log", name, "--problem=p0"),
            "log of ten": dfobench("log", name),
        }
    for what, usage in usages.items():
        report(f"{what} ({usage.seconds:.1f} s), in GB", usage.gigabytes, at_most=0.25)
    finish()


if __name__ == "__main__":
    main()
