"""Reads the selected edges as bounded Arrow batches."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from .checksum import Checksum
from .database import Transaction
from .faults import GraphChanged
from .nodes import Nodes
from .patterns import Patterns
from .scan import batch_rows, scan

log = logging.getLogger(__name__)

EDGES = pa.schema({"source": pa.int32(), "target": pa.int32(), "edge": pa.large_string()})
"""The two vertices of an edge, and its name: a relationship's element id."""

_NAME = "CASE WHEN r IS :: NODE | RELATIONSHIP THEN elementId(r) ELSE toString(r) END"
# An undirected pattern finds an edge from both ends. It must read the same from either.
_IS_REVERSED = "CASE WHEN r IS :: RELATIONSHIP THEN startNode(r) = m ELSE id(n) > id(m) END"


def edge_batches(
    tx: Transaction, patterns: Patterns, nodes: Nodes, allow_changes: bool
) -> Iterator[pa.RecordBatch]:
    """Yields each edge, and only once unless `Selection.may_repeat_edges`.

    Raises GraphChanged at the end if the graph is no longer that.
    """
    checksum = Checksum()
    for first, second, names in _raw_batches(tx, patterns, nodes, checksum):
        source, target = (nodes.vertices(np.asarray(ids, np.int64)) for ids in (first, second))
        known = (source >= 0) & (target >= 0)
        batch = pa.record_batch([source, target, names], schema=EDGES)
        yield batch if known.all() else batch.filter(known)
    if _is_current(tx, patterns, nodes, checksum):
        return
    if not allow_changes:
        raise GraphChanged(
            "The graph changed while it was read. Run the job at a quieter time, or accept a mix "
            "of old and new with --allow-changes."
        )
    log.warning("The graph changed while it was read, so the result may mix old and new.")


def _raw_batches(
    tx: Transaction, patterns: Patterns, nodes: Nodes, checksum: Checksum
) -> Iterator[list[Any]]:
    """Columns of internal ids and names. Adds each row to `checksum`."""
    if patterns.edges is None:
        return
    if patterns.edges_from_query:
        rows = tx.rows(f"{patterns.edges} RETURN id(n), id(m), {_NAME}, {_IS_REVERSED}")
        while chunk := list(islice(rows, batch_rows(tx))):
            *ends, names, reverse = zip(*chunk, strict=True)
            first, second = np.array(ends, np.int64)
            checksum.add(first, second)
            yield [np.where(reverse, second, first), np.where(reverse, first, second), names]
        return
    columns = ["id(n)", "id(m)", "elementId(r)"]
    for batch in scan(tx, np.sort(nodes.ids), patterns.edges, columns):
        first, second = np.array(batch[:2], np.int64)
        checksum.add(first, second)
        yield [first, second, batch[2]]


def _is_current(tx: Transaction, patterns: Patterns, nodes: Nodes, edges: Checksum) -> bool:
    read = Checksum()
    read.add(nodes.ids, nodes.ids)
    return read.matches(tx, patterns.nodes, "n", "n") and (
        patterns.edges is None or edges.matches(tx, patterns.edges, "n", "m")
    )
