"""Looking at what a reader returned."""

from fivecc.connector.files import read_graph
from fivecc.connector.read_options import ReadOptions


def read(edges, nodes=None, **options):
    return read_graph(edges, nodes, ReadOptions(**options))


def pairs(graph):
    """The edges by key, in order."""
    keys = graph.keys.to_pylist()
    return [(keys[a], keys[b]) for a, b in zip(graph.source, graph.target, strict=True)]


def edge_names(graph):
    return list(range(len(graph.source))) if graph.edge_ids is None else graph.edge_ids.to_pylist()
