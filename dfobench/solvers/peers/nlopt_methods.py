"""COBYLA, ISRES and DIRECT from NLopt. An option `name` is passed to NLopt's `set_name`."""

from typing import Any

import numpy as np

from dfobench.core.blackbox import Blackbox, Evaluation
from dfobench.core.problem import Array
from dfobench.core.record import Status
from dfobench.solvers.common.points import PointCache
from dfobench.solvers.interface import Outcome, Unsupported
from dfobench.solvers.options import passing_through

# After an infinite value NLopt's COBYLA asks for points that hold NaN, so it gets this instead.
FAILED_VALUE = 1e30
_OPTIONS = dict.fromkeys(
    ("xtol_rel", "xtol_abs", "ftol_rel", "ftol_abs", "stopval", "maxtime", "initial_step", "constraint_tol"),
    float,
) | {"maxeval": int, "population": int}


@passing_through(**_OPTIONS)
def cobyla(box: Blackbox, **options: Any) -> Outcome:
    # With no tolerance, which is NLopt's default, it can loop for ever without an evaluation.
    return _optimize(
        box, "LN_COBYLA", (box.lower, box.upper), {"xtol_rel": 1e-6, "xtol_abs": 1e-10} | options
    )


@passing_through(**_OPTIONS)
def isres(box: Blackbox, **options: Any) -> Outcome:
    return _optimize(box, "GN_ISRES", _finite_box(box), options)


@passing_through(**_OPTIONS)
def direct(box: Blackbox, **options: Any) -> Outcome:
    if box.me:
        raise Unsupported("it cannot take equality constraints")
    # It sizes its tables by maxeval, and may overshoot it; the box stops it in time.
    return _optimize(
        box, "GN_ORIG_DIRECT", _finite_box(box), {"maxeval": min(box.budget + 1, 10**7)} | options
    )


def _finite_box(box: Blackbox) -> tuple[Array, Array]:
    if box.search_box is None:
        raise Unsupported("it needs finite bounds, or a search box (box_lower and box_upper)")
    return box.search_box


def _optimize(box: Blackbox, algorithm: str, limits: tuple[Array, Array], options: dict[str, Any]) -> Outcome:
    import nlopt

    optimizer = nlopt.opt(getattr(nlopt, algorithm), box.n)
    cache = PointCache(box)
    raised: list[BaseException] = []
    failed = Evaluation(FAILED_VALUE, np.full(box.mi, FAILED_VALUE), np.full(box.me, FAILED_VALUE))

    def evaluate(x: Array) -> Evaluation:
        """An exception that crosses NLopt's C code can be lost or changed, so it is raised afterwards."""
        try:
            if not np.isfinite(x).all():
                optimizer.force_stop()
            elif not raised and (evaluation := cache(x)).f < np.inf:
                return evaluation
        except BaseException as error:
            raised.append(error)
            optimizer.force_stop()
        return failed

    optimizer.set_min_objective(lambda x, _: evaluate(x).f)
    tolerance = options.pop("constraint_tol", 1e-8)
    if box.mi:
        optimizer.add_inequality_mconstraint(
            lambda out, x, _: np.copyto(out, evaluate(x).g), [tolerance] * box.mi
        )
    if box.me > box.n:
        raise Unsupported("it cannot take more equalities than variables")
    if box.me:
        optimizer.add_equality_mconstraint(
            lambda out, x, _: np.copyto(out, evaluate(x).h), [tolerance] * box.me
        )
    optimizer.set_lower_bounds(limits[0])
    optimizer.set_upper_bounds(limits[1])
    for name, value in options.items():
        getattr(optimizer, f"set_{name}")(value)
    nlopt.srand(int(box.rng.integers(2**31)))  # its generator is global
    outcome = _run(optimizer, np.clip(box.x0, *limits))
    if raised:
        raise raised[0]
    if (limits[0] != box.lower).any() or (limits[1] != box.upper).any():
        return outcome._replace(message=f"{outcome.message}; searched the problem's search box")
    return outcome


def _run(optimizer: Any, start: Array) -> Outcome:
    import nlopt

    try:
        x = optimizer.optimize(start)
    except nlopt.RoundoffLimited:
        return Outcome(None, Status.STOPPED, "rounding errors limit progress")
    except nlopt.ForcedStop:
        return Outcome(None, Status.STOPPED, "it asked for a point that is not finite")
    except nlopt.runtime_error:
        return Outcome(None, Status.STOPPED, "NLopt reports a failure")
    if optimizer.last_optimize_result() in (nlopt.MAXEVAL_REACHED, nlopt.MAXTIME_REACHED):
        return Outcome(x, Status.STOPPED, "it reached its own limit")
    return Outcome(x, Status.CONVERGED, "a tolerance was reached")
