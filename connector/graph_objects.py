"""Reads a NetworkX graph or a SciPy sparse matrix into a graph with node keys."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .adjacency import is_networkx, is_sparse, networkx_edges, sparse_edges
from .buffers import to_arrow, to_numpy
from .errors import InputError
from .graph import Graph, Vertices, check_size
from .parallel import resolve_parallel
from .read_options import ReadOptions


@dataclass(frozen=True)
class ObjectGraph(Graph):
    """A graph whose nodes no Arrow column can hold. Its keys are text that stands for them."""

    objects: NDArray[np.object_] = field(kw_only=True)
    """Each vertex's node."""

    def key(self, node: Any) -> str:
        try:
            return self._keys_by_node[node]
        except (KeyError, TypeError):
            raise InputError(f"The node {node!r} is not in the graph.") from None

    def key_or_keys(self, nodes: Any) -> str | list[str]:
        if isinstance(nodes, set | dict):
            raise InputError("Give the nodes as a list, in the order of the answers.")
        # A tuple could be a node. A list, an array or a Series cannot, as it has no hash.
        if isinstance(nodes, Iterable) and not isinstance(nodes, Hashable):
            return [self.key(node) for node in nodes]
        return self.key(nodes)

    @cached_property
    def _keys_by_node(self) -> dict[Hashable, str]:
        return dict(zip(self.objects, self.keys.to_pylist(), strict=True))


def is_graph_object(source: object) -> bool:
    return is_networkx(source) or is_sparse(source)


def read_graph_object(source: Any, nodes: object, options: ReadOptions) -> Graph:
    """Of the options, only `parallel` applies; any other, or a node table, is an InputError."""
    defaults = asdict(ReadOptions(parallel=options.parallel))
    given = [name for name, value in asdict(options).items() if value != defaults[name]]
    if given or nodes is not None:
        raise InputError(
            f"`{given[0] if given else 'nodes'}` is for tables, and this is a "
            f"{type(source).__name__}, which has its own nodes and edges. Leave it out."
        )
    graph = _from_matrix(source) if is_sparse(source) else _from_networkx(*networkx_edges(source))
    return resolve_parallel(graph, options.parallel)


def _from_matrix(matrix: Any) -> Graph:
    check_size(matrix.shape[0], 0)
    source, target = sparse_edges(matrix)
    keys = to_arrow(np.arange(matrix.shape[0], dtype=np.int64))
    return Graph(keys, source, target, None, len(source))


def _from_networkx(nodes: list[Hashable], source: Vertices, target: Vertices) -> Graph:
    own_keys = _own_keys(nodes)
    keys = pa.array(_descriptions(nodes)) if own_keys is None else own_keys
    order = to_numpy(pc.sort_indices(keys))
    vertex = np.empty(len(nodes), np.int32)
    vertex[order] = np.arange(len(nodes))
    parts = keys.take(to_arrow(order)), vertex[source], vertex[target], None, len(source)
    if own_keys is None:
        return ObjectGraph(*parts, objects=np.fromiter(nodes, np.object_)[order])
    return Graph(*parts)


def _own_keys(nodes: list[Any]) -> pa.Array | None:
    """The nodes as a key column, if they would come back from it as they are."""
    kinds = set(map(type, nodes))
    with suppress(OverflowError, UnicodeError):
        if all(kind is int or issubclass(kind, np.integer) for kind in kinds):
            return to_arrow(np.fromiter(map(int, nodes), np.int64))
        # An empty key reads as a missing one in a table.
        if (kinds <= {str, np.str_} or kinds == {bytes}) and all(nodes):
            return pa.array(nodes, pa.binary() if bytes in kinds else pa.string())
    return None


def _descriptions(nodes: list[Hashable]) -> list[str]:
    """A distinct text for each node: its repr, with its position if that is not enough."""
    texts = [repr(node).encode(errors="backslashreplace").decode() for node in nodes]
    if all(texts) and len(set(texts)) == len(texts):
        return texts
    return [f"{text} #{position}" for position, text in enumerate(texts)]
