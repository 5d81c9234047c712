"""Depth-first search, from edge arrays to a `Forest`."""

import cython

from .arrays import filled, ints, table
from .forest import Forest

if not cython.compiled:
    from .arrays import AHEAD, NONE, Count, Ints, ReadOnlyInts, Table, prefetch, prefetch_row


def search(source: ReadOnlyInts, target: ReadOnlyInts, n: Count) -> tuple[Forest, Ints]:
    """Returns the forest, and each vertex's number in it. Self-loops are left out."""
    start = _block_starts(source, target, n)
    blocks = _adjacency_blocks(source, target, start)
    forest = _traverse(blocks, start, len(source))
    number = ints(n)
    for v in range(n):
        number[v] = blocks[start[v], 0]
    return forest, number


@cython.cfunc
def _block_starts(source: ReadOnlyInts, target: ReadOnlyInts, n: Count) -> Ints:
    start = filled(n + 1, 1)
    start[0] = 0
    for i in range(len(source)):
        start[source[i] + 1] += 1
        start[target[i] + 1] += 1
    for v in range(n):
        start[v + 1] += start[v]
    return start


@cython.cfunc
def _adjacency_blocks(source: ReadOnlyInts, target: ReadOnlyInts, start: Ints) -> Table:
    """A block of rows per vertex, so that a step of the search waits for memory only once.

    The first row holds the vertex's number (NONE until it is reached) and the block's last row.
    Each other row holds a neighbour's block, and the arc from that neighbour.
    """
    n, m = len(start) - 1, len(source)
    blocks = table(start[n], 2)
    for v in range(n):
        blocks[start[v], 0] = NONE
        blocks[start[v], 1] = start[v]
    for i in range(m):
        if i + 2 * AHEAD < m:
            prefetch(start, source[i + 2 * AHEAD])
            prefetch(start, target[i + 2 * AHEAD])
            prefetch_row(blocks, start[source[i + AHEAD]])
            prefetch_row(blocks, start[target[i + AHEAD]])
        a, b = start[source[i]], start[target[i]]
        row = blocks[a, 1] + 1
        blocks[a, 1], blocks[row, 0], blocks[row, 1] = row, b, 2 * i + 1
        row = blocks[b, 1] + 1
        blocks[b, 1], blocks[row, 0], blocks[row, 1] = row, a, 2 * i
    return blocks


@cython.cfunc
def _traverse(blocks: Table, start: Ints, m: Count) -> Forest:
    """Each edge waits on a stack once, put there by whichever end is reached first.

    When its turn comes, its other end is either new or a finished descendant.
    """
    n = len(start) - 1
    parent, origin, landing, arc = ints(n), ints(m), ints(m), ints(n + m)
    waiting = table(m + 1, 3)  # the other end's block, the arc from it, this end's number
    reached = back_edges = 0
    for root in range(n):
        if blocks[start[root], 0] != NONE:
            continue
        waiting[0, 0], waiting[0, 1], waiting[0, 2] = start[root], NONE, NONE
        top: Count = 1
        while top > 0:
            top -= 1
            block, via, above = waiting[top, 0], waiting[top, 1], waiting[top, 2]
            if blocks[block, 0] != NONE:
                prefetch_row(blocks, waiting[max(top - AHEAD, 0), 0])
                origin[back_edges], landing[back_edges] = blocks[block, 0], above
                arc[n + back_edges] = via
                back_edges += 1
                continue
            blocks[block, 0], parent[reached], arc[reached] = reached, above, via
            for row in range(block + 1, blocks[block, 1] + 1):
                other = blocks[row, 0]
                prefetch_row(blocks, other + 5)
                waiting[top, 0], waiting[top, 1], waiting[top, 2] = other, blocks[row, 1], reached
                top += blocks[other, 0] == NONE
            reached += 1
    return Forest(parent, origin[:back_edges], landing[:back_edges], arc[: n + back_edges])
