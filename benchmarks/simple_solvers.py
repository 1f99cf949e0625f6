"""Two plain solvers with OptiProfiler's signature, which both harnesses run unchanged."""

import numpy as np

EVALUATIONS_PER_VARIABLE = 100


def _penalized(fun, xl, xu, aub, bub, aeq, beq, cub, ceq):
    def merit(x):
        excess = np.concatenate([[0.0], aub @ x - bub, np.abs(aeq @ x - beq), cub(x), np.abs(ceq(x))])
        return fun(x) + 1e3 * excess.max()

    return merit


def _descend(direction, fun, x0, xl, xu, *constraints):
    merit = _penalized(fun, xl, xu, *constraints)
    x, step = np.clip(x0, xl, xu), 1.0
    least = merit(x)
    for k in range(EVALUATIONS_PER_VARIABLE * len(x) - 1):
        trial = np.clip(x + step * direction(k, len(x)), xl, xu)
        if (value := merit(trial)) < least:
            x, least, step = trial, value, step * 1.5
        else:
            step *= 0.9
    return x


def coordinate(fun, x0, xl, xu, aub, bub, aeq, beq, cub, ceq):
    return _descend(
        lambda k, n: (-1) ** k * np.eye(n)[k // 2 % n], fun, x0, xl, xu, aub, bub, aeq, beq, cub, ceq
    )


def random(fun, x0, xl, xu, aub, bub, aeq, beq, cub, ceq):
    rng = np.random.default_rng(0)
    return _descend(lambda k, n: rng.standard_normal(n), fun, x0, xl, xu, aub, bub, aeq, beq, cub, ceq)
