"""Options that say how runs are scored."""

import click

from dfobench.cli.options import OneOf, option_group

test_options = option_group(
    click.option(
        "--test",
        type=OneOf(["default", "more-wild", "merit"]),
        help="When a run has solved its problem: near the best known value, by Moré and Wild, or by OptiProfiler.",
    ),
    click.option(
        "--tol", metavar="T", help="The largest feasible violation. [default: that of the last run]"
    ),
)
