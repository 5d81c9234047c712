"""The components of one level alone, for any k."""

import numpy as np
from numpy.typing import NDArray

from .any_k import LINEAR_LEVELS
from .flows.levels import descend
from .flows.preorder import preorder
from .pipeline import decompose_arrays

Array = NDArray[np.int32]


def component_labels(source: Array, target: Array, n: int, k: int) -> Array:
    """The smallest vertex of each vertex's k-component. No level between 5 and k is computed."""
    if k > max(len(source), LINEAR_LEVELS):
        return np.arange(n, dtype=np.int32)
    labels: Array
    labels = decompose_arrays(source, target, n, min(k, LINEAR_LEVELS), witnesses=False).labels[-1]
    if k <= LINEAR_LEVELS:
        return labels
    position = preorder(source, target, n).position
    return next(descend(source, target, position, range(k, k + 1), lambda level: labels))[1]
