"""From what a user types after --solver to a solver."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from dfobench.core.errors import InputError, unknown
from dfobench.core.labels import parse_label
from dfobench.core.problem import fingerprint
from dfobench.core.usercode import find_code
from dfobench.core.version import __version__
from dfobench.solvers.options import Solve, check_options


@dataclass(frozen=True)
class Method:
    """A solver known by name. `target` is module:function under dfobench.solvers."""

    target: str
    about: str

    def load(self) -> Solve:
        module, _, function = self.target.partition(":")
        solve: Solve = getattr(importlib.import_module(f"dfobench.solvers.{module}"), function)
        return solve

    def version(self) -> str:
        """Ends with a hash of the method's source, so that an edited method counts as another."""
        return f"{__version__}+{_source_hash(self.target.partition(':')[0])}"


METHODS = {
    "dfl": Method("dfl.solver:solve", "sequential penalty with line searches (Liuzzi, Lucidi, Sciandrone)"),
}


@cache
def _source_hash(module: str) -> str:
    folder = Path(__file__).parent.joinpath(*module.split(".")[:-1])
    return fingerprint([path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.py"))])[:8]


@dataclass(frozen=True)
class Solver:
    """A method with its options. `load` works in any process; `identity` ignores how it was spelt."""

    label: str
    load: Callable[[], Solve]
    options: dict[str, Any]
    version: str
    identity: str


def find_solver(label: str) -> Solver:
    name, options = parse_label(label)
    load: Callable[[], Solve]
    if ":" in name or name.lower().endswith(".py"):
        code = find_code(name if ":" in name else f"{name}:solve")
        name, load, version = "user", code.load, code.fingerprint
    elif method := METHODS.get(name.lower()):
        name, load, version = name.lower(), partial(Method.load, method), method.version()
    else:
        raise unknown("solver", name, METHODS)
    solve = load()
    try:
        if not callable(solve):
            raise InputError("this is not a function")
        options = check_options(solve, options)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return Solver(label, load, options, version, fingerprint(name, version, options))
