"""Reads a graph from a database."""

import logging
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from ..buffers import contiguous, to_numpy
from ..graph import Graph, check_size
from ..parallel import resolve_parallel, without_repeated_rows
from ..read_options import Parallel
from .database import Database, Transaction
from .edges import EDGES, edge_batches
from .nodes import Nodes, read_nodes
from .options import Selection
from .patterns import node_pattern, resolve

log = logging.getLogger(__name__)

T = TypeVar("T")


def fold_edges(
    database: Database, selection: Selection, fold: Callable[[Nodes, Iterator[pa.RecordBatch]], T]
) -> T:
    """Returns `fold(nodes, batches)`, where the batches have the schema `edges.EDGES`.

    `fold` must take every batch, and keep no state outside itself: after a fault, or a change to
    the graph, it is called again from the start.
    """

    def attempt(tx: Transaction) -> T:
        patterns = resolve(tx, selection)
        nodes = read_nodes(tx, patterns.nodes, selection.keys, from_query=patterns.nodes_from_query)
        return fold(nodes, edge_batches(tx, patterns, nodes, selection.allow_changes))

    log.info("Reading the graph from %s.", database.credentials.uri)
    return database.read(attempt)


def read_graph(
    database: Database, selection: Selection, parallel: Parallel = "keep"
) -> tuple[Graph, Nodes]:
    """The selected graph, and where each of its vertices is in the database."""
    return fold_edges(
        database,
        selection,
        lambda nodes, edges: (assemble(nodes, edges, selection, parallel), nodes),
    )


def read_keyed_nodes(database: Database, selection: Selection) -> Nodes:
    """The nodes that can take the result of a graph that was read elsewhere."""
    labels, keys = selection.node_labels, selection.keys
    return database.read(lambda tx: read_nodes(tx, node_pattern(tx, labels), keys))


def assemble(
    nodes: Nodes, batches: Iterable[pa.RecordBatch], selection: Selection, parallel: Parallel
) -> Graph:
    received, count = [], 0
    for batch in batches:
        received.append(batch)
        count += len(batch)
        check_size(len(nodes.keys), count)
    # Which of several equally good witnesses is chosen depends on the order of the edges, so that
    # order must not be the server's.
    edges = pa.Table.from_batches(received, EDGES).combine_chunks()
    edges = edges.take(pc.sort_indices(edges, [(name, "ascending") for name in EDGES.names]))
    if selection.may_repeat_edges:
        edges = without_repeated_rows(edges)
    source, target = to_numpy(edges["source"]), to_numpy(edges["target"])
    graph = Graph(nodes.keys, source, target, contiguous(edges["edge"]), len(edges))
    return resolve_parallel(graph, parallel)
