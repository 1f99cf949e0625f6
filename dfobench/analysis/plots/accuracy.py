"""Draw accuracy profiles (Beiranvand, Hare and Lucet 2017): how many digits each solver ends with."""

from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure

from dfobench.analysis.plots import shares
from dfobench.analysis.plots.drawing import Drawing
from dfobench.analysis.plots.layout import Frame, Heading, lay_out
from dfobench.analysis.plots.look import PLAIN_LOOK, Look
from dfobench.analysis.plots.solver_styles import solver_styles
from dfobench.analysis.plots.steps import line_keys, staggered_marks
from dfobench.analysis.plots.ticks import set_ticks
from dfobench.analysis.scores.criterion import Criterion
from dfobench.analysis.scores.curves import share_beyond
from dfobench.analysis.scores.digits import digits_matrix
from dfobench.core.record import Record

DIGITS_DRAWN = 10


def draw_accuracy(
    records: Sequence[Record], criterion: Criterion, features: str, look: Look = PLAIN_LOOK
) -> Drawing:
    """For each d, the share of problems that a solver solves at tau = 10^-d. The criterion's tau is unused."""
    matrix = digits_matrix(records, criterion)
    profiles = shares.solver_profiles(
        matrix, matrix.digits, partial(share_beyond, end=DIGITS_DRAWN), tau=None
    )
    remarks = [f"With {features}"] if features else []
    remarks += shares.seed_remarks(profiles)
    heading = Heading(f"Accuracy profile: {matrix.extent}", f"Solved: {criterion.wording('10^-d')}", remarks)
    return shares.with_tables(partial(_figure, heading, profiles, look), profiles, look)


def _figure(heading: Heading, profiles: list[shares.SolverCurve], look: Look) -> Figure:
    styles = solver_styles([profile.solver for profile in profiles], look)
    frame = Frame([heading], "Digits of accuracy, d", shares.Y_LABEL, shares.Y_TICK, line_keys(styles))
    figure, (axes,) = lay_out(frame, look)
    marks = staggered_marks(0, DIGITS_DRAWN, len(profiles))
    shares.draw_shares(axes, profiles, DIGITS_DRAWN, marks, styles)
    set_ticks(axes.xaxis, {digits: str(digits) for digits in range(0, DIGITS_DRAWN + 1, 2)})
    axes.set_xlim(0, DIGITS_DRAWN)
    return figure
