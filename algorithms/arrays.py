"""The kernels' vocabulary: 32-bit vertices, edges and arrays of them.

`arrays.pxd` gives these names their C meaning. The Python definitions serve type checkers.
"""

import cython
import numpy as np
from numpy.typing import NDArray

if not cython.compiled:
    Vertex = int
    Edge = int
    Count = int
    Ints = NDArray[np.int32]
    ReadOnlyInts = NDArray[np.int32]

    NONE = -1  # no vertex or edge; below every real one
    FAR = 2**31 - 1  # no vertex or edge; above every real one

    def prefetch(array: Ints, index: int) -> None:
        """Hints that `array[index]` is about to be used. Any index is safe."""


def ints(length: Count) -> Ints:
    """An array whose entries are not yet set."""
    return np.empty(length, np.int32)


def filled(length: Count, value: cython.int) -> Ints:
    return np.full(length, value, np.int32)


def identity(length: Count) -> Ints:
    return np.arange(length, dtype=np.int32)
