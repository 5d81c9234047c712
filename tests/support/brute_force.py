"""Slow, plain answers to compare the pipeline with."""

from collections import defaultdict
from itertools import combinations

import igraph
import numpy as np

from support.multigraphs import cycle_vectors


def small_cuts(n, edges):
    """The 3-cuts and the 4-cuts of a 3-edge-connected graph, as sets of sorted edge tuples."""
    vectors = cycle_vectors(n, edges)
    pairs = defaultdict(list)
    for i, j in combinations(range(len(edges)), 2):
        pairs[vectors[i] ^ vectors[j]].append((i, j))
    three = {tuple(sorted((i, *p))) for i, v in enumerate(vectors) for p in pairs.get(v, ())}
    four = {
        tuple(sorted(p + q))
        for group in pairs.values()
        if len(group) > 1
        for p, q in combinations(group, 2)
    }
    return three, four


def implied_cuts(collection):
    """All that a collection of 4-cuts implies through chains of shared pairs (Definition 1.2)."""
    family = {}
    for a, b, c, d in map(sorted, collection):
        for p, q in [((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c))]:
            merged = family.get(p, {p}) | family.get(q, {q})
            family.update(dict.fromkeys(merged, merged))
    distinct = {id(pairs): pairs for pairs in family.values()}
    return {tuple(sorted(p + q)) for pairs in distinct.values() for p, q in combinations(pairs, 2)}


def gomory_hu_labels(n, edges, k=5):
    """Shape (k, n): the smallest vertex of each vertex's component, from igraph's flows."""
    tree = igraph.Graph(n, [(a, b) for a, b in edges if a != b]).gomory_hu_tree()
    labels = np.empty((k, n), np.int32)
    for j in range(1, k + 1):
        strong = [edge.tuple for edge in tree.es if edge["flow"] >= j]
        for members in igraph.Graph(n, strong).connected_components():
            labels[j - 1, members] = min(members)
    return labels
