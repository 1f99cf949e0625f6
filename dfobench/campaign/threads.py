"""One BLAS thread for every run. Threads split a sum in their own way, and so would change a run's path."""

import sys
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any

ONE_THREAD_ENVIRONMENT = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "BLIS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "RAYON_NUM_THREADS",
    ),
    "1",
)


def one_thread_here() -> AbstractContextManager[object]:
    """For a run in this process, whose libraries have already read the environment."""
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(module_count: int) -> Any:
    """The search for them takes milliseconds, so it is repeated only after an import."""
    from threadpoolctl import ThreadpoolController  # workers do without it

    return ThreadpoolController()
