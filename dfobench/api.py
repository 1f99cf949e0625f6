"""What the functions of the Python API share. They are in the modules api_*.py, and a mistake raises InputError."""

import inspect
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from dfobench.core.printable import one_line

if TYPE_CHECKING:
    from pandas import DataFrame

Names = str | Sequence[str]
# Labels, or a dict from the name to show to the label.
Solvers = Names | Mapping[str, str]
Place = str | os.PathLike[str]
Source: TypeAlias = "Place | DataFrame"

_PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


def as_list(one_or_many: Any) -> list[Any]:
    if one_or_many is None:
        return []
    if isinstance(one_or_many, str) or not isinstance(one_or_many, Iterable):
        return [one_or_many]
    return list(one_or_many)


def warn(text: str) -> None:
    """A warning at the line that called the API, from however deep within it."""
    level_of_caller = 1
    frame, level = inspect.currentframe(), 1
    while frame:
        if frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
            level_of_caller = level + 1
        frame, level = frame.f_back, level + 1
    warnings.warn(one_line(text), stacklevel=level_of_caller)
