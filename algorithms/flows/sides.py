"""The sides of many claimed cuts, without a search for each.

Nested sides can hold quadratically many vertices in all. But a cut is fixed by the edges that it
takes from a spanning forest: its side is the vertices below an odd number of them, or the rest of
the tree. That is a few ranges of the preorder, which prefix sums can test.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .preorder import Preorder

Array = NDArray[Any]


class Boundaries:
    """Tells whether given edges are all that leave a set of ranges.

    Each edge gets a random 64-bit weight, which it adds to its source and takes from its target.
    Over a set of vertices, all but the edges that leave it cancel. Any other distinct edges give
    the same sum with a probability of at most 2**-63.
    """

    def __init__(
        self, source: Array, target: Array, position: Array, rng: np.random.Generator
    ) -> None:
        self._source = source
        self._weight = rng.integers(2**64, size=len(source), dtype=np.uint64)
        self._before = np.zeros(len(position) + 1, np.uint64)
        np.add.at(self._before[1:], position[source], self._weight)
        np.subtract.at(self._before[1:], position[target], self._weight)
        np.cumsum(self._before, out=self._before)

    def match(self, bounds: Array, edges: Array, inside: Array) -> NDArray[np.bool_]:
        """By row: exactly `edges` leave the ranges, and each from its end in `inside`."""
        weight = self._weight[edges]
        claimed = np.where(self._source[edges] == inside, weight, -weight).sum(axis=1)
        distinct = np.diff(np.sort(edges, axis=1), axis=1).all(axis=1)
        return distinct & (claimed == measure(self._before[bounds]))


def side_bounds(tree: Preorder, member: Array, edges: Array, ends: tuple[Array, Array]) -> Array:
    """If a row of `edges` is a cut, its side that holds `member`: start, stop, start, stop, ..."""
    root = tree.root[member]
    first = tree.position[root]
    lower = np.where(tree.position[ends[0]] > tree.position[ends[1]], *ends)
    in_tree = (tree.parent_edge[lower] == edges) & (tree.root[lower] == root[:, None])
    subtrees = np.hstack(
        [np.where(in_tree, bound[lower], first[:, None]) for bound in (tree.position, tree.stop)]
    )
    holds_member = (subtrees <= tree.position[member][:, None]).sum(axis=1) % 2 == 1
    last = np.where(holds_member, first, tree.stop[root])
    return np.sort(np.column_stack([subtrees, first, last]), axis=1)


def measure(bounds: Array) -> Array:
    """The total length of each row's ranges."""
    return (bounds[:, 1::2] - bounds[:, ::2]).sum(axis=1)


def heaviest_other(
    position: Array, family: Array, weight: Array, owner: Array, bounds: Array
) -> Array:
    """For each row of `bounds`: the heaviest item within it of its owner's family, or -1.

    Items have a `position`, a `family` and a `weight`. `owner` is an item within the row's ranges,
    and is not counted.
    """
    key = family.astype(np.int64) << 32 | position
    order = np.argsort(key)
    wanted = (key[owner] - position[owner])[:, None] + bounds
    own = np.searchsorted(key[order], key[owner])
    ranks = np.sort(np.column_stack([np.searchsorted(key[order], wanted), own, own + 1]), axis=1)
    best = _range_maxima(weight[order].astype(np.int64) << 32 | order, ranks)
    return np.where(best < 0, -1, best & 0xFFFFFFFF)


def _range_maxima(values: Array, bounds: Array) -> Array:
    """The largest of `values` within each row's ranges, or -1, from windows of doubling width."""
    best = np.full(len(bounds), -1, np.int64)
    rows, columns = np.nonzero(bounds[:, 1::2] > bounds[:, ::2])
    start, stop = bounds[rows, 2 * columns], bounds[rows, 2 * columns + 1]
    width = 1
    while len(rows):
        due = stop - start <= 2 * width
        np.maximum.at(best, rows[due], np.maximum(values[start[due]], values[stop[due] - width]))
        rows, start, stop = rows[~due], start[~due], stop[~due]
        values, width = np.maximum(values[:-width], values[width:]), 2 * width
    return best
