"""The cuts where B(u) loses its highest edges on the way up to v: type 2iii, and 3-cuts."""

import cython

from ..arrays import filled
from .branching import Branching
from .cut_list import CutList

if not cython.compiled:
    from ..arrays import NONE, Count
    from .case import Case


class Ancestors:
    """For three sets S of each vertex: its nearest ancestor whose B is a proper part of S and has
    the same meet, or NONE."""

    def __init__(self, n: Count) -> None:
        self.of_whole = filled(n, NONE)  # S is B(v); this is the paper's nextM(v)
        self.of_trimmed = filled(n, NONE)  # S lacks the highest edge
        self.of_lone = filled(n, NONE)  # S lacks a lone edge that is not the highest


def find_prefix_cuts(
    tree: Branching, three_cuts: CutList, four_cuts: CutList, with_four_cuts: cython.bint
) -> Ancestors:
    """Sweeps down from the roots, keeping the nearest ancestor that meets at each vertex."""
    leaps, n = tree.leaps, tree.n
    nearest = filled(n, NONE)
    above = Ancestors(n)
    with cython.nogil:
        for u in range(n):
            if leaps.forest.parent[u] == NONE:
                continue
            count, trimmed = leaps.count[u], tree.meet_trimmed[u]
            v = nearest[trimmed] if trimmed < n else NONE
            if v != NONE and leaps.count[v] == count - 1:
                three_cuts.add3(v, u, n + leaps.high[2 * u])
                v = above.of_whole[v]
            above.of_trimmed[u] = v

            if with_four_cuts and tree.meet_twice_trimmed[u] != NONE:
                v = nearest[tree.meet_twice_trimmed[u]]
                if v != NONE and leaps.count[v] == count - 1:  # the second-greatest: Lemma 9.15
                    v = above.of_whole[v]
                if v != NONE and leaps.count[v] == count - 2:
                    highest, second = leaps.high[2 * u], leaps.high[2 * u + 1]
                    four_cuts.add4(Case.TYPE_2III, v, u, n + highest, n + second)

            if tree.meet_lone[u] != NONE and tree.meet_lone[u] != trimmed:
                above.of_lone[u] = nearest[tree.meet_lone[u]]
            above.of_whole[u], nearest[tree.meet[u]] = nearest[tree.meet[u]], u
    return above
