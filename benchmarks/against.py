"""From a user's quick solver to finished profiles against all the reference runs on hs.

The solver gets 500 evaluations, as in the tutorial. The comparison ends sooner, at the least reference budget.
"""

import csv
import resource
import tempfile
from pathlib import Path

from common import compile_dfobench, dfobench, finish, report

from dfobench.store.reference_file import ReferenceFile, reference_paths

SOLVER = Path(__file__).parent.parent / "examples" / "mine.py"


def main() -> None:
    compile_dfobench()
    with tempfile.TemporaryDirectory() as folder:
        running = dfobench(
            "run", "--suite=hs", "--budget=500", f"--solver={SOLVER}", f"--out={folder}"
        ).seconds
        drawing = dfobench("profile", folder, "--against=all").seconds
        with open(Path(folder, "ranking.csv"), encoding="utf-8") as ranking:
            ranked = {row["solver"] for row in csv.DictReader(ranking)}
    files = [ReferenceFile(path) for path in reference_paths().values()]
    assert ranked >= {file.about.solver for file in files}

    spared = sum(run.seconds for file in files for run in file.runs if run.suite == "hs")
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = usage.ru_utime + usage.ru_stime
    print(f"run: {running:.1f} s; profile --against all: {drawing:.1f} s; CPU time of both: {cpu:.1f} s")
    print(
        f"the {len(files)} reference solvers took {spared:.0f} s of CPU time on hs ({files[0].about.processor})"
    )
    report("seconds to finished profiles", running + drawing, at_most=10)
    finish()


if __name__ == "__main__":
    main()
