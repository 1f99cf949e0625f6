"""The cost of large outputs: a table and a report of 10,000 runs, and convergence figures of 160 problems."""

import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from click.testing import CliRunner
from common import dfobench, finish, report

from dfobench.analysis.scores.goals import Goal
from dfobench.cli import main as command

RUNS = 10_000
SOLVERS = ("--solver=dfl", "--solver=dfl[q=2]")


def cpu_seconds(*arguments: str) -> float:
    """Of a command in this process, at 80 columns: the least of three tries, so that imports do not count."""
    times = []
    for _ in range(3):
        started = time.process_time()
        result = CliRunner(env={"COLUMNS": "80"}).invoke(command, arguments, catch_exceptions=False)
        times.append(time.process_time() - started)
        assert result.exit_code == 0, result.output
    return min(times)


def scorings_by_report(folder: str) -> int:
    """How many times the report searches a history for its first evaluation that passes the test."""
    with patch.object(Goal, "reached_at", autospec=True, side_effect=Goal.reached_at) as counted:
        result = CliRunner().invoke(command, ["report", folder], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return counted.call_count


def many_runs(folder: str) -> None:
    dfobench("run", "--suite=dfl-2010", *SOLVERS, "--budget=5", "--seeds=100", "--jobs=0", f"--out={folder}")
    text, csv = (cpu_seconds("table", folder, "--kind=runs", f"--format={form}") for form in ("text", "csv"))
    print(f"A table of {RUNS} runs: {text:.2f} s as text, {csv:.2f} s as CSV")
    report("text / CSV", text / csv, at_most=2)
    # The start of each problem and seed is scored too, for the note on starts that already pass.
    starts = RUNS // len(SOLVERS)
    report("scorings by the report / runs", (scorings_by_report(folder) - starts) / RUNS, at_most=1)


def convergence_gigabytes(folder: Path, problems: int) -> float:
    folder.mkdir()
    suite = folder / "bowls.toml"
    statements = [f'[bowl{k}]\nx0 = [3, {k}]\nminimize = "x1**2 + (x2 - 0.1)**2"\n' for k in range(problems)]
    suite.write_text("".join(statements))
    dfobench("run", f"--suite={suite}", *SOLVERS, "--budget=200", "--jobs=0", f"--out={folder}")
    return dfobench("profile", str(folder), "--kind=convergence").gigabytes


def many_problems(folder: Path) -> None:
    one_figure, ten_figures = (convergence_gigabytes(folder / str(count), count) for count in (16, 160))
    print(f"Convergence figures: {one_figure:.3f} GB for 16 problems, {ten_figures:.3f} GB for 160")
    report("memory for 160 problems / for 16", ten_figures / one_figure, at_most=1.2)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        many_runs(f"{folder}/runs")
        many_problems(Path(folder))
    finish()


if __name__ == "__main__":
    main()
