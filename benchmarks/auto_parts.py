"""What each part of auto adds: the table of docs/auto.md. Usage: auto_parts.py [TEXT]

Each part is removed in turn, on the problems that it is meant for. TEXT picks parts by name. It takes ten minutes.
"""

import sys
import tempfile
import warnings
from functools import cache
from typing import Any
from unittest.mock import patch

import numpy as np
from auto import COARSE, COCO, show, solved

import dfobench

CASES: dict[str, dict[str, Any]] = {
    "hs, 30 n": {"suite": "hs", "budget": "30n"},
    "globallib, 100 n": {"suite": "globallib", "budget": "100n"},
    "COCO's ellipsoids, 100 n": {"problem": "bbob-constrained[function=7-24]", "budget": "100n", **COCO},
    "COCO's Rastrigin, 500 n": {"problem": "bbob-constrained[function=43-54]", "budget": "500n", **COCO},
    "more-wild-nonsmooth, 100 n": {"suite": "more-wild-nonsmooth", "max_n": 8, "budget": "100n"},
    "mixed-integer, 100 n, 5 seeds": {"suite": "mixed-integer", "budget": "100n", "seeds": 5},
}
for feature in ("scaled", "noise[level=0.01]", "yes-no", "failures"):
    CASES[f"{feature}"] = {"suite": "hs", "max_n": 3, "feature": feature, "budget": "50n", **COARSE}
HS, GLOBALLIB, ELLIPSOIDS, RASTRIGIN, NONSMOOTH, INTEGER, SCALED, NOISE, YES_NO, FAILURES = CASES


def no_start(minima: object) -> None:
    return None


def no_probe(noise: Any, sample: object) -> None:
    noise.is_probed = True


# For each part: what stands in its place, under dfobench.solvers.auto, and the cases that it is tried on.
PARTS: dict[str, tuple[str, Any, list[str]]] = {
    "cubic terms": ("local_view.CUBIC_DISTANCE", 1e9, [HS]),
    "judging by the Lagrangian": ("forecast.NEAR_MISS", 0.0, [HS, ELLIPSOIDS]),
    "units from the curvature": ("curvature.LEARNING_RATE", 0.0, [HS, SCALED]),
    "ending searches early": ("model_search.ModelSearch._early_ending", lambda *_: None, [GLOBALLIB]),
    "far starts": ("multistart.far_start", no_start, [GLOBALLIB]),
    "the trend": ("multistart.Trend", lambda: no_start, [GLOBALLIB, RASTRIGIN]),
    "hops": ("multistart.hop_start", no_start, [GLOBALLIB, RASTRIGIN]),
    "quasi-Newton search": ("multistart.Multistart._has_gradients", lambda _: False, [NONSMOOTH]),
    "the test for noise": ("noise.Noise.probe", no_probe, [NOISE]),
    "walls": ("local_view.wall_surfaces", lambda steps, *_: np.empty((0, 2 + steps.shape[1])), [YES_NO]),
    "retrying failures": ("history.MOST_RETRIES", 0, [FAILURES]),
    "room for integer steps": ("model_search.INTEGER_TRIES", 0, [INTEGER]),
    "integer neighbours": ("multistart.neighbour_start", no_start, [INTEGER]),
}


def measure(case: str) -> tuple[int, str]:
    """The runs that pass, and the geometric mean of their cost, which is twice the budget for the others."""
    settings = CASES[case]
    with tempfile.TemporaryDirectory() as folder:
        runs = dfobench.run(solver="auto", stop_at=settings.get("tau", 1e-4), jobs=0, out=folder, **settings)
    costs = np.where(runs.status == "target", runs.solved_at, 2 * runs.budget)
    return solved(runs), f"{np.exp(np.log(costs).mean()):.1f}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the caveats of a lone solver
    whole = cache(measure)
    rows = []
    for part, (target, stand_in, cases) in PARTS.items():
        for case in cases if "".join(sys.argv[1:]) in part else []:
            count, cost = whole(case)
            with patch(f"dfobench.solvers.auto.{target}", stand_in):
                count_without, cost_without = measure(case)
            rows.append([part, case, count, count_without, cost, cost_without])
            print(*rows[-1], file=sys.stderr, flush=True)
    show(["part", "on", "solved", "without it", "cost", "without it"], rows)
