"""A step of sequential quadratic programming on the models, within a box."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.auto.programs import least_objective, least_violation
from dfobench.solvers.funnel.local_model import LocalModel
from dfobench.solvers.funnel.multipliers import ActiveConstraints, estimate_multipliers
from dfobench.solvers.funnel.quadratic_program import Mask

# The share of the radius that may go to reducing the violation.
NORMAL_SHARE = 0.8
# The step is found again if its multipliers change the Hessian by more than this share.
HESSIAN_CHANGE = 0.1
# Relative to the radius or to the step.
NEGLIGIBLE = 1e-7


class Step(NamedTuple):
    d: Array  # (n,)
    multipliers: Array  # (m,)
    c_wanted: Array  # the constraints' values that it aims at, (m,)

    @property
    def length(self) -> float:
        return float(np.abs(self.d).max())


def moved(model: LocalModel, d: Array) -> LocalModel:
    """The same models, as seen from the end of the step d."""
    bends = model.constraint_hessians @ d
    return model._replace(
        gradient=model.gradient + model.hessian @ d,
        c=model.c + (model.jacobian + bends / 2) @ d,
        jacobian=model.jacobian + bends,
        lower=model.lower - d,
        upper=model.upper - d,
    )


def holding(model: LocalModel, held: Mask) -> LocalModel:
    """The same models, with no room for these variables to move."""
    if not held.any():
        return model
    return model._replace(lower=np.where(held, 0.0, model.lower), upper=np.where(held, 0.0, model.upper))


def linearized_step(model: LocalModel, hessian: Array, radius: float) -> Step:
    """First towards the linearized constraints, then along them for f, as Byrd and Omojokun do."""
    normal = least_violation(model.c, model.jacobian, model.mi, *model.step_limits(NORMAL_SHARE * radius))
    gradient = model.gradient + hessian @ normal
    lower, upper = model.step_limits(radius, origin=normal)
    d = normal + least_objective(
        gradient, hessian, model.linearized(normal), model.jacobian, model.mi, lower, upper
    )

    c_wanted = model.linearized(d)
    near = NEGLIGIBLE * radius
    is_active = c_wanted >= -near
    if model.mi == len(c_wanted) and not is_active.any():
        return Step(d, np.zeros(model.mi), c_wanted)
    # Where the radius stops the step, the slope at its end says little about the constraints.
    is_interior = np.abs(d).max() < 0.99 * radius
    slope = model.gradient + hessian @ d if is_interior else model.gradient
    active = ActiveConstraints(is_active, d - model.lower <= near, model.upper - d <= near)
    multipliers, _ = estimate_multipliers(slope, model.jacobian, model.mi, active)
    return Step(d, multipliers, c_wanted)


def model_step(model: LocalModel, radius: float, multipliers: Array) -> Step:
    """A step that allows for the curvature of the constraints. `multipliers` are those of the step before."""
    hessian = model.lagrangian_hessian(multipliers)
    step = linearized_step(model, hessian, radius)
    new_hessian = model.lagrangian_hessian(step.multipliers)
    if np.abs(new_hessian - hessian).max() > HESSIAN_CHANGE * np.abs(hessian).max():
        step = linearized_step(model, new_hessian, radius)
    at_end = moved(model, step.d)
    if np.abs(at_end.c - step.c_wanted).max(initial=0.0) <= NEGLIGIBLE * step.length:
        return step
    return _corrected(step, at_end)


def _corrected(step: Step, at_end: LocalModel) -> Step:
    """The step with a second-order correction, of at most half its length, for the models at its end.

    The binding constraints go back to their wanted values, the others only must not be broken more, and a variable
    on a bound stays there.
    """
    is_binding = (np.arange(len(at_end.c)) >= at_end.mi) | (step.multipliers > 0)
    errors = at_end.c - np.where(is_binding, step.c_wanted, np.maximum(step.c_wanted, 0.0))
    on_bound = np.minimum(-at_end.lower, at_end.upper) <= NEGLIGIBLE * step.length
    lower, upper = holding(at_end, on_bound).step_limits(step.length / 2)
    order = np.argsort(is_binding, kind="stable")  # equalities come last
    correction = least_violation(
        errors[order], at_end.jacobian[order], int((~is_binding).sum()), lower, upper
    )
    return step._replace(d=step.d + correction)
