"""Reads a graph from an edge table and an optional node table."""

import logging
import os

import pyarrow.parquet as pq

from ..graph import Graph
from ..keys import encode_keys
from ..parallel import resolve_parallel
from ..read_options import ReadOptions
from .frames import columns_of, open_frame
from .layouts import edge_columns, node_column
from .part import Part

log = logging.getLogger(__name__)

_DETECT = ReadOptions()


def read_graph(edges: object, nodes: object = None, options: ReadOptions = _DETECT) -> Graph:
    """Reads `edges` and `nodes`, each a path or a table in memory."""
    part = _open(edges)
    layout = edge_columns(part.columns, options)
    ends = [layout.source.name, layout.target.name]
    log.info("Reading edges from %s: columns %r and %r.", part.name, *ends)
    columns = part.read(ends)
    keys = None
    if nodes is not None:
        part = _open(nodes)
        name = node_column(part.columns, options, layout).name
        keys = part.read([name])[name]
    source, target = (columns[end] for end in ends)
    graph = encode_keys(source, target, keys, drop_bad_edges=options.drop_bad_edges)
    return resolve_parallel(graph, options.parallel)


def _open(source: object) -> Part:
    if not isinstance(source, str | os.PathLike):
        return open_frame(source)
    file = pq.ParquetFile(source)
    return Part(str(source), file.schema_arrow.names, lambda names: columns_of(file.read(names)))
