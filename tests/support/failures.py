"""Small multigraphs, sets of failed edges, and a plain search to hold the oracle against."""

from itertools import combinations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def small_multigraph(rng):
    """Returns (source, target, n), with loops, parallel edges and sometimes several components.

    Most start with a deep tree, which the search then follows, so that failures nest.
    """
    n = int(rng.integers(1, 10))
    if rng.random() < 0.2:
        return *rng.integers(n, size=(2, rng.integers(14)), dtype=np.int32), n
    branching = rng.choice([0.0, 0.2, 0.5])
    paths = [[0]]
    for v in range(1, n):
        parent = rng.choice(paths[-1]) if rng.random() < branching else v - 1
        paths.append([*paths[parent], v])
    back_edges = [(x, rng.choice(paths[x])) for x in rng.integers(n, size=rng.integers(9))]
    return on_tree([path[-2] for path in paths[1:]], back_edges)


def on_tree(parents, back_edges):
    """Returns (source, target, n) for a graph whose search follows the given tree from vertex 0.

    `parents` starts with that of vertex 1. The back-edges come first, and then the tree edges.
    """
    tree = list(enumerate(parents, 1))
    # The search takes a vertex's last edge first.
    source, target = np.array([*back_edges, *tree[::-1]], np.int32).reshape(-1, 2).T.copy()
    return source, target, len(parents) + 1


def every_failure(m):
    """Every set of up to four of m edges, a row each, padded with -1."""
    sets = (edges for size in range(5) for edges in combinations(range(m), size))
    return np.array([edges + (-1,) * (4 - len(edges)) for edges in sets], np.int32)


def labels_after(source, target, n, failed):
    """Shape (len(failed), n): component labels, from a copy of the graph for each row."""
    alive = np.ones((len(failed), len(source) + 1), bool)
    np.put_along_axis(alive, failed, False, axis=1)
    copy, edge = np.nonzero(alive[:, :-1])
    ends = (copy * n + source[edge], copy * n + target[edge])
    size = len(failed) * n
    matrix = coo_array((np.ones(len(edge), bool), ends), shape=(size, size))
    return connected_components(matrix, directed=False)[1].reshape(len(failed), n)
