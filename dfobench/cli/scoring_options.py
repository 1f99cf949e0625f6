"""Options that say how runs are scored."""

import click

from dfobench.cli.options import OneOf, option_group
from dfobench.workflows.choices import COSTS, SCORED_BY

_BY_HELP = "Test each evaluation of a run, or only the point that its solver returned."

_test_and_tol = option_group(
    click.option(
        "--test",
        type=OneOf(["default", "more-wild", "merit"]),
        help="When a run has solved its problem: near the best known value, by Moré and Wild, or by OptiProfiler.",
    ),
    click.option(
        "--tol", metavar="T", help="The largest feasible violation. [default: that of the last run]"
    ),
)
test_options = option_group(
    _test_and_tol, click.option("--by", type=OneOf(SCORED_BY), help=f"{_BY_HELP} [default: history]")
)
profile_test_options = option_group(
    _test_and_tol,
    click.option(
        "--by", multiple=True, type=OneOf(SCORED_BY), help=f"{_BY_HELP} Repeatable. [default: history]"
    ),
)
cost_options = option_group(
    click.option(
        "--cost", type=OneOf(COSTS), help="What the solvers are compared by. [default: evaluations]"
    ),
    click.option(
        "--evaluation-seconds",
        metavar="S",
        help="With --cost seconds: add S seconds to each evaluation, as for a simulation of that speed. [default: 0]",
    ),
)
