"""From what a user types after --solver to a solver."""

import importlib.metadata
import inspect
from pathlib import Path

from dfobench.core.errors import InputError, unknown
from dfobench.core.labels import parse_label
from dfobench.core.problem import fingerprint
from dfobench.core.record import DEFAULT_TOL
from dfobench.solvers.function_label import function_label
from dfobench.solvers.methods import METHODS, Method, fault
from dfobench.solvers.options import Solve, check_options, default_options
from dfobench.solvers.program import SolverProgram
from dfobench.solvers.solver import Solver, SolverCode, load_solver
from dfobench.usercode.python_code import NamedCode, find_code
from dfobench.usercode.python_object import pickled

ENTRY_POINT_GROUP = "dfobench.solvers"
INTERFACES = ("dfobench", "optiprofiler")


def plugins() -> dict[str, importlib.metadata.EntryPoint]:
    """The solvers that other packages add. They cannot take a bundled solver's name."""
    found = importlib.metadata.entry_points(group=ENTRY_POINT_GROUP)
    return {entry.name.lower(): entry for entry in found if entry.name.lower() not in METHODS}


def find_solver(given: str | Solve, tol: float = DEFAULT_TOL) -> Solver:
    """The solver for a label such as dfl[q=2] or mine.py:solve, or for a function. `tol` is the run's."""
    if callable(given):
        return _from_function(given)
    if not isinstance(given, str):
        raise InputError(f"a solver is a name or a function, not {given!r}")
    name, options = parse_label(given)
    code, version = _locate(name)
    is_known = isinstance(code, Method)
    interface = options.pop("interface", "dfobench") if isinstance(code, NamedCode) else "dfobench"
    if interface not in INTERFACES:
        raise unknown("interface", str(interface), INTERFACES, given)
    try:
        solve = load_solver(code, interface).solve
        options = check_options(solve, options)
    except InputError as error:
        raise InputError(f"{given}: {error}") from None
    # Such a solver gets the run's tol unless given its own, so that tol is part of its identity.
    if is_known and "tol" in default_options(solve):
        options = {"tol": tol} | options
    if is_known and "run_tol" in inspect.signature(solve).parameters:
        options = options | {"run_tol": tol}
    identity = fingerprint(name.lower() if is_known else interface, version, options)
    return Solver(given, code, options, version, identity, interface)


def _from_function(solve: Solve) -> Solver:
    code = pickled(solve)
    label = function_label(solve)
    return Solver(
        label, code, options={}, version=f"code {code.fingerprint[:8]}", code_identity=code.fingerprint
    )


def _locate(name: str) -> tuple[SolverCode, str]:
    """The code, and its version in words."""
    if method := METHODS.get(name.lower()):
        if method.remedy and fault(method):
            raise InputError(f"{name} cannot run: {fault(method)}")
        return method, method.full_version()
    if name.lower().endswith(".toml"):
        program = SolverProgram.read(Path(name).expanduser())
        return program, f"program {program.fingerprint[:12]}"
    if ":" not in name and not name.lower().endswith(".py"):
        entry = plugins().get(name.lower())
        if entry is None:
            raise unknown("solver", name, [*METHODS, *plugins()])
        name = f"{entry.module}:{entry.attr}"
    code = find_code(name if name.rpartition(":")[2].isidentifier() else f"{name}:solve")
    return code, f"{code.installed_version}, code {code.fingerprint[:12]}".removeprefix(", ")
