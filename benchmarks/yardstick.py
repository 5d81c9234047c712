"""The unit of time: one pass of compiled code over the same graph."""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


def yardstick(source: NDArray[np.int32], target: NDArray[np.int32], n: int) -> None:
    """SciPy's connected components, with the building of its matrix."""
    matrix = csr_array((np.ones(len(source)), (source, target)), shape=(n, n))
    connected_components(matrix, directed=False)


def best_times(*calls: Callable[[], object], rounds: int) -> list[float]:
    """Each call's shortest wall time. The calls take turns, so they meet the same noise."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
    return best
