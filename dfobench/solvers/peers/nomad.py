"""NOMAD 4, through PyNomadBBO. Options are NOMAD's parameters, in any letter case."""

import re
import signal
import subprocess
import sys
import threading
from functools import cache
from typing import Any

import numpy as np

from dfobench.core.blackbox import Blackbox
from dfobench.core.errors import InputError, unknown
from dfobench.core.problem import Array
from dfobench.core.record import Status
from dfobench.solvers.interface import Outcome

# NOMAD's start-up time grows with its seed, and a large one crashes it.
LARGEST_SEED = 100_000
_OURS = ("BB_OUTPUT_TYPE", "BB_EXE", "DIMENSION", "X0", "LOWER_BOUND", "UPPER_BOUND")
_TRIAL = "import PyNomad, sys; PyNomad.optimize(lambda _: 0, [0, 0], [], [], ['BB_OUTPUT_TYPE OBJ', *sys.argv[1:]])"
_ENDINGS = {
    1: (Status.CONVERGED, "the mesh converged"),
    0: (Status.STOPPED, "it reached its own limit"),
    -1: (Status.STOPPED, "the mesh converged with no feasible point"),
    -2: (Status.STOPPED, "it reached its own limit with no feasible point"),
    -3: (Status.STOPPED, "the evaluation of the start failed"),
    -4: (Status.STOPPED, "it reached its time limit"),
}


def solve(box: Blackbox, **options: Any) -> Outcome:
    import PyNomad

    raised: list[BaseException] = []

    def evaluate(point: Any) -> int:
        """NOMAD swallows exceptions, so one is kept and raised afterwards."""
        try:
            if not raised:
                f, g, h = box([point.get_coord(i) for i in range(box.n)])
                if f < np.inf:
                    point.setBBO(_words([f, *g, *h]).encode())
                    return 1
        except BaseException as error:
            raised.append(error)
        return 0

    kinds = ["OBJ", *np.where(box.unrelaxable, "EB", "PB"), *["EQPB"] * box.me]
    parameters = {
        "BB_OUTPUT_TYPE": " ".join(kinds),
        "MAX_BB_EVAL": min(box.budget, 2**31 - 2),
        "DISPLAY_DEGREE": 0,
        "SEED": box.rng.integers(1, LARGEST_SEED),
    }
    # Bounds given as arguments crash it if some are infinite; as parameters, a dash marks those.
    for name, bounds in (("LOWER_BOUND", box.lower), ("UPPER_BOUND", box.upper)):
        if np.isfinite(bounds).any():
            parameters[name] = f"( {_words(bounds)} )"
    for name, value in options.items():
        parameters[name.upper()] = _setting(value)
    _stop_when(raised)
    PyNomad.setSeed(0)  # or the seed of the last call leaks into this one
    interrupt = signal.getsignal(signal.SIGINT)
    try:
        result = PyNomad.optimize(
            evaluate, box.x0.tolist(), [], [], [f"{k} {v}" for k, v in parameters.items()]
        )
    finally:
        if interrupt is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, interrupt)  # NOMAD takes it over and keeps it
    if raised:
        raise raised[0]
    if not box.evaluations:
        raise RuntimeError("NOMAD refused its parameters; the run's log has its reason")
    if "Ctrl-C" in result["stop_reason"]:
        raise KeyboardInterrupt
    status, message = _ENDINGS.get(result["run_flag"], (Status.STOPPED, result["stop_reason"]))
    x = result.get("x_single_best") or None
    return Outcome(x, Status.BUDGET, "") if box.evaluations >= box.budget else Outcome(x, status, message)


_callbacks: list[Any] = []


def _stop_when(raised: list[BaseException]) -> None:
    import PyNomad

    _callbacks[:] = [lambda *_: bool(raised)]  # it stays installed, and NOMAD holds no reference to it
    PyNomad.setCustomMegaIterEndCallback(_callbacks[0])


def _setting(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _words(numbers: Array | list[float]) -> str:
    return " ".join(repr(float(number)) if np.isfinite(number) else "-" for number in numbers)


@cache
def _parameter_names() -> list[str]:
    """NOMAD ignores a parameter that it does not know. Its help, which it prints from C++, lists them."""
    command = [sys.executable, "-c", "import PyNomad; PyNomad.help('all')"]
    manual = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False).stdout
    return [name.lower() for name in re.findall(r"(?m)^([A-Z][A-Z0-9_]+) \{", manual) if name not in _OURS]


def _check_options(given: dict[str, Any]) -> dict[str, Any]:
    given = {name.lower(): value for name, value in given.items()}
    for name in given:
        if name not in _parameter_names():
            raise unknown("option", name, _parameter_names())
    if given.get("seed", 0) not in range(LARGEST_SEED + 1):
        raise InputError(f"seed must be a whole number from 0 to {LARGEST_SEED}")
    # A value that it cannot read crashes it. Vectors are left out, since they fit only one size of problem.
    if lines := [f"{name} {_setting(value)}" for name, value in given.items() if "(" not in str(value)]:
        trial = subprocess.run(
            [sys.executable, "-c", _TRIAL, *lines], capture_output=True, text=True, check=False
        )
        if "Unrecognized parameter" in trial.stdout + trial.stderr:
            raise InputError(f"NOMAD cannot read the value of one of: {'; '.join(lines)}")
    return given


vars(solve)["check_options"] = _check_options
