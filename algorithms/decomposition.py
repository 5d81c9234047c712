"""What the pipeline returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Witnesses:
    """The witnesses of one cut size j, a row each, in ascending order of `component`."""

    component: NDArray[np.int32]
    """The smallest vertex of the (j+1)-component that is cut off."""

    cut_off: NDArray[np.int32]
    """How many nodes are on that side."""

    edges: NDArray[np.int32]
    """Shape (witnesses, j): positions in the edge arrays, ascending in each row."""

    inside: NDArray[np.int32]
    """Shape (witnesses, j): each edge's end on the side that is cut off."""

    outside: NDArray[np.int32]
    """Shape (witnesses, j): each edge's other end."""


@dataclass(frozen=True)
class Decomposition:
    labels: NDArray[np.int32]
    """Shape (k, n): `labels[j - 1, v]` is the smallest vertex of v's j-component."""

    witnesses: dict[int, Witnesses]
    """By cut size, from 1 to k - 1. Empty unless witnesses were asked for."""
