"""Reads the selected edges as bounded Arrow batches."""

import logging
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa

from .checksum import Checksum
from .database import Transaction
from .faults import GraphChanged
from .names import RUN_LABEL
from .nodes import Nodes
from .patterns import Patterns
from .scan import Batch, batch_rows, converted, dense_ids, scan, scan_relationships

log = logging.getLogger(__name__)

EDGES = pa.schema({"source": pa.int32(), "target": pa.int32(), "edge": pa.large_string()})
"""The two vertices of an edge, and its name: a relationship's element id."""


def edge_batches(
    tx: Transaction, patterns: Patterns, nodes: Nodes, allow_changes: bool
) -> Iterator[pa.RecordBatch]:
    """Yields each edge, and only once unless `Selection.may_repeat_edges`.

    Raises GraphChanged at the end if the graph is no longer that.
    """
    match, batches = _choose_scan(tx, patterns, nodes)
    checksum = Checksum()

    def convert(columns: Batch) -> pa.RecordBatch:
        *ends, names = columns
        first, second = np.array(ends, np.int64)
        checksum.add(first, second)
        source, target = nodes.vertices(first), nodes.vertices(second)
        known = (source >= 0) & (target >= 0)
        batch = pa.record_batch([source, target, names], schema=EDGES)
        return batch if known.all() else batch.filter(known)

    yield from converted(batches, convert)

    node_checksum = Checksum()
    node_checksum.add(nodes.ids, nodes.ids)
    if node_checksum.matches(tx, patterns.nodes, "n", "n") and (
        match is None or checksum.matches(tx, match, "n", "m")
    ):
        return
    if not allow_changes:
        raise GraphChanged(
            "The graph changed while it was read. Run the job at a quieter time, or accept a mix "
            "of old and new with --allow-changes."
        )
    log.warning("The graph changed while it was read, so the result may mix old and new.")


def _choose_scan(
    tx: Transaction, patterns: Patterns, nodes: Nodes
) -> tuple[str | None, Iterable[Batch]]:
    """Clauses that find the edges, and their rows in batches of two ids and a name."""
    columns = ["id(n)", "id(m)", patterns.edge_name]
    if patterns.edges is None:
        return None, []
    if patterns.types is None:
        rows = tx.rows(f"{patterns.edges} RETURN {', '.join(columns)}")
        chunks = iter(lambda: list(islice(rows, batch_rows(tx))), [])
        return patterns.edges, (list(zip(*chunk, strict=True)) for chunk in chunks)
    if _is_whole_database(tx, nodes) and (ids := dense_ids(tx, patterns.types)) is not None:
        unfiltered = f"MATCH (n)-[r:{patterns.types}]->(m)"
        return unfiltered, scan_relationships(tx, ids, patterns.types, columns)
    return patterns.edges, scan(tx, np.sort(nodes.ids), patterns.edges, columns)


def _is_whole_database(tx: Transaction, nodes: Nodes) -> bool:
    everything, records = (
        tx.row(f"MATCH ({label}) RETURN count(*)")[0] for label in ("", f":{RUN_LABEL}")
    )
    return bool(everything == len(nodes.ids) + records)
