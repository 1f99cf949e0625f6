"""`list` from Python, and the commands whose output is text or files alone."""

import os
import shlex
from typing import TYPE_CHECKING

from dfobench.api import Names, Place, as_list, warn
from dfobench.core.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

LISTS = ("suites", "problems", "solvers", "features", "reference")


def listing(
    what: str,
    *,
    suite: Names = (),
    source: str | None = None,
    min_n: int | None = None,
    max_n: int | None = None,
    constraints: Names = (),
    name: Names = (),
) -> "DataFrame":
    """The names that `run` and `against` take: `dfobench list`, and `dfobench reference`.

    Parameters
    ----------
    what : {"suites", "problems", "solvers", "features", "reference"}
        The last is the solvers that have reference runs. Each of the "solvers" is tried, to see that it works here.
    suite, source, min_n, max_n, constraints, name : optional
        Only the problems that pass these filters, as for `run`.

    Returns
    -------
    pandas.DataFrame
        A row for each.

    Examples
    --------
    >>> import dfobench
    >>> dfobench.listing("problems", suite="hs", name="hs21")
      problem  n  me  mi constraints  f_best
    0    hs21  2   0   1      linear  -99.96
    """
    from dfobench.api_frames import noted_frame
    from dfobench.workflows.listing import listing as listing_workflow
    from dfobench.workflows.reference.listing import reference_table
    from dfobench.workflows.scoring import checked_choice

    what = checked_choice("list", what, LISTS)
    filters = {
        "suite": as_list(suite),
        "source": source,
        "min_n": min_n,
        "max_n": max_n,
        "constraints": as_list(constraints),
        "name": as_list(name),
    }
    if what != "reference":
        return noted_frame(listing_workflow(what, filters, warn))
    if any(filters.values()):
        raise InputError('suite and the filters go with "problems"')
    return noted_frame(reference_table([]))


def command(*words: Place) -> int:
    """Run any command of dfobench in this process, and print what it prints.

    It is for those that give only text or files: `show`, `log`, `reproduce`, and `reference` with its flags.

    Parameters
    ----------
    *words : str or path
        The words after ``dfobench``. A single one is split as a shell would, and nothing in it is expanded.

    Returns
    -------
    int
        The exit status: 0 if it is done, and 1 if a check failed or every run did.

    Raises
    ------
    InputError
        For a mistake in the call or its files.

    Examples
    --------
    >>> import dfobench
    >>> status = dfobench.command("show hs21 --at 2,0")  # doctest: +ELLIPSIS
    hs21: n = 2, 0 equalities, 1 inequalities
    ...
    violation   0
    """
    import click

    from dfobench.cli import main
    from dfobench.cli.terminal import INTERRUPTED

    arguments = [os.fspath(word) if isinstance(word, os.PathLike) else str(word) for word in words]
    try:
        if len(arguments) == 1:
            arguments = shlex.split(arguments[0])
    except ValueError as error:
        raise InputError(f"cannot split the command into words: {error}") from None
    try:
        status = main(arguments, prog_name="dfobench", standalone_mode=False)
    except click.ClickException as error:
        raise InputError(error.format_message()) from None
    except click.Abort:
        raise KeyboardInterrupt from None
    except SystemExit as ending:
        status = ending.code
    if status == INTERRUPTED:
        raise KeyboardInterrupt
    return int(status or 0)
