"""The paper's summaries of B(v), the back-edges that leap over a vertex (6.1, 6.3 and 6.4)."""

import cython

from .arrays import filled, ints
from .forest import Forest

if not cython.compiled:
    from .arrays import AHEAD, FAR, NONE, prefetch
    from .union_find import find, unite


class Leaps:
    """Parameters of a forest with ranked back-edges, so "low" and "high" compare edge numbers.

    count[v], xor[v]  the size of B(v), and the XOR of its edges
    low[v], low2[v]   its two lowest edges; where it has fewer, edges that do not leap, or FAR
    high[2v + i]      its highest (i = 0) and second-highest (i = 1) edge, or NONE

    The positions in `high` that hold the same edge form a *high chain* (the paper's H~ lists),
    which runs along the tree path of that edge.

    deeper[2v + i]    the next position down the chain, or NONE
    chain_top[e]      the topmost vertex whose highest edge is e, or NONE
    deeper_whole[v]   the next vertex down that has the same highest edge, or NONE
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._count_and_find_low_edges()
        self._find_high_edges()

    def _count_and_find_low_edges(self) -> None:
        forest = self.forest
        count, xor = filled(forest.n, 0), filled(forest.n, 0)
        low, low2 = filled(forest.n, FAR), filled(forest.n, FAR)
        with cython.nogil:
            for e in range(forest.m - 1, -1, -1):
                x, y = forest.origin[e], forest.landing[e]
                count[x] += 1
                count[y] -= 1
                xor[x] ^= e
                xor[y] ^= e
                low[x], low2[x] = e, low[x]
            for v in range(forest.n - 1, -1, -1):
                p = forest.parent[v]
                if p != NONE:
                    count[p] += count[v]
                    xor[p] ^= xor[v]
                    low2[p] = min(max(low[p], low[v]), low2[p], low2[v])
                    low[p] = min(low[p], low[v])
        self.count, self.xor, self.low, self.low2 = count, xor, low, low2

    def _find_high_edges(self) -> None:
        """Algorithm 8: each edge, highest first, climbs past the vertices that have two."""
        forest = self.forest
        high, deeper = filled(2 * forest.n, NONE), filled(2 * forest.n, NONE)
        chain_top, deeper_whole = ints(forest.m), ints(forest.n)
        sets = filled(forest.n, -1)  # a vertex that has two is joined to its parent
        summit = ints(forest.n)  # by root: the one vertex of the set that has not
        with cython.nogil:
            for v in range(forest.n):
                summit[v] = v
            for e in range(forest.m - 1, -1, -1):
                ahead = forest.origin[max(e - AHEAD, 0)]
                prefetch(sets, ahead)
                prefetch(summit, ahead)
                previous = previous_whole = NONE
                root = find(sets, forest.origin[e])
                v = summit[root]
                while v > forest.landing[e]:
                    above = find(sets, forest.parent[v])
                    next_up = summit[above]
                    if high[2 * v] == NONE:
                        high[2 * v], deeper[2 * v], deeper_whole[v] = e, previous, previous_whole
                        previous, previous_whole = 2 * v, v
                    else:
                        high[2 * v + 1], deeper[2 * v + 1] = e, previous
                        previous = 2 * v + 1
                        above = unite(sets, above, root)
                        summit[above] = next_up
                    root, v = above, next_up
                chain_top[e] = previous_whole
        self.high, self.deeper = high, deeper
        self.chain_top, self.deeper_whole = chain_top, deeper_whole
