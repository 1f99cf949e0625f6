"""What the models' curvature tells a local search: better units for the variables, and whether it is at a kink."""

import numpy as np

from dfobench.core.problem import Array
from dfobench.solvers.funnel.local_model import LocalModel

# Each iteration moves the units this share of the way, in their logarithms.
LEARNING_RATE = 0.3
LEAST_SHAPE = 1e-4
# Curvature counts as none while it changes the slope by less than this share across the trust region.
SLIGHT_BEND = 0.05
# A kink is looked for below this radius, each time that the radius has fallen by this factor.
KINK_RADIUS = 1e-2
RADIUS_FALL = 0.2
# At a kink the curvature grows as 1 / radius, and elsewhere not at all. This power lies between.
KINK_POWER = 0.6
SIGNS_OF_A_KINK = 2


class Curvature:
    """`shape` (n,) multiplies the units, and is small for a variable in which the problem bends sharply."""

    def __init__(self, n: int, radius: float) -> None:
        self.shape = np.ones(n)
        self.forget_kink(radius)

    @property
    def shows_kink(self) -> bool:
        return self._signs >= SIGNS_OF_A_KINK

    def forget_kink(self, radius: float) -> None:
        self._signs = 0
        self._earlier_radius, self._earlier_bend = radius, np.inf

    def update(self, model: LocalModel, multipliers: Array, radius: float) -> None:
        """`model` is in the units that `shape` gave."""
        of_constraints = np.abs(multipliers) @ np.abs(model.constraint_hessians.diagonal(axis1=1, axis2=2))
        bends = (np.abs(model.hessian.diagonal()) + of_constraints) / self.shape**2
        slope_per_radius = np.abs(model.gradient).max() / radius

        if radius < RADIUS_FALL * self._earlier_radius:
            bend = bends.max()
            has_grown = bend * (radius / self._earlier_radius) ** KINK_POWER > self._earlier_bend
            is_sign = has_grown and radius < KINK_RADIUS and bend > 0.01 * slope_per_radius
            self._signs = self._signs + 1 if is_sign else 0
            self._earlier_radius, self._earlier_bend = radius, bend

        stiffness = np.sqrt(bends + SLIGHT_BEND * slope_per_radius + 1e-300)
        wanted = np.fmax(stiffness.min() / stiffness, LEAST_SHAPE)
        self.shape = self.shape * (wanted / self.shape) ** LEARNING_RATE
