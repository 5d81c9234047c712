"""Which nodes the largest cuts cut off, as far as a result's tables prove it.

A result lists neither the sides of its cuts nor the graph's edges. But no cut of j edges splits a
(j + 1)-component, and the cuts table holds many edges, each of which has both ends on one side of
every cut that it is not in. Whatever these join to a cut's inside ends is cut off.

What none of the cuts can split is first contracted into regions, in one pass over the tables. Each
cut then costs a search of a graph whose size does not grow with the result.
"""

import numpy as np
from numpy.typing import NDArray

from fivecc.components import edge_components
from fivecc.jobs.report.cuts import Cut, StoredCuts

Array = NDArray[np.integer]


class KnownSides:
    def __init__(self, stored: StoredCuts, labels: NDArray[np.int32]) -> None:
        cuts, n = stored.largest, labels.shape[1]
        self._block = block = labels[max((cut.size for cut in cuts), default=0)]
        ends = np.unique(
            block[[v for cut in cuts for e in cut.edges for v in (e.inside, e.outside)]]
        )
        is_end = np.zeros(n, np.bool_)
        is_end[ends] = True

        a, b = block[stored.inside], block[stored.outside]
        may_fail = is_end[a] & is_end[b]
        leader = edge_components(a[~may_fail], b[~may_fail], n, 1)[0][block]
        leaders = np.unique(leader[ends])
        number = np.full(n, len(leaders), np.int32)  # the last region is all that no cut touches
        number[leaders] = np.arange(len(leaders))
        self._region = number[leader]
        self._weight = np.bincount(self._region, minlength=len(leaders) + 1)

        links = np.unique(self._codes(a[may_fail], b[may_fail]))
        ties = {size: _ties(ends, labels[size]) for size in {cut.size for cut in cuts}}
        self._sides = {cut: self._search(cut, links, ties[cut.size]) for cut in cuts}

    def shared(self, one: Cut, other: Cut) -> int:
        """How many nodes both are known to cut off."""
        regions = self._sides[one] & self._sides[other]
        return int(self._weight[list(regions)].sum()) if regions else 0

    def nodes(self, cut: Cut, count: int) -> list[int]:
        """Up to `count` nodes that are cut off, besides the ends of the cut's edges."""
        inside = np.zeros(len(self._weight), np.bool_)
        inside[list(self._sides[cut])] = True
        first = np.flatnonzero(inside[self._region])[: count + cut.size].tolist()
        return [v for v in first if all(v != edge.inside for edge in cut.edges)][:count]

    def _search(self, cut: Cut, links: Array, ties: Array) -> frozenset[int]:
        inside, outside = self._block[
            [[e.inside for e in cut.edges], [e.outside for e in cut.edges]]
        ]
        intact = links[~np.isin(links, self._codes(inside, outside))]
        source, target = self._region[np.hstack([np.divmod(intact, len(self._block)), ties])]
        joined = edge_components(source, target, len(self._weight), 1)[0]
        return frozenset(np.flatnonzero(np.isin(joined, joined[self._region[inside]])).tolist())

    def _codes(self, a: Array, b: Array) -> Array:
        """A number for each unordered pair of nodes."""
        codes: Array = np.minimum(a, b).astype(np.int64) * len(self._block) + np.maximum(a, b)
        return codes


def _ties(nodes: Array, labels: NDArray[np.int32]) -> Array:
    """Shape (2, nodes): edges that join each node to the first one with the same label."""
    _, first, group = np.unique(labels[nodes], return_index=True, return_inverse=True)
    return np.array([nodes, nodes[first[group]]])
