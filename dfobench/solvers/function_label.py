"""The label of a solver that is given as a Python object."""

from functools import partial
from typing import Any

import numpy as np

from dfobench.solvers.options import Solve
from dfobench.usercode.python_object import pickled

LONGEST_VALUE = 30


def function_label(solve: Solve) -> str:
    """Its name; and for a functools.partial its arguments too, as in walk[step=0.5]."""
    own_name = getattr(solve, "__name__", None)
    if not isinstance(solve, partial):
        wrapped = getattr(solve, "func", None)
        return own_name or getattr(wrapped, "__name__", type(solve).__name__)
    name = function_label(solve.func)
    if own_name and own_name != name:
        return str(own_name)
    arguments = [_in_brief(value) for value in solve.args]
    arguments += [f"{key}={_in_brief(value)}" for key, value in solve.keywords.items()]
    return f"{name}[{','.join(arguments)}]" if arguments else name


def _in_brief(value: Any) -> str:
    """As in a label. What has no short text is told from others of its type by a hash."""
    if isinstance(value, np.generic | np.ndarray) and value.size <= LONGEST_VALUE:
        value = value.tolist()
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    if isinstance(value, str) and value.isidentifier():
        text = value
    elif callable(value):
        text = function_label(value)
    else:
        text = repr(value)
    is_telling = len(text) <= LONGEST_VALUE and "<" not in text and text.isprintable()
    return text if is_telling else f"{type(value).__name__}-{pickled(value).fingerprint[:6]}"
