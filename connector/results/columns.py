"""Arrow columns of the result tables."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fivecc.connector.buffers import to_arrow
from fivecc.connector.graph import Graph

# A chunk of `string` type holds at most 2 GiB, which this many keys of up to 8 KiB stay within.
_CHUNK_ROWS = 1 << 18


def take(values: pa.Array, positions: NDArray[np.int32]) -> pa.ChunkedArray:
    if len(positions) <= _CHUNK_ROWS:
        return pa.chunked_array([values.take(to_arrow(positions))])
    chunks = np.array_split(positions, -(-len(positions) // _CHUNK_ROWS))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return pa.chunked_array(list(pool.map(values.take, map(to_arrow, chunks))))


def edge_names(graph: Graph, positions: NDArray[np.int32]) -> pa.Array | pa.ChunkedArray:
    """What the `edge` column calls the edges at these positions of the graph's arrays."""
    if graph.edge_ids is None:
        return to_arrow(positions.astype(np.int64))
    return take(graph.edge_ids, positions)
