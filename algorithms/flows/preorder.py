"""A spanning forest in preorder: subtrees are ranges, and neighbours in the order are close."""

from dataclasses import dataclass

import cython
import numpy as np
from numpy.typing import NDArray

from ..arrays import filled, ints, table

if not cython.compiled:
    from ..arrays import NONE, Count, Ints, ReadOnlyInts, Table


@dataclass(frozen=True)
class Preorder:
    """Each array has an entry per vertex."""

    position: NDArray[np.int32]

    stop: NDArray[np.int32]
    """One past the last position in the vertex's subtree."""

    parent_edge: NDArray[np.int32]
    """NONE at a root."""

    root: NDArray[np.int32]
    """The smallest vertex of the connected component."""


def preorder(source: ReadOnlyInts, target: ReadOnlyInts, n: Count) -> Preorder:
    start = filled(n + 1, 0)
    arcs = _adjacency(source, target, start)
    position, stop, parent_edge, root = filled(n, NONE), ints(n), ints(n), ints(n)
    path = table(n, 2)  # a vertex, and its next arc
    reached: Count = 0
    for first in range(n):
        if position[first] != NONE:
            continue
        position[first], parent_edge[first], root[first] = reached, NONE, first
        reached += 1
        path[0, 0], path[0, 1] = first, start[first]
        depth: Count = 0
        while depth >= 0:
            v, arc = path[depth, 0], path[depth, 1]
            while arc < start[v + 1] and position[arcs[arc, 0]] != NONE:
                arc += 1
            if arc == start[v + 1]:
                stop[v] = reached
                depth -= 1
                continue
            path[depth, 1], child = arc + 1, arcs[arc, 0]
            position[child], parent_edge[child], root[child] = reached, arcs[arc, 1], first
            reached += 1
            depth += 1
            path[depth, 0], path[depth, 1] = child, start[child]
    return Preorder(
        np.asarray(position), np.asarray(stop), np.asarray(parent_edge), np.asarray(root)
    )


@cython.cfunc
def _adjacency(source: ReadOnlyInts, target: ReadOnlyInts, start: Ints) -> Table:
    """Rows of a neighbour and the edge to it. Sets `start`, all zero, to each vertex's first."""
    for edge in range(len(source)):
        start[source[edge]] += 1
        start[target[edge]] += 1
    for v in range(1, len(start)):
        start[v] += start[v - 1]
    arcs = table(2 * len(source), 2)
    for edge in range(len(source)):
        a, b = source[edge], target[edge]
        start[a] -= 1
        arcs[start[a], 0], arcs[start[a], 1] = b, edge
        start[b] -= 1
        arcs[start[b], 0], arcs[start[b], 1] = a, edge
    return arcs
