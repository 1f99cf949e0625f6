"""`reference`: the solvers that have reference runs."""

from collections.abc import Sequence

from dfobench.analysis.scores.wording import listed
from dfobench.analysis.tables.table import Shown, Table
from dfobench.core.record import Status
from dfobench.core.solver_names import choose_solvers
from dfobench.store.reference_file import ReferenceFile, reference_paths


def reference_files(solvers: Sequence[str]) -> list[ReferenceFile]:
    """Those of these solvers; with none, of all."""
    paths = reference_paths()
    chosen = choose_solvers(solvers, dict.fromkeys(paths, "")) or paths
    return [ReferenceFile(paths[solver]) for solver in chosen]


def reference_table(solvers: Sequence[str]) -> Table:
    files = reference_files(solvers)
    rows = []
    for file in files:
        about = file.about
        taken = sum(run.status != Status.SKIPPED for run in file.runs)
        seconds = sum(run.seconds for run in file.runs)
        seeds = "one" if about.is_random else "any"
        rows.append(
            [about.solver, about.release, about.budget, taken, seeds, Shown(seconds, f"{seconds:.0f}")]
        )
    problems = {run.problem for file in files for run in file.runs}
    suites = listed(run.suite for file in files for run in file.runs)
    processors = listed(file.about.processor for file in files)
    notes = [
        "problems: those that the solver can take. seeds: any, if it draws no random numbers.",
        f"seconds: the CPU time of all its runs, on {processors}.",
    ]
    for file in files:
        if len(file.runs) < len(problems):
            notes.append(f"{file.about.solver} was run on {listed(run.suite for run in file.runs)} only.")
    columns = ["solver", "version", "budget", "problems", "seeds", "seconds"]
    return Table(columns, rows, f"Reference runs on {len(problems)} problems of {suites}", notes)
