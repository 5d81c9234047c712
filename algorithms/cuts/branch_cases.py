"""The cuts that split B(v) along its branches: types 1, 2i, 2ii, 3α and 3βi 2-4, and 3-cuts.

In each of them B(v) falls into two or three parts, and each part is cut off on its own: by one
edge if it is *whole*, by two if it is *trimmed* (see `Branching`), or by an ancestor w of v. An
ancestor can only take the part with the lowest edge, which always comes first below.
"""

import cython

from .branching import Branching
from .cut_list import CutList
from .lookup import Lookup

if not cython.compiled:
    from ..arrays import NONE, Count, Edge, Vertex
    from .case import Case


class BranchCases:
    def __init__(
        self,
        tree: Branching,
        three_cuts: CutList,
        four_cuts: CutList,
        by_meet: Lookup,
        by_lone: Lookup,
    ) -> None:
        self.tree, self.leaps, self.n = tree, tree.leaps, tree.n
        self.three_cuts, self.four_cuts = three_cuts, four_cuts
        self.by_meet, self.by_lone = by_meet, by_lone

    def sweep(self, with_four_cuts: cython.bint) -> None:
        tree = self.tree
        with cython.nogil:
            for v in range(self.n - 1, -1, -1):
                if self.leaps.forest.parent[v] == NONE:
                    continue
                x = tree.enter(v)
                branches = tree.branches(x)
                if branches == 2:
                    a, b = tree.part(x, 0), tree.part(x, 1)
                    cut_a, cut_b = tree.whole(a), tree.whole(b)
                    if min(cut_a, cut_b) != NONE and max(cut_a, cut_b) >= self.n:
                        self.three_cuts.add3(v, cut_a, cut_b)
                    if with_four_cuts:
                        self._two_parts(tree, v, a, b, cut_a, cut_b)
                elif branches == 3 and with_four_cuts:
                    cut_b, cut_c = tree.whole(tree.part(x, 1)), tree.whole(tree.part(x, 2))
                    self._three_parts(v, tree.part(x, 0), cut_b, cut_c)
                tree.leave(v)

    def _two_parts(
        self, tree: Branching, v: Vertex, a: cython.int, b: cython.int, cut_a: Edge, cut_b: Edge
    ) -> cython.int:
        if cut_b != NONE:
            self._whole_and_trimmed(v, cut_b, tree.trimmed(a))
            if tree.branches(a) == 2:
                self._three_parts(v, tree.part(a, 0), tree.whole(tree.part(a, 1)), cut_b)
            if cut_b < self.n:
                rest = self.leaps.count[v] - self.leaps.count[cut_b]
                self.by_lone.ask(Case.TYPE_3BI_2, cut_b, v, a, rest + 1)  # Lemma 11.5
                if a < self.n:  # the back-edge is on w's branch: (w.1) of Lemma 11.16
                    self.by_meet.ask(Case.TYPE_3BI_4, cut_b, v, a, rest - 1)
        u = tree.trimmed(b)
        if cut_a != NONE:
            self._whole_and_trimmed(v, cut_a, u)
        elif u != NONE:
            rest = self.leaps.count[v] - self.leaps.count[u]
            self.by_meet.ask(Case.TYPE_3BI_3, u, v, a, rest + 1)  # Lemma 11.9
        if tree.branches(b) == 2:
            self._three_parts(v, a, tree.whole(tree.part(b, 0)), tree.whole(tree.part(b, 1)))
        return 0

    def _whole_and_trimmed(self, v: Vertex, whole: Edge, u: Vertex) -> cython.int:
        """Algorithms 14, 16 and 17."""
        if u == NONE:
            return 0
        case = Case.TYPE_2II if whole >= self.n else Case.TYPE_3AI
        return self.four_cuts.add4(case, v, whole, u, self.n + self.leaps.high[2 * u])

    def _three_parts(self, v: Vertex, a: cython.int, cut_b: Edge, cut_c: Edge) -> cython.int:
        """Section 8.1 for type 1, and Algorithms 13, 18-21, 25 and 26."""
        if cut_b == NONE or cut_c == NONE:
            return 0
        cut_a = self.tree.whole(a)
        subtrees: Count = (cut_a < self.n) + (cut_b < self.n) + (cut_c < self.n)
        if cut_a == NONE:
            if subtrees == 2:
                u = min(cut_b, cut_c)
                rest = self.leaps.count[v] - self.leaps.count[u] - 1
                self.by_meet.ask(Case.TYPE_3BI_4, u, v, a, rest)
        elif subtrees == 0:
            self.four_cuts.add4(Case.TYPE_1, v, cut_a, cut_b, cut_c)
        elif subtrees == 1:
            self.four_cuts.add4(Case.TYPE_2I, v, cut_a, cut_b, cut_c)
        elif subtrees == 2:
            self.four_cuts.add4(Case.TYPE_3AII, v, cut_a, cut_b, cut_c)
        return 0
