"""Show that `dfobench check` fails when a step that defines a paper's method is removed.

    python benchmarks/removed_steps.py [PAPER]... [--step TEXT] [--jobs J]

benchmarks/removed_steps/PAPER.toml has a [[step]] for each, with its `name`, and the edit that removes it:
in `file`, the text `old` becomes `new`. Each edit is made in a copy of the project. The script exits 1 unless
every one makes the check miss a claim. A run that crashes does not count: that shows only a broken edit.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

from dfobench.analysis.scores.verdict import ClaimKind

ROOT = Path(__file__).resolve().parent.parent
STEPS = ROOT / "benchmarks" / "removed_steps"
COPIED = ("dfobench", "problems", "configs", "results/published")
# An edit can leave a solver looping with no evaluation, which no budget ends.
MOST_SECONDS = 1200


class Step(NamedTuple):
    name: str
    file: str
    old: str
    new: str


def steps_of(paper: str) -> list[Step]:
    tables = tomllib.loads((STEPS / f"{paper}.toml").read_text(encoding="utf-8"))["step"]
    return [Step(**table) for table in tables]


def without(step: Step) -> str:
    """The text of the step's file, with the step removed."""
    text = (ROOT / step.file).read_text(encoding="utf-8")
    count = text.count(step.old)
    if count != 1:
        raise SystemExit(f"{step.name}: its `old` must occur once in {step.file}, not {count} times")
    return text.replace(step.old, step.new)


def check_without(step: Step, paper: str, jobs: str | None) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "dfobench", "check", paper, "--fail-fast"]
    if jobs is not None:
        command += ["--jobs", jobs]
    with tempfile.TemporaryDirectory(prefix="dfobench-removed-") as folder:
        for part in COPIED:
            shutil.copytree(ROOT / part, Path(folder, part))
        Path(folder, step.file).write_text(without(step), encoding="utf-8")
        environment = os.environ | {"PYTHONPATH": folder}
        environment.pop("COLUMNS", None)  # or a claim could take several lines
        try:
            return subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, text=True, timeout=MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            return subprocess.CompletedProcess(command, 1, "", f"the check did not end in {MOST_SECONDS} s")


def judge(check: subprocess.CompletedProcess[str]) -> tuple[str, str]:
    """A word for the outcome, and the line that shows it."""
    lines = check.stdout.splitlines()
    if check.returncode == 0:
        return "PASSES", lines[-1]
    misses = [line.removeprefix("MISS").strip() for line in lines if line.startswith("MISS")]
    if not misses:
        return "BROKEN", check.stderr.strip().rpartition("\n")[-1]
    is_of_a_claim = any(misses[0].endswith(f"[{kind}]") for kind in ClaimKind)
    return "caught" if is_of_a_claim else "BROKEN", misses[0]


def main() -> None:
    known = sorted(path.stem for path in STEPS.glob("*.toml"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"of {', '.join(known)}; by default all")
    parser.add_argument("--step", default="", metavar="TEXT", help="only the steps with this in their name")
    parser.add_argument("--jobs", metavar="J", help="worker processes of each check")
    arguments = parser.parse_args()
    for paper in arguments.papers:
        if paper not in known:
            parser.error(f"no steps are listed for {paper!r}")

    outcomes = []
    for paper in arguments.papers or known:
        for step in steps_of(paper):
            if arguments.step in step.name:
                outcome, evidence = judge(check_without(step, paper, arguments.jobs))
                print(f"{outcome} {paper} without {step.name}\n       {evidence}", flush=True)
                outcomes.append(outcome)
    if not outcomes:
        parser.error(f"no step has {arguments.step!r} in its name")
    caught = outcomes.count("caught")
    print(f"{caught} of {len(outcomes)} removals make the check fail.")
    sys.exit(0 if caught == len(outcomes) else 1)


if __name__ == "__main__":
    main()
