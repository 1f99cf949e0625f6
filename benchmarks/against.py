"""From a user's quick solver to finished profiles against all the reference runs on hs."""

import csv
import tempfile
from pathlib import Path

from common import dfobench, finish, report

from dfobench.store.reference_file import ReferenceFile, reference_paths

SOLVER = Path(__file__).parent.parent / "examples" / "mine.py"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        running = dfobench("run", "--suite=hs", f"--solver={SOLVER}", f"--out={folder}").seconds
        drawing = dfobench("profile", folder, "--against=all").seconds
        with open(Path(folder, "ranking.csv"), encoding="utf-8") as ranking:
            ranked = {row["solver"] for row in csv.DictReader(ranking)}
    files = [ReferenceFile(path) for path in reference_paths().values()]
    assert ranked >= {file.about.solver for file in files}

    spared = sum(run.seconds for file in files for run in file.runs if run.suite == "hs")
    print(f"run: {running:.1f} s; profile --against all: {drawing:.1f} s")
    print(
        f"the {len(files)} reference solvers took {spared:.0f} s of CPU time on hs ({files[0].about.processor})"
    )
    report("seconds to finished profiles", running + drawing, at_most=10)
    finish()


if __name__ == "__main__":
    main()
