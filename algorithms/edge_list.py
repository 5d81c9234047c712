"""A graph made from another by contraction."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class EdgeList:
    count: int
    """The number of vertices."""

    source: NDArray[np.int32]
    target: NDArray[np.int32]

    edges: NDArray[np.int32]
    """Each edge's name in the other graph, ascending."""

    @staticmethod
    def of(count: int, source: ArrayLike, target: ArrayLike, edges: ArrayLike) -> "EdgeList":
        return EdgeList(count, np.asarray(source), np.asarray(target), np.asarray(edges))
