"""Which steps to compute and retain (Algorithms 2.1 and 2.2), and their second-order correction."""

from typing import NamedTuple

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import LocalModel, infeasibility, slacks
from dfobench.solvers.funnel.multipliers import estimate_multipliers
from dfobench.solvers.funnel.normal_step import normal_step
from dfobench.solvers.funnel.tangent_step import f_criticality, tangent_step

KAPPA_N, KAPPA_R, KAPPA_CS, KAPPA_DELTA = 1000.0, 0.9, 2.0, 0.2
NEGLIGIBLE_INFEASIBILITY = 1e-13


class Step(NamedTuple):
    """d = normal + tangent. `f_decrease` is delta^f where (2.25) holds, and otherwise 0."""

    normal: Array
    tangent: Array
    multipliers: Array
    f_decrease: float = 0.0

    @property
    def whole(self) -> Array:
        return self.normal + self.tangent


def composite_step(model: LocalModel, f_radius: float, c_radius: float, multipliers: Array) -> Step:
    radius, zero = min(f_radius, c_radius), np.zeros(len(model.gradient))
    residual = np.sqrt(2 * infeasibility(model.c, model.mi))
    normal = zero
    if residual > NEGLIGIBLE_INFEASIBILITY:
        normal = normal_step(model.c, model.jacobian, model.mi, *model.box(min(c_radius, KAPPA_N * residual)))
    if np.abs(normal).max() > KAPPA_R * radius:  # (2.16)
        return Step(normal, zero, multipliers)
    linearized = model.linear(normal), model.jacobian, model.mi
    # B needs the multipliers and they need the step's active set, so the two are found in turn.
    for _ in range(2):
        hessian = model.lagrangian_hessian(multipliers)
        gradient = model.gradient + hessian @ normal  # (2.12)
        tangent = tangent_step(gradient, hessian, *linearized, *model.box(radius, normal))
        before, multipliers = multipliers, _multipliers_after(model, hessian, normal + tangent, radius)
        change = np.tensordot(multipliers - before, model.curvatures, 1)
        if np.abs(change).max() <= 0.1 * np.abs(hessian).max():
            break
    by_tangent = -float(gradient @ tangent + tangent @ hessian @ tangent / 2)  # (2.26)
    by_normal = -float(model.gradient @ normal + normal @ hessian @ normal / 2)  # (2.27)
    threshold = 0.01 * min(1.0, residual**2)  # (5.43)
    # The tangent step's own slope bounds pi^f from below, which mostly saves the linear programme.
    if by_tangent <= 0 or (
        -gradient @ tangent / max(1.0, np.abs(tangent).max()) <= threshold
        and normal.any()
        and f_criticality(gradient, *linearized, *model.box(np.inf, normal)) <= threshold  # (2.23)
    ):
        return Step(normal, zero, multipliers)
    if by_tangent + by_normal >= KAPPA_DELTA * by_tangent:  # (2.25)
        return Step(normal, tangent, multipliers, by_tangent + by_normal)
    if np.linalg.norm(tangent) > KAPPA_CS * np.linalg.norm(normal):  # (2.24)
        return Step(normal, zero, multipliers)
    return Step(normal, tangent, multipliers)


def _multipliers_after(model: LocalModel, hessian: Array, step: Array, radius: float) -> Array:
    near = 1e-8 * min(1.0, radius)
    # Where the trust region stops the step, g + B d says little about the constraints.
    gradient = model.gradient + hessian @ step if np.abs(step).max() < 0.99 * radius else model.gradient
    active = model.linear(step) >= -near, step - model.lower <= near, model.upper - step <= near
    return estimate_multipliers(gradient, model.jacobian, model.mi, *active)[0]


def corrected(model: LocalModel, step: Array, c_there: Array, aim: Array, multipliers: Array) -> Array:
    """The step, moved a little so that constraints now at `c_there` come to the linear model's `aim`."""
    binding = (np.arange(len(aim)) >= model.mi) | (multipliers > 0)
    error = c_there - np.where(binding, aim, aim - slacks(aim, model.mi))
    order, length = np.argsort(binding, kind="stable"), np.abs(step).max()
    lower, upper = model.lower - step, model.upper - step
    on_bound = np.minimum(-lower, upper) <= 1e-10 * length
    box = (np.where(on_bound, 0.0, np.clip(side, -length / 2, length / 2)) for side in (lower, upper))
    jacobian = model.jacobian + model.curvatures @ step
    return step + normal_step(error[order], jacobian[order], int((~binding).sum()), *box)


def bent(model: LocalModel, step: Step) -> Array:
    """The step corrected for the models' own curvature, which costs no evaluation."""
    d, aim = step.whole, model.linear(step.whole)
    expected = aim + model.curvatures @ d @ d / 2
    if np.abs(expected - aim).max(initial=0.0) <= 1e-9 * np.abs(d).max():
        return d
    return corrected(model, d, expected, aim, step.multipliers)
