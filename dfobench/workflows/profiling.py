"""Draw the profiles of stored runs, and write each with its numbers."""

from collections.abc import Sequence
from pathlib import Path

from dfobench.analysis.costs import caveats, cost_matrix, record_costs
from dfobench.analysis.profiles import Drawing, Panel, draw_profile
from dfobench.analysis.scoring import Criterion
from dfobench.analysis.style import save_figure
from dfobench.core.output import write_file
from dfobench.workflows.loading import Loaded


def draw(
    loaded: Loaded, kinds: Sequence[str], criteria: Sequence[Criterion]
) -> tuple[dict[str, Drawing], list[str]]:
    """A drawing of each kind, with a panel for each criterion; and what the user should be told."""
    panels = [
        Panel(cost_matrix(record_costs(loaded.records, criterion)), criterion.tau, f"Solved: {criterion}")
        for criterion in criteria
    ]
    drawings = {kind: draw_profile(kind, panels) for kind in kinds or ("performance", "data")}
    return drawings, panels[0].costs.notes + caveats(loaded.records)


def save(drawings: dict[str, Drawing], folder: Path, formats: Sequence[str]) -> list[Path]:
    written = []
    for name, drawing in drawings.items():
        written += [save_figure(drawing.figure, folder / f"{name}.{format}") for format in formats]
        written.append(write_file(folder / f"{name}.csv", drawing.table.render("csv")))
    return written
