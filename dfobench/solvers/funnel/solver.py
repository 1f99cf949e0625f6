"""The solver `funnel`."""

from dataclasses import dataclass

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.problem import Array
from dfobench.core.record import DEFAULT_TOL, Status
from dfobench.solvers.common.start import defined_start
from dfobench.solvers.funnel.archive import Archive
from dfobench.solvers.funnel.iteration import Iteration
from dfobench.solvers.funnel.minimization import Ending, Minimization
from dfobench.solvers.funnel.models import Kind
from dfobench.solvers.funnel.sample_set import NoSampleSet, SampleSet
from dfobench.solvers.funnel.scaling import variable_scale
from dfobench.solvers.interface import Outcome
from dfobench.solvers.options import Fraction, NonNegative, Positive, WholeFromZero, configured_by


@dataclass(frozen=True)
class Options:
    model: Kind = "frobenius"
    kkt_tol: Fraction = 1e-4
    tol: NonNegative = DEFAULT_TOL
    radius: Positive = 1.0
    restarts: WholeFromZero = 3


@configured_by(Options)
def solve(box: Blackbox, options: Options) -> Outcome:
    """Returns the point at which the criticality test holds, or else the best one seen."""
    archive = Archive(box, options.tol)
    try:
        x, evaluation = defined_start(box, variable_scale(box.x0, box.lower, box.upper))
        archive.add(x, evaluation)
        for attempt in range(options.restarts + 1):
            x, reason = _minimize(archive, x, options, options.radius / 3**attempt)
            if reason is Ending.CRITICAL:
                return Outcome(x, Status.CONVERGED, reason)
            x = x if archive.best.x is None else archive.best.x
    except BudgetSpent:
        return Outcome(archive.best.x, Status.BUDGET)
    return Outcome(archive.best.x, Status.STOPPED, reason)


def _minimize(archive: Archive, x: Array, options: Options, radius: float) -> tuple[Array, str]:
    values = archive(x)
    if values is None:
        return x, "the values are too large to be modelled"
    samples = SampleSet(archive, options.model, x, values, variable_scale(x, archive.lower, archive.upper))
    try:
        samples.rebuild(radius)
        ending = Minimization(Iteration(archive, samples, radius), options.kkt_tol).run()
    except NoSampleSet:
        return samples.x, "the problem fails all around the iterate"
    except np.linalg.LinAlgError:
        return samples.x, "the models broke down"
    return samples.x, ending
