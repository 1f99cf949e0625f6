"""box.batch against single calls of the same points, on short and long formulas and on Python."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from common import finish, report

from dfobench.core.blackbox import Blackbox
from dfobench.core.problem import Array, LoadedProblem
from dfobench.features.registry import altered, canonical
from dfobench.sources.catalog import catalog_recipe
from dfobench.sources.problem_file import formula_problem

EVALUATIONS = 600
REPEATS = 9


def formula(minimize: str) -> LoadedProblem:
    return formula_problem("p", {"x0": [1, 2], "minimize": minimize}, "benchmark")


def ratio(problem: LoadedProblem, size: int, features: str) -> float:
    """The processor's time for batches of this size / for single calls, each in a new box."""
    shape = (max(1, EVALUATIONS // size), size, problem.n)
    batches = problem.x0 + np.random.default_rng(0).random(shape)
    points = batches.reshape(-1, problem.n)

    def timed(method: Callable[[Blackbox], Callable[[Array], object]], arguments: Array) -> float:
        call = method(altered(Blackbox(problem, len(points)), features, problem.name, 0))
        started = time.process_time()
        for argument in arguments:
            call(argument)
        return time.process_time() - started

    pairs = [(timed(lambda box: box.batch, batches), timed(lambda box: box, points)) for _ in range(REPEATS)]
    return float(np.median([together / singly for together, singly in pairs]))


def main() -> None:
    hs100 = catalog_recipe("hs100")()
    cases = {
        "2 terms": (formula("x1**2 + x2"), ""),
        "hs100": (hs100, ""),
        "600 products": (formula("+".join(f"{k}*x1*x2" for k in range(600))), ""),
        "100 powers of sines": (formula("sum(sin(k*x1 + x2)**2 for k in range(100))"), ""),
        "100 erfs": (formula("sum(erf(k*x1) for k in range(100))"), ""),
        "1 point in 10 fails": (formula("sum(k*x1 for k in range(30)) + sqrt(x2 - 2.1)"), ""),
        "not a formula": (replace(hs100, batch=None), ""),
        "hs100 with noise": (hs100, canonical(["noise"])),
    }
    ratios = []
    for name, (problem, features) in cases.items():
        # Around the size at which the box turns to NumPy, either way is at its worst.
        turn = min(problem.least_batch, EVALUATIONS)
        by_size = {
            size: ratio(problem, size, features) for size in sorted({1, 2, 5, 20, turn - 1, turn, 600})
        }
        print(f"{name}:", ", ".join(f"{value:.2f} at {size}" for size, value in by_size.items()))
        ratios += by_size.items()
    # On a long formula the two ways do the same work below that size, so the target allows for the clock's noise.
    report(
        "batch / single calls, from 5 points", max(value for size, value in ratios if size >= 5), at_most=1.05
    )
    finish()


if __name__ == "__main__":
    main()
