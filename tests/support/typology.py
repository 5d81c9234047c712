"""Names a 4-cut's type and subcase straight from the definitions in the paper's section 8."""

import numpy as np

TYPES = {
    *("1", "2i", "2ii", "2iii", "4"),
    *("3αi special", "3αi non-special", "3αii-1", "3αii-2", "3αii-4.1", "3αii-4.2"),
    *("3βi-1", "3βi-2", "3βi-3 special", "3βi-3 non-special", "3βi-4 lone", "3βi-4 inner"),
    *("3βii-1", "3βii-2 below high", "3βii-2 beside high", "3βii-3"),
    *("3βii-4.1", "3βii-4.2", "3βii-4.3", "3βii-4.4", "3βii-4.4 split"),
}


class Typology:
    def __init__(self, forest):
        self.n = forest.n
        self.parent, self.size, self.origin, self.landing = (
            np.asarray(a).tolist()
            for a in (forest.parent, forest.size, forest.origin, forest.landing)
        )
        self.leaps = [set() for _ in range(self.n)]
        for e, (x, y) in enumerate(zip(self.origin, self.landing, strict=True)):
            while x != y:
                self.leaps[x].add(e)
                x = self.parent[x]

    def _above(self, v, x):
        return v <= x < v + self.size[v]

    def _nca(self, vertices):
        x, last = min(vertices), max(vertices)
        while not self._above(x, last):
            x = self.parent[x]
        return x

    def _m(self, edges):
        return self._nca([self.origin[e] for e in edges])

    def _high(self, v):
        return max(self.landing[e] for e in self.leaps[v])

    def _special(self, u, e):
        return (
            "special" if self._m(self.leaps[u]) == self._m(self.leaps[u] - {e}) else "non-special"
        )

    def of(self, codes):
        tree = sorted(code for code in codes if code < self.n)
        if len(tree) == 2:
            v, u = tree
            return ["2iii", "2ii", "2i"][len(self.leaps[v] - self.leaps[u])]
        if len(tree) != 3:
            return str(len(tree))
        w, v, u = tree
        kind = self._beta if self._above(v, u) else self._alpha
        return kind(u, v, w, max(codes) - self.n)

    def _alpha(self, u, v, w, e):
        if e not in self.leaps[w]:
            return "3αi " + self._special(u if e in self.leaps[u] else v, e)
        x = self.origin[e]
        if related := self._above(x, u) + self._above(x, v):
            return f"3αii-{3 - related}"
        forks = {self._nca([u, v]), self._nca([u, x]), self._nca([v, x])}
        return "3αii-4.2" if len(forks) == 1 else "3αii-4.1"

    def _beta(self, u, v, w, e):
        of_u, of_v, of_w = self.leaps[u], self.leaps[v], self.leaps[w]
        apart = self._m(of_v - {e}) != self._m(of_w - {e})
        if e in of_u and e in of_w:
            return "3βi-1" if apart else "3βii-1"
        if e in of_w:
            below = self._above(self._high(v), self.origin[e])
            return "3βi-2" if apart else f"3βii-2 {'below' if below else 'beside'} high"
        if e in of_u:
            return "3βi-3 " + self._special(u, e) if apart else "3βii-3"
        lone = self._m(of_v - {e}) != self._m(of_v)
        if apart:
            return "3βi-4 lone" if lone else "3βi-4 inner"
        subcase = 1 + 2 * (not lone) + (self._high(v) == self._high(u))
        split = subcase == 4 and self.landing[e] == self._high(v)
        return f"3βii-4.{subcase}" + " split" * split
