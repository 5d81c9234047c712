"""What every source is read into."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


@dataclass(frozen=True)
class Graph:
    """An undirected multigraph on the vertices 0..n-1, with the names its source gave them."""

    keys: pa.Array
    """Each vertex's node key, ascending: the smallest vertex of a set has its smallest key."""

    source: NDArray[np.int32]
    target: NDArray[np.int32]

    edge_ids: pa.Array | None
    """Each edge's name in the `cuts` table. None if edge i is row i of the input."""

    edges_read: int
    """How many edges the source held, before any were merged."""
