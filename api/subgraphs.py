"""Groups that stay k-edge-connected using only their own edges."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fivecc.algorithms.subgraphs import subgraph_labels
from fivecc.components import edge_components
from fivecc.validation import checked_edges, checked_k


def k_edge_subgraphs(
    source: ArrayLike, target: ArrayLike, n: int | None = None, k: int = 5
) -> NDArray[np.int32]:
    """Labels the maximal k-edge-connected subgraphs of a multigraph on the vertices 0..n-1.

    Within such a subgraph, k edge-disjoint paths join any two vertices without leaving it. The
    arguments and errors are those of `edge_components`, whose paths may leave the component.

    Each round costs one call of `edge_components` on what is still undecided. The worst case is n
    rounds, which for k up to 5 is O(n (n + m)) time. Memory is linear.

    Returns:
        An array of length n: the smallest vertex of each vertex's subgraph.

    Example:
        Three paths join 0 and 1, but two of them pass through other vertices:

        >>> source, target = [0, 0, 2, 0, 3], [1, 2, 1, 3, 1]
        >>> edge_components(source, target, k=3)[-1].tolist()
        [0, 0, 2, 3]
        >>> k_edge_subgraphs(source, target, k=3).tolist()
        [0, 1, 2, 3]
    """
    k = checked_k(k)
    edges = checked_edges(source, target, n)
    return subgraph_labels(*edges, k, lambda s, t, count: edge_components(s, t, count, k)[-1])
