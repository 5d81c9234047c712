"""Unpacks what a collection of 4-cuts implies (Algorithm 1).

If p + q and q + r are 4-cuts, for pairs of edges p, q and r, then so is p + r (Lemma 1.1). So the
pairs fall into *families*, any two pairs of which make a cut.

A cut splits into two pairs in three ways. *Slot* 6c + 2s + i is pair i of the s-th split of cut c.
"""

import cython

from ..arrays import ascending_order, filled, ints, table

if not cython.compiled:
    from ..arrays import FAR, NONE, Count, Table
    from ..union_find import find, join


class Families:
    """The families of three or more pairs. Each row of `cuts` must ascend.

    pairs[start[f]:start[f + 1]]  the pairs of family f, each with its smaller edge first
    isolated[c]                   whether no split of cut c is in such a family
    """

    def __init__(self, cuts: Table, edge_count: Count) -> None:
        repeats: Table = repeated_pairs(cuts, edge_count)
        splits = 3 * len(cuts)
        sets, repeated = filled(splits, -1), filled(splits, 0)  # a bit for each repeated pair
        joined, length = ints(splits), 0
        room = filled(splits, 0)  # by root: the number of pairs, then the end of their rows
        with cython.nogil:
            for i in range(len(repeats)):
                join(sets, repeats[i, 0] >> 1, repeats[i, 1] >> 1)
                repeated[repeats[i, 1] >> 1] |= 1 << (repeats[i, 1] & 1)

            for split in range(splits):
                if sets[split] != -1:
                    joined[length], length = split, length + 1
                    room[find(sets, split)] += 2 - (repeated[split] & 1) - (repeated[split] >> 1)
        start = ints(length + 1)
        families = rows = 0
        with cython.nogil:
            for i in range(length):
                root = joined[i]
                if room[root] >= 3:
                    start[families], families = rows, families + 1
                    room[root], rows = rows, rows + room[root]
                else:
                    room[root] = NONE
        start[families] = rows

        pairs, isolated = table(rows, 2), filled(len(cuts), True)
        with cython.nogil:
            for i in range(length):
                split = joined[i]
                root, cut = find(sets, split), split // 3
                if room[root] == NONE:
                    continue
                isolated[cut] = False
                partner = split % 3 + 1  # of the cut's first edge
                if not repeated[split] & 1:
                    pairs[room[root], 0], pairs[room[root], 1] = cuts[cut, 0], cuts[cut, partner]
                    room[root] += 1
                if not repeated[split] & 2:
                    pairs[room[root], 0] = cuts[cut, 2 if partner == 1 else 1]
                    pairs[room[root], 1] = cuts[cut, 2 if partner == 3 else 3]
                    room[root] += 1
        self.start, self.pairs, self.isolated = start[: families + 1], pairs, isolated


def repeated_pairs(cuts: Table, edge_count: Count) -> Table:
    """A row for each slot whose pair an earlier slot has too: the earliest one, then itself."""
    if len(cuts) > FAR // 6:
        raise MemoryError("The graph has too many 4-cuts to number their pairs in 32 bits.")
    firsts = ints(3 * len(cuts))  # each edge that is the smaller one of a pair
    with cython.nogil:
        for c in range(len(cuts)):
            for i in range(3):
                firsts[3 * c + i] = cuts[c, i]
    order = ascending_order(firsts, edge_count)
    seen_with, seen_at = filled(edge_count, NONE), ints(edge_count)  # by the larger edge
    repeats, length = table(6 * len(cuts), 2), 0
    with cython.nogil:
        for position in range(len(order)):
            c, i = order[position] // 3, order[position] % 3
            for j in range(i + 1, 4):
                slot = 6 * c + (2 * (j - 1) if i == 0 else 2 * (5 - i - j) + 1)
                first, second = cuts[c, i], cuts[c, j]
                if seen_with[second] == first:
                    repeats[length, 0], repeats[length, 1] = seen_at[second], slot
                    length += 1
                else:
                    seen_with[second], seen_at[second] = first, slot
    return repeats[:length]
