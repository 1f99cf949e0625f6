"""A solver with its options, ready to be sent to another process."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from dfobench.core.errors import InputError
from dfobench.core.problem import CodeInUse, fingerprint
from dfobench.core.same_solver import ShownSolver
from dfobench.solvers.methods import Method
from dfobench.solvers.options import Solve
from dfobench.solvers.peers.optiprofiler import adapt
from dfobench.solvers.program import SolverProgram
from dfobench.usercode.python_code import NamedCode
from dfobench.usercode.python_object import PickledCode

SolverCode = Method | NamedCode | PickledCode | SolverProgram


@dataclass(frozen=True)
class Solver:
    """`code` is a method that we know by name, or the user's. `code_identity` covers it and the options.

    `jobs` is the number of evaluations that its runs make at a time. If `label` is a name that the user gave,
    `spelling` is the label that it stands for.
    """

    label: str
    code: SolverCode
    options: dict[str, Any]
    version: str
    code_identity: str
    interface: str = "dfobench"
    jobs: int = 1
    spelling: str = ""

    def named(self, name: str) -> "Solver":
        return replace(self, label=name, spelling=self.spelling or self.label)

    @property
    def shown(self) -> ShownSolver:
        return ShownSolver(self.label, self.identity, self.spelling)

    @property
    def identity(self) -> str:
        """A solver that is told of several jobs may take another path."""
        return self.code_identity if self.jobs == 1 else fingerprint(self.code_identity, self.jobs)

    @property
    def method(self) -> Method | None:
        return self.code if isinstance(self.code, Method) else None

    @property
    def folder(self) -> Path | None:
        """Where the user's files are."""
        return None if isinstance(self.code, Method) else self.code.bundle.root

    def load(self) -> Solve:
        return load_solver(self.code, self.interface).solve

    def differs_here(self) -> str:
        """Why this machine would run something else than the one that planned the run; empty if it would not."""
        if self.method is None or (here := self.method.full_version()) == self.version:
            return ""
        return f"the worker has {here}, where the driver has {self.version}"


class LoadedSolver(NamedTuple):
    """`solve` is called within `scope`. `watched` is None for a method that we know by name."""

    solve: Solve
    scope: AbstractContextManager[Any]
    watched: CodeInUse | None


def load_solver(code: SolverCode, interface: str) -> LoadedSolver:
    """Works in any process."""
    if isinstance(code, Method):
        return LoadedSolver(code.load(), nullcontext(), None)
    if isinstance(code, SolverProgram):
        solve, usage = code.load()
        return LoadedSolver(solve, nullcontext(), usage)
    function, scope = code.load()
    if not callable(function):
        raise InputError("this is not a function")
    return LoadedSolver(adapt(function) if interface == "optiprofiler" else function, scope, scope)
