"""The next trial point of a local search: the models' best, whole where it must be, and clear of hard constraints."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.local_view import LocalView
from dfobench.solvers.auto.step import Step, holding, model_step, moved
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.quadratic_program import Mask

# An unrelaxable constraint is kept at this multiple of the last step's square, which is the size of its error.
UNRELAXABLE_MARGIN = 0.05
# A step goes this share of the way to a wall, or from its wrong side this share of the radius past it.
WALL_APPROACH = 0.7
WALL_OVERSHOOT = 0.1
WALL_WEIGHT = 100.0
# The distance from a constraint that is lost in rounding.
ROUNDING = 1e-13


class Proposal(NamedTuple):
    step: Step
    x: Array
    expected: Array  # the values there, (1 + m,)
    multipliers: Array  # in the problem's own units, (m,)
    is_escape: bool  # whether it leads back from beyond a hard constraint


def propose(view: LocalView, free: Mask, multipliers: Array, last_length: float, cautious: bool) -> Proposal:
    """`multipliers` (m,) are those of the proposal before. If `cautious`, noisy constraints get a margin."""
    integer = view.history.integer
    held = ~free | (integer & (view.radius * view.scale < 0.5))
    model = holding(view.model._replace(c=view.model.c + _margins(view, last_length, cautious)), held)
    model = _with_firm_walls(model, view.wall_count)
    weighted = np.divide(multipliers, view.weights, out=np.zeros(len(multipliers)), where=view.weights > 0)
    step = model_step(model, view.radius, np.concatenate([np.zeros(view.wall_count), weighted]))

    if (integer & ~held).any():
        # The integer variables are rounded, and the others then make up for it.
        whole = view.step_to(view.point_after(step.d)) * integer
        step = model_step(holding(moved(model, whole), integer), view.radius, step.multipliers)
        step = step._replace(d=whole + step.d)
    return Proposal(
        step=step,
        x=view.point_after(step.d),
        expected=view.predict(step.d),
        multipliers=step.multipliers[view.wall_count :] * view.weights,
        is_escape=view.breaches(view.centre) > 0
        and step.length > 0
        and bool((model.c[view.is_hard] > 0).any()),
    )


def _with_firm_walls(model: LocalModel, walls: int) -> LocalModel:
    """A step that cannot meet every constraint shares the violation out. A wall must get none of it."""
    if not walls:
        return model
    factors = np.where(np.arange(len(model.c)) < walls, WALL_WEIGHT, 1.0)
    return model._replace(
        c=factors * model.c,
        jacobian=factors[:, None] * model.jacobian,
        constraint_hessians=factors[:, None, None] * model.constraint_hessians,
    )


def _margins(view: LocalView, last_length: float, cautious: bool) -> Array:
    """How far inside each of the model's constraints a step aims."""
    history, walls = view.history, view.wall_count
    deviations = view.deviations[1 : 1 + history.mi]
    for_noise = 2 * deviations * history.unrelaxable
    if cautious:
        standard_errors = 2 * deviations / np.sqrt(view.point_count)
        for_noise += np.maximum(2 * standard_errors - history.tol, 0.0)
    weights = view.weights[: history.mi]
    for_rounding = np.maximum(ROUNDING - weights * history.tol, 0.0) * (weights > 0)

    margins = view.is_hard * (UNRELAXABLE_MARGIN * min(last_length, view.radius, 1.0) ** 2 + 1e-10)
    margins[walls : walls + history.mi] += weights * for_noise + for_rounding
    to_walls = -view.model.c[:walls]
    margins[:walls] = np.where(to_walls > 0, (1 - WALL_APPROACH) * to_walls, WALL_OVERSHOOT * view.radius)
    return margins
