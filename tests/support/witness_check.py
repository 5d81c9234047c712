"""Checks witnesses against the contract by removing their edges and searching."""

from collections import defaultdict

import numpy as np


def check_witnesses(source, target, result, weight=None):
    n = result.labels.shape[1]
    weight = [1] * n if weight is None else weight.tolist()
    neighbours = [[] for _ in range(n)]
    for edge, (a, b) in enumerate(zip(source.tolist(), target.tolist(), strict=True)):
        neighbours[a].append((b, edge))
        neighbours[b].append((a, edge))
    total = np.bincount(result.labels[0], weight, n)[result.labels[0]].tolist()

    assert sorted(result.witnesses) == list(range(1, len(result.labels)))
    for size, found in result.witnesses.items():
        assert found.edges.shape == (len(found.component), size)
        assert (np.diff(found.component) > 0).all() and (np.diff(found.edges) > 0).all()
        ends = np.sort([source[found.edges], target[found.edges]], axis=0)
        assert np.array_equal(ends, np.sort([found.inside, found.outside], axis=0))

        coarse, fine = result.labels[size - 1].tolist(), result.labels[size].tolist()
        cut_off = dict(zip(found.component.tolist(), found.cut_off.tolist(), strict=True))
        cores = defaultdict(list)
        for component in set(fine) - set(cut_off):
            cores[coarse[component]].append(component)
        assert set(cut_off) <= set(fine)
        assert {c: len(found) for c, found in cores.items()} == dict.fromkeys(coarse, 1)

        rows = zip(found.edges.tolist(), found.inside.tolist(), found.outside.tolist(), strict=True)
        for component, (edges, inside, outside) in zip(cut_off, rows, strict=True):
            side = _reach(neighbours, component, edges)
            assert side.issuperset(inside) and side.isdisjoint(outside)
            assert sum(weight[v] for v in side) == cut_off[component] <= total[component] / 2
            for v in side:  # any sibling on this side has a smaller witness, so is not the core
                if coarse[v] == coarse[component] and fine[v] != component:
                    assert cut_off[fine[v]] < cut_off[component]


def _reach(neighbours, start, removed):
    reached, stack = {start}, [start]
    while stack:
        for other, edge in neighbours[stack.pop()]:
            if other not in reached and edge not in removed:
                reached.add(other)
                stack.append(other)
    return reached
