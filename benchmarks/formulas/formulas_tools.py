"""Our formulas as a problem library of OptiProfiler, so that an evaluation costs the same in both harnesses.

Its own copies, from S2MPJ, are far slower to evaluate. It finds this file and its two functions by their names.
"""

import numpy as np
from optiprofiler import Problem

from dfobench.core.blackbox import Blackbox
from dfobench.sources.lookup import Finder

_finder = Finder()


def formulas_select(options):
    """The benchmark chooses among these by name."""
    return [f"hs{number}" for number in range(1, 31)]


def formulas_load(name):
    ((problem, _),) = _finder.find(problems=[name])
    box = Blackbox(problem, 1)
    aub, bub, aeq, beq = box.linear_constraints()
    nonlinear_g, nonlinear_h = ~box.linear_g, ~box.linear_h

    def fun(x):
        return problem.function(x)[0]

    def cub(x):
        return np.array(problem.function(x)[1])[nonlinear_g]

    def ceq(x):
        return np.array(problem.function(x)[2])[nonlinear_h]

    return Problem(
        fun,
        problem.x0,
        name=name,
        xl=problem.lower,
        xu=problem.upper,
        aub=aub,
        bub=bub,
        aeq=aeq,
        beq=beq,
        cub=cub if nonlinear_g.any() else None,
        ceq=ceq if nonlinear_h.any() else None,
    )
