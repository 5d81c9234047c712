"""What every source is read into."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .errors import InputError

Vertices = NDArray[np.int32]

MAX_SIZE = 2**30 - 1
"""The most nodes and edges, together, that the kernels' 32-bit indices allow."""


@dataclass(frozen=True)
class Graph:
    """An undirected multigraph on the vertices 0..n-1, with the names its source gave them."""

    keys: pa.Array
    """Each vertex's node key, ascending: the smallest vertex of a set has its smallest key."""

    source: Vertices
    target: Vertices

    edge_ids: pa.Array | None
    """Each edge's name in the `cuts` table. None if edge i is row i of the input."""

    edges_read: int
    """How many edges the source held, before any were merged."""

    edges_dropped: int = 0
    """How many more were dropped for a missing or unknown end."""


def check_size(nodes: int, edges: int, remedy: str = "Run on a part of it.") -> None:
    if nodes + edges > MAX_SIZE:
        raise InputError(
            f"The graph is too large: it has at least {nodes + edges:,} nodes and edges together, "
            f"and the limit is {MAX_SIZE:,}. {remedy}"
        )
