"""The next trial point of a local search: the models' best, whole where it must be, and clear of hard constraints."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.history import Sample
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.step import Step, corrected, holding, model_step, moved
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.quadratic_program import Mask

# An unrelaxable constraint is kept at this multiple of the last step's square, which is the size of its error.
UNRELAXABLE_MARGIN = 0.05
# A step goes this share of the way to a wall, or from its wrong side this share of the radius past it.
WALL_APPROACH = 0.7
WALL_OVERSHOOT = 0.1
# The distance from a constraint that is lost in rounding.
ROUNDING = 1e-13
# A step is worth correcting if the Lagrangian fell by this share of the fall expected of f.
PROMISING_FALL = 0.3


class Proposal(NamedTuple):
    model: LocalModel  # the view's, with the margins
    step: Step
    x: Array
    expected: Array  # the values there, (1 + m,)


def propose(view: LocalView, free: Mask, multipliers: Array, last_length: float, cautious: bool) -> Proposal:
    """`multipliers` (m,) belong to the weighted constraints. If `cautious`, noisy constraints get a margin."""
    integer = view.history.integer
    held = ~free | (integer & (view.radius * view.scale < 0.5))
    model = holding(view.model._replace(c=view.model.c + _margins(view, last_length, cautious)), held)
    step = model_step(model, view.radius, view.with_walls(multipliers))

    if (integer & ~held).any():
        # The integer variables are rounded, and the others then make up for it.
        whole = view.step_to(view.point_after(step.d)) * integer
        step = model_step(holding(moved(model, whole), integer), view.radius, step.multipliers)
        step = step._replace(d=whole + step.d)
    return Proposal(model, step, view.point_after(step.d), view.predict(step.d))


def second_try(view: LocalView, proposal: Proposal, trial: Sample) -> Array | None:
    """A point that corrects a rejected trial by its true constraints, if they alone seem to have spoilt it."""
    step, integer = proposal.step, view.history.integer
    errors = view.with_walls(view.weights * (trial.values - proposal.expected)[1:])
    if trial.has_f:
        expected_fall = view.values[0] - proposal.expected[0]
        lagrangian_fall = view.values[0] - trial.f - step.multipliers @ errors
        is_promising = lagrangian_fall > PROMISING_FALL * expected_fall > 0
        worst_error = np.abs(errors[step.multipliers != 0]).max(initial=0.0)
    else:
        is_promising = not trial.failed
        worst_error = np.abs(errors).max(initial=0.0)
        errors = errors + view.is_hard * np.abs(errors) / 2
    if not (is_promising and 0 < worst_error < step.length / 2) or integer.all():
        return None
    at_end = holding(moved(proposal.model, step.d), integer)
    return view.point_after(corrected(step, at_end._replace(c=at_end.c + errors)).d)


def _margins(view: LocalView, last_length: float, cautious: bool) -> Array:
    """How far inside each of the model's constraints a step aims."""
    history, walls = view.history, view.wall_count
    deviations = view.deviations[1 : 1 + history.mi]
    for_noise = 2 * deviations * history.unrelaxable
    if cautious:
        standard_errors = 2 * deviations / np.sqrt(view.point_count)
        for_noise += np.maximum(1.5 * standard_errors - history.tol, 0.0)
    weights = view.weights[: history.mi]
    for_rounding = np.maximum(ROUNDING - weights * history.tol, 0.0) * (weights > 0)

    margins = view.is_hard * (UNRELAXABLE_MARGIN * min(last_length, view.radius, 1.0) ** 2 + 1e-10)
    margins[walls : walls + history.mi] += weights * for_noise + for_rounding
    to_walls = -view.model.c[:walls]
    margins[:walls] = np.where(to_walls > 0, (1 - WALL_APPROACH) * to_walls, WALL_OVERSHOOT * view.radius)
    return margins
