"""What isolation in a worker costs, and what a second worker gains."""

import tempfile
from pathlib import Path

from common import dfobench, finish, report

BUSY = """
def solve(box):
    for _ in range(50):
        box(box.rng.random(box.n) + 0 * sum(i * i for i in range(200_000)))
"""


def campaign(*arguments: str, repeats: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return min(dfobench("run", *arguments, "--force", f"--out={folder}").seconds for _ in range(repeats))


def main() -> None:
    inside, isolated = (
        campaign("--suite=hs", "--solver=dfl", f"--jobs={jobs}", repeats=3) for jobs in (0, 1)
    )
    print(f"DFL on hs: {inside:.2f} s in-process, {isolated:.2f} s in a worker")
    report("one worker / in-process", isolated / inside, at_most=2)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "busy.py").write_text(BUSY)
        slow = ("--problem=hs71", "--seeds=24", f"--solver={folder}/busy.py:solve")
        one, two = (campaign(*slow, f"--jobs={jobs}", repeats=1) for jobs in (1, 2))
    print(f"24 runs that keep a core busy: {one:.1f} s with one worker, {two:.1f} s with two")
    report("speed-up of two workers", one / two, at_least=1.7)
    finish()


if __name__ == "__main__":
    main()
