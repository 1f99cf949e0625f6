"""`auto`, our own method: local searches on models of all the points seen, restarted until the budget is spent.

docs/auto.md states the method. From the top down:

    solver          the options, and the point that is returned
    multistart      the succession of searches, and when to stop
    minima          where the searches have ended
    starts, trend   where the next one begins
    model_search    the local search: a trust region on quadratic models
    quasi_newton    the local search for kinks and narrow valleys

The parts of the local searches:

    history         every evaluation, shared by all searches
    noise, walls    what the values show: noise and rounding; yes-no constraints and failures
    local_view      the models and walls around one point, from `surrogate`
    sampling        the points that would teach those models most
    proposal        the next trial point, by `step` and `programs`
    merit, forecast which of two points is better; what a step promises, and what it achieves
    curvature       the units of the variables, and the sign of a kink

As in `funnel`, whose subproblems it shares, the first `mi` of the m constraints are inequalities c <= 0 and the
rest are equalities. A vector named `values` is (f, c). A step is in each variable's unit, and its length is in
the maximum norm.
"""
