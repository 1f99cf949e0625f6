"""The report's profiles, drawn from the costs that its tables show."""

import numpy as np

from dfobench.analysis.plots.accuracy import draw_accuracy
from dfobench.analysis.plots.drawing import Drawing, Panel
from dfobench.analysis.plots.log_ratio import draw_log_ratio
from dfobench.analysis.plots.look import Look
from dfobench.analysis.plots.profiles import draw_profile
from dfobench.analysis.scores.caveats.caveat import Caveat
from dfobench.analysis.scores.caveats.find import lone_solver
from dfobench.analysis.scores.caveats.problems import stopped_runs
from dfobench.analysis.scores.comparison import Comparison
from dfobench.analysis.scores.criterion import Criterion


def report_drawings(
    comparison: Comparison, criterion: Criterion, panel: Panel, caveats: list[Caveat], look: Look
) -> dict[str, Drawing]:
    """Each kind of profile that these results allow. `caveats` are those of the panel's costs."""
    costs = panel.costs
    drawings = {"performance": draw_profile("performance", [panel], look=look)}
    if not np.isnan(costs.n).any():
        drawings["data"] = draw_profile("data", [panel], look=look)
    if not comparison.outside:
        drawings["accuracy"] = draw_accuracy(comparison.records, criterion, panel.features, look)
    if len(costs.solvers) == 2:
        drawings["log-ratio"] = draw_log_ratio([panel], look)

    own_caveats = {"performance": lone_solver(costs), "accuracy": stopped_runs(comparison.records)}
    for kind, drawing in drawings.items():
        drawing.caveats = caveats + own_caveats.get(kind, [])
    return drawings
