"""The solvers known by name: what each can take, and whether it works here."""

import importlib
import importlib.metadata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.errors import describe, missing_extra
from dfobench.core.problem import Problem, fingerprint
from dfobench.core.version import __version__
from dfobench.solvers.options import Solve

ANY = "any constraints"


@dataclass(frozen=True)
class Method:
    """`target` is module:function under dfobench.solvers; `distribution` has the algorithm."""

    target: str
    about: str
    takes: str = ANY
    distribution: str = "dfobench"
    remedy: str = ""

    def load(self) -> Solve:
        module, _, function = self.target.partition(":")
        solve: Solve = getattr(importlib.import_module(f"dfobench.solvers.{module}"), function)
        return solve

    def version(self) -> str:
        if self.distribution == "dfobench":
            return f"dfobench {__version__}"
        try:
            return f"{self.distribution} {importlib.metadata.version(self.distribution)}"
        except importlib.metadata.PackageNotFoundError:
            return ""

    def full_version(self) -> str:
        return _full_version(self)


@cache
def _full_version(method: Method) -> str:
    """With a hash of a method's folder or an adapter's file, so that an edited one counts as another solver."""
    file = Path(__file__).parent.joinpath(*method.target.partition(":")[0].split(".")).with_suffix(".py")
    files = [file]
    if method.distribution == "dfobench":
        files = sorted([*file.parent.glob("*.py"), *Path(__file__).parent.glob("common/*.py")])
    code = fingerprint([path.read_text(encoding="utf-8") for path in files])[:8]
    return f"{method.version() or 'no ' + method.distribution}, code {code}"


@cache
def fault(method: Method) -> str:
    """Why the method does not work here, with the remedy; empty if it does. An import proves too little."""
    if not method.version():
        return f"{method.distribution} is not installed. {method.remedy}"
    ones = np.ones(2)
    box = Blackbox(Problem("trial", lambda x: (float(x @ x), (), ()), ones, -2 * ones, 3 * ones), budget=3)
    try:
        method.load()(box)
    except BudgetSpent:
        pass
    except Exception as error:
        return f"it fails on a trial problem ({describe(error)}). {method.remedy}".strip()
    return ""


_NLOPT = {"distribution": "nlopt", "remedy": missing_extra("nlopt")}
_PDFO_REMEDY = (
    "Its wheels do not work with NumPy 2. With gfortran and a C compiler, in the activated environment: "
    "pip install meson-python ninja && pip install --no-build-isolation --no-cache-dir --force-reinstall "
    "--no-deps --no-binary pdfo pdfo==2.2.0"
)

METHODS = {
    "dfl": Method("dfl.solver:solve", "sequential penalty with line searches"),
    "mads-pb": Method("mads.solver:mads_pb", "MADS with a progressive barrier"),
    "mads-eb": Method("mads.solver:mads_eb", "MADS with the extreme barrier"),
    "gps-eb": Method("mads.solver:gps_eb", "coordinate search with the extreme barrier"),
    "gps-filter": Method("mads.solver:gps_filter", "coordinate search with a filter"),
    "merit": Method("merit.solver:solve", "random directions with a merit function"),
    "funnel": Method("funnel.solver:solve", "DEFT-FUNNEL: a trust funnel on quadratic models"),
    "epgo": Method("epgo.solver:epgo", "global: exact penalty and DIRECT"),
    "epgo-dfns": Method("epgo.solver:epgo_dfns", "global: exact penalty, DIRECT and line searches"),
    "dfn": Method("epgo.local:solve", "exact penalty with line searches along dense directions"),
    "cobyla": Method("peers.scipy_methods:cobyla", "linear models (PRIMA)", distribution="scipy"),
    "cobyqa": Method(
        "peers.scipy_methods:cobyqa", "quadratic models, trust-region SQP", distribution="scipy"
    ),
    "slsqp": Method("peers.scipy_methods:slsqp", "SQP on finite differences", distribution="scipy"),
    "nomad": Method(
        "peers.nomad:solve", "MADS with model searches", ANY, "PyNomadBBO", missing_extra("nomad")
    ),
    "nlopt-cobyla": Method("peers.nlopt_methods:cobyla", "linear models", "at most n equalities", **_NLOPT),
    "nlopt-isres": Method(
        "peers.nlopt_methods:isres", "evolution strategy", "a finite box; at most n equalities", **_NLOPT
    ),
    "nlopt-direct": Method("peers.nlopt_methods:direct", "DIRECT", "a finite box; no equalities", **_NLOPT),
    "lincoa": Method("peers.lincoa:solve", "quadratic models", "linear constraints", "pdfo", _PDFO_REMEDY),
}
