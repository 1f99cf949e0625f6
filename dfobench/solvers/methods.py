"""The solvers known by name: what each can take, and whether it works here."""

import importlib
import importlib.metadata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from dfobench.core.blackbox import Blackbox, BudgetSpent
from dfobench.core.errors import describe, missing_extra
from dfobench.core.problem import LoadedProblem, fingerprint
from dfobench.core.version import __version__
from dfobench.solvers.options import Solve
from dfobench.solvers.peers.best_seen import returning_best_seen
from dfobench.solvers.peers.scipy_methods import cobyqa_distribution

_SOLVERS_FOLDER = Path(__file__).parent
_SHARED_BY_ADAPTERS = ("peers/tolerances.py", "common/bounds.py", "common/points.py")


@dataclass(frozen=True)
class Method:
    """A solver that dfobench knows by name.

    Attributes
    ----------
    target : str
        Its function, as module:function under dfobench.solvers.
    about, takes : str
        What it is and which problems it can take, for `dfobench list solvers`.
    distribution : str
        The installed package that has the algorithm.
    chosen_distribution : callable, optional
        For an algorithm that several packages have: gives the one that runs here.
    remedy : str
        How to install that package, if it is optional.
    uses : tuple of str
        The folders of our other methods whose code it calls.
    """

    target: str
    about: str
    takes: str = "any constraints"
    distribution: str = "dfobench"
    remedy: str = ""
    chosen_distribution: Callable[[], str] | None = None
    uses: tuple[str, ...] = ()

    def load(self) -> Solve:
        module_name, _, function_name = self.target.partition(":")
        module = importlib.import_module(f"dfobench.solvers.{module_name}")
        solve: Solve = getattr(module, function_name)
        return solve if self.distribution == "dfobench" else returning_best_seen(solve)

    def version(self) -> str:
        """The distribution and its version; empty if it is not installed."""
        if self.distribution == "dfobench":
            return f"dfobench {__version__}"
        distribution = self.chosen_distribution() if self.chosen_distribution else self.distribution
        try:
            return f"{distribution} {importlib.metadata.version(distribution)}"
        except importlib.metadata.PackageNotFoundError:
            return ""

    def full_version(self) -> str:
        """The version with a hash of the source, so that an edited method counts as another solver."""
        return _full_version(self)


@cache
def _full_version(method: Method) -> str:
    version = method.version() or f"no {method.distribution}"
    sources = [path.read_text(encoding="utf-8") for path in _source_files(method)]
    return f"{version}, code {fingerprint(sources)[:8]}"


def _source_files(method: Method) -> list[Path]:
    """An adapter's file, or the folder of a method of ours, with the shared code that it builds on."""
    module_name = method.target.partition(":")[0]
    module_file = _SOLVERS_FOLDER / f"{module_name.replace('.', '/')}.py"
    if method.distribution != "dfobench":
        return [module_file, *(_SOLVERS_FOLDER / name for name in _SHARED_BY_ADAPTERS)]
    own_files = module_file.parent.rglob("*.py")
    shared_files = [
        path for name in ("common", *method.uses) for path in (_SOLVERS_FOLDER / name).glob("*.py")
    ]
    return sorted([*own_files, *shared_files])


@cache
def fault(method: Method) -> str:
    """Why the method does not work here, with the remedy; empty if it does.

    It is run on a small problem, since a library can import and still fail at its first call.
    """
    if not method.version():
        return f"{method.distribution} is not installed. {method.remedy}"
    bowl = LoadedProblem(
        "trial", lambda x: (float(x @ x), (), ()), x0=np.ones(2), lower=np.full(2, -2), upper=np.full(2, 3)
    )
    try:
        solve = method.load()
        solve(Blackbox(bowl, budget=3))
    except BudgetSpent:
        pass
    except Exception as error:
        return f"it fails on a trial problem ({describe(error)}). {method.remedy}".strip()
    return ""


_PDFO_REMEDY = (
    "Its wheels do not work with NumPy 2. With gfortran and a C compiler, in the activated environment: "
    "pip install meson-python ninja && pip install --no-build-isolation --no-cache-dir --force-reinstall "
    "--no-deps --no-binary pdfo pdfo==2.2.0"
)

METHODS = {
    "auto": Method(
        "auto.solver:solve", "ours: restarted searches on models of all points seen", uses=("funnel",)
    ),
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
        "peers.scipy_methods:cobyqa",
        "quadratic models, trust-region SQP",
        distribution="scipy",
        chosen_distribution=cobyqa_distribution,
    ),
    "slsqp": Method("peers.scipy_methods:slsqp", "SQP on finite differences", distribution="scipy"),
    "nelder-mead": Method(
        "peers.nelder_mead:solve", "simplex search", takes="bounds only", distribution="scipy"
    ),
    "de": Method(
        "peers.scipy_global:de", "global: differential evolution", takes="a finite box", distribution="scipy"
    ),
    "shgo": Method(
        "peers.scipy_global:shgo",
        "global: simplicial homology and SLSQP",
        takes="a finite box",
        distribution="scipy",
    ),
    "cma": Method(
        "peers.pycma:solve",
        "global: CMA-ES with an augmented Lagrangian",
        distribution="cma",
        remedy=missing_extra("cma"),
    ),
    "egobox": Method(
        "peers.egor:solve",
        "global: Bayesian optimization",
        takes="a finite box",
        distribution="egobox",
        remedy=missing_extra("egobox"),
    ),
    "nomad": Method(
        "peers.nomad:solve",
        "MADS with model searches",
        distribution="PyNomadBBO",
        remedy=missing_extra("nomad"),
    ),
    "nlopt-cobyla": Method(
        "peers.nlopt_methods:cobyla",
        "linear models",
        distribution="nlopt",
        remedy=missing_extra("nlopt"),
    ),
    "nlopt-isres": Method(
        "peers.nlopt_methods:isres",
        "evolution strategy",
        takes="a finite box",
        distribution="nlopt",
        remedy=missing_extra("nlopt"),
    ),
    "nlopt-direct": Method(
        "peers.nlopt_methods:direct",
        "DIRECT",
        takes="a finite box; no equalities",
        distribution="nlopt",
        remedy=missing_extra("nlopt"),
    ),
    "lincoa": Method(
        "peers.lincoa:solve",
        "quadratic models",
        takes="linear constraints",
        distribution="pdfo",
        remedy=_PDFO_REMEDY,
    ),
}
