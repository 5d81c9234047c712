"""The contracted graph, whose cuts are those made of tree edges alone (Lemma 8.3)."""

import cython

from ..arrays import filled, ints
from ..edge_list import EdgeList
from ..forest import Forest

if not cython.compiled:
    from ..arrays import AHEAD, NONE, prefetch
    from ..union_find import find, join


def contract_back_edges(forest: Forest) -> EdgeList:
    """Leaves out loops and isolated vertices. Edges are named by their codes in `forest`."""
    sets = filled(forest.n, -1)
    name = filled(forest.n, NONE)
    source, target, codes = ints(forest.n), ints(forest.n), ints(forest.n)
    with cython.nogil:
        for e in range(forest.m):
            prefetch(sets, forest.origin[min(e + AHEAD, forest.m - 1)])
            join(sets, forest.origin[e], forest.landing[e])
        n = m = 0
        for v in range(forest.n):
            if forest.parent[v] == NONE:
                continue
            a, b = find(sets, v), find(sets, forest.parent[v])
            if a != b:
                if name[a] == NONE:
                    name[a], n = n, n + 1
                if name[b] == NONE:
                    name[b], n = n, n + 1
                source[m], target[m], codes[m] = name[a], name[b], v
                m += 1
    return EdgeList.of(n, source[:m], target[:m], codes[:m])
