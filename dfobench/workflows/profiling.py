"""Draw the profiles of stored runs, and write each with its numbers."""

from collections.abc import Sequence
from pathlib import Path

from dfobench.analysis.convergence import draw_convergence
from dfobench.analysis.costs import caveats, cost_matrix, record_costs
from dfobench.analysis.profiles import KINDS, Drawing, Panel, draw_profile
from dfobench.analysis.scoring import Criterion
from dfobench.analysis.style import save_figure
from dfobench.core.errors import unknown
from dfobench.core.output import write_file
from dfobench.workflows.loading import Loaded


def draw(
    loaded: Loaded, kinds: Sequence[str], criteria: Sequence[Criterion]
) -> tuple[dict[str, Drawing], list[str]]:
    """A drawing of each kind, with a panel for each criterion; and what the user should be told."""
    kinds = kinds or ("performance", "data")
    for kind in set(kinds) - {*KINDS, "convergence"}:
        raise unknown("kind", kind, [*KINDS, "convergence"])
    drawings: dict[str, Drawing] = {}
    notes = caveats(loaded.records)
    if profiles := [kind for kind in kinds if kind in KINDS]:
        panels = [
            Panel(cost_matrix(record_costs(loaded.records, c)), c.tau, f"Solved: {c}") for c in criteria
        ]
        drawings |= {kind: draw_profile(kind, panels) for kind in profiles}
        notes = panels[0].costs.notes + notes
    if "convergence" in kinds:
        for page, drawing in enumerate(draw_convergence(loaded.records, criteria[0].tol), 1):
            drawings["convergence" if page == 1 else f"convergence-{page}"] = drawing
    return drawings, notes


def save(drawings: dict[str, Drawing], folder: Path, formats: Sequence[str]) -> list[Path]:
    written = []
    for name, drawing in drawings.items():
        written += [save_figure(drawing.figure, folder / f"{name}.{format}") for format in formats]
        written.append(write_file(folder / f"{name}.csv", drawing.table.render("csv")))
    return written
