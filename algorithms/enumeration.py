"""Lists the 4-cuts of a 3-edge-connected graph from its compact collection (Theorem 8.4)."""

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from .arrays import sort_rows
from .cuts.collection import collect_cuts
from .dfs import search
from .selection.families import Families

Cut = tuple[int, ...]


def each_four_cut(source: NDArray[np.int32], target: NDArray[np.int32], n: int) -> Iterator[Cut]:
    """Yields each 4-cut once, as ascending edge positions. Memory stays linear in the graph."""
    forest, _ = search(source, target, n)
    forest.rank_back_edges()
    collection = (np.asarray(forest.arc) >> 1)[collect_cuts(forest).four_cuts]
    sort_rows(collection)
    families = Families(collection, len(source))
    for cut in np.unique(collection[np.asarray(families.isolated) != 0], axis=0):
        yield tuple(cut.tolist())

    pairs = [tuple(pair) for pair in np.asarray(families.pairs).tolist()]
    members = [pairs[start:end] for start, end in pairwise(families.start)]
    family_of = {pair: f for f, family in enumerate(members) for pair in family}
    for f, family in enumerate(members):
        for p, q in combinations(family, 2):
            # Up to three families hold a cut, one for each of its splits. The first yields it.
            a, b, c, d = sorted(p + q)
            splits = (((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c)))
            if f == min(
                family_of[x] for x, y in splits if family_of.get(x, -1) == family_of.get(y)
            ):
                yield a, b, c, d
