"""The cuts that split B(v) by height: type 3βii, and case 1 of type 3βi (paper 11.2).

An ancestor w takes the low edges of B(v) and a descendant u the high ones, so u is on the high
chain of v. One sweep yields the candidates u for every case (the paper's U sets), and `Lookup`
finds the w that fits.
"""

import cython

from ..arrays import filled, ints
from ..leaps import Leaps
from .branching import Branching
from .cut_list import CutList
from .lookup import Lookup
from .prefix_cases import Ancestors

if not cython.compiled:
    from ..arrays import NONE, Count, Ints
    from .case import Case


def find_cuts_by_meet(tree: Branching, above: Ancestors, by_meet: Lookup) -> CutList:
    """The cases in which w has the meet of v. `by_meet` may hold other requests already."""
    leaps, meet = tree.leaps, tree.meet
    # Algorithms 22, 27 and 28: types i and ii differ only in a meet that is not needed here
    _sweep(Case.TYPE_3B_1, leaps, meet, above.of_whole, by_meet)
    # Algorithms 34 and 35
    _sweep(Case.TYPE_3BII_3, leaps, meet, above.of_whole, by_meet)
    # Subcase 4: Algorithms 42 and 43, on the split graph that ranked back-edges stand for
    _sweep(Case.TYPE_3BII_4_INNER, leaps, meet, above.of_whole, by_meet)
    return by_meet.answer(tree.last, tree.deeper_meet)


def find_cuts_by_lower_meet(tree: Branching, above: Ancestors) -> CutList:
    """The cases in which w has the meet of B(v) without one edge."""
    leaps, by_meet = tree.leaps, Lookup(tree.leaps)
    # Subcases 1 and 3: Algorithms 36, 37, 40 and 41
    _sweep(Case.TYPE_3BII_4_HIGHEST, leaps, tree.meet_trimmed, above.of_trimmed, by_meet)
    # Subcase 2: Algorithms 38 and 39
    _sweep(Case.TYPE_3BII_4_LONE, leaps, tree.meet_lone, above.of_lone, by_meet)
    return by_meet.answer(tree.last, tree.deeper_meet)


def find_cuts_by_lone(tree: Branching, above: Ancestors, by_lone: Lookup) -> CutList:
    """The case in which B(w) without its lone edge has the meet of v: Algorithms 29-31."""
    _sweep(Case.TYPE_3BII_2_FAR, tree.leaps, tree.meet, above.of_whole, by_lone)
    return by_lone.answer(tree.last_lone, tree.deeper_lone)


@cython.cfunc
def _sweep(case: Case, leaps: Leaps, meet: Ints, above: Ints, lookup: Lookup) -> None:
    """Proposes for each v the first u's down its chain, and drops those that reach `above[v]`.

    The case splits a set S, which is B(v) or B(v) without one edge. `meet[v]` is the top of S,
    and `above[v]` the nearest ancestor that could be w.

    No v further up the chain can use a dropped u. Its w has a higher meet, so B(w) holds an edge
    that lands below `above[v]`, and all of B(u) must be higher than that (Lemmas 11.23, 11.24 and
    their twins). Thus each case drops a vertex once, and proposes O(n) pairs.
    """
    surplus: Count = -1 if case >= Case.TYPE_3BII_4_HIGHEST else 1  # |B(u)| + |B(w)| - |B(v)|
    v_trimmed: Count = case == Case.TYPE_3BII_4_HIGHEST  # S lacks the highest edge of v
    u_trimmed: Count = case == Case.TYPE_3BII_3  # the highest edge of u is outside S
    tries: Count = 2 if case == Case.TYPE_3BII_4_INNER else 1  # Lemma 11.84
    low = leaps.low2 if case == Case.TYPE_3B_1 else leaps.low
    deeper = ints(len(leaps.deeper))
    deeper[:] = leaps.deeper
    starts = _with_both_ends(above, deeper, v_trimmed)
    with cython.nogil:
        for i in range(len(starts)):
            v = starts[i]
            kept, limit, wanted = 2 * v + v_trimmed, leaps.forest.limit[above[v]], tries
            while wanted > 0 and deeper[kept] != NONE:
                position = deeper[kept]
                u = position >> 1
                if position & 1 == u_trimmed:
                    if low[u] > leaps.low[v]:  # the lowest edge is for w
                        lookup.ask(case, u, v, meet[v], leaps.count[v] - leaps.count[u] + surplus)
                    if low[u] >= limit:
                        kept, wanted = position, wanted - 1
                        continue
                deeper[kept] = deeper[position]


@cython.cfunc
def _with_both_ends(above: Ints, deeper: Ints, v_trimmed: Count) -> Ints:
    """The vertices that have a candidate for w above and one for u below, in descending order."""
    vertices = ints(len(above))
    length: Count = 0
    with cython.nogil:
        for v in range(len(above) - 1, -1, -1):
            vertices[length] = v
            length += min(above[v], deeper[2 * v + v_trimmed]) != NONE
    return vertices[:length]


def find_near_cuts(tree: Branching) -> CutList:
    """Type 3βii-2 where no vertex between v and w has the meet of v (Algorithms 32 and 33).

    Here w determines v, so it is u that is looked up.
    """
    leaps = tree.leaps
    by_high = Lookup(leaps)
    last = filled(tree.n, NONE)
    with cython.nogil:
        for w in range(tree.n - 1, -1, -1):
            if leaps.forest.parent[w] == NONE:
                continue
            v = last[tree.meet_lone[w]] if tree.meet_lone[w] != NONE else NONE
            if v != NONE and leaps.deeper_whole[v] != NONE:
                rest = leaps.count[v] - leaps.count[w] + 1
                by_high.ask(Case.TYPE_3BII_2_NEAR, v, w, leaps.high[2 * v], rest)
            last[tree.meet[w]] = w
    return by_high.answer(leaps.chain_top, leaps.deeper_whole)
