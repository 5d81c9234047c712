"""The largest witnesses of a result, with what its tables tell of their two sides."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fivecc.connector.buffers import to_arrow, to_numpy
from fivecc.connector.errors import InputError
from fivecc.key_index import KeyIndex
from fivecc.result import Result

CANDIDATES_PER_SIZE = 250


@dataclass(frozen=True)
class Edge:
    name: object
    inside: int
    outside: int
    """The ends, as rows of the nodes table."""


@dataclass(frozen=True, eq=False)
class Cut:
    edges: tuple[Edge, ...]
    component: int
    cut_off: int
    rest: int
    """The nodes of the same connected component that are on the other side."""

    @property
    def size(self) -> int:
        return len(self.edges)

    @cached_property
    def edge_names(self) -> frozenset[object]:
        return frozenset(edge.name for edge in self.edges)

    @cached_property
    def ends(self) -> frozenset[int]:
        return frozenset(end for edge in self.edges for end in (edge.inside, edge.outside))

    def blocks_inside(self, labels: NDArray[np.int32]) -> set[int]:
        """Components of level size + 1 that are known to be cut off. The cut splits none."""
        return {self.component, *(int(labels[self.size, edge.inside]) for edge in self.edges)}


class StoredCuts:
    """Reads a result's cuts table."""

    def __init__(self, result: Result) -> None:
        self._table, self._labels = result.cuts_table, result.labels
        self._index = KeyIndex(result.nodes_table["node"])
        self._counts = {int(size): count for size, count in result.summary["witnesses"].items()}

    def largest(self) -> list[Cut]:
        """The largest of each size, each set of edges once: most nodes first, then fewest edges."""
        cuts = {cut.edge_names: cut for size in self._counts for cut in self._largest_of(size)}
        return sorted(cuts.values(), key=lambda cut: (-cut.cut_off, cut.size))

    def others_cut_off(self, cut: Cut, count: int) -> list[int]:
        """Up to `count` nodes that are surely cut off, besides the ends of the cut's edges."""
        known = np.isin(self._labels[cut.size], list(cut.blocks_inside(self._labels)))
        hanging, anchor = self._bridges
        nodes = np.concatenate([np.flatnonzero(known), hanging[known[anchor]]])
        return [v for v in nodes[: count + cut.size].tolist() if v not in cut.ends][:count]

    @cached_property
    def _bridges(self) -> list[NDArray[np.integer]]:
        rows = self._table.select(["inside", "outside"]).take(to_arrow(self._rows(1).ravel()))
        return [self._index.positions(ends) for ends in rows.columns]

    def _rows(self, size: int) -> NDArray[np.intp]:
        """Shape (witnesses, size): the table's rows."""
        rows = np.flatnonzero(to_numpy(self._table["cut_size"]) == size)
        if len(rows) != size * self._counts[size]:
            raise InputError("The rows of the cuts table were changed; run the job again.")
        return rows.reshape(-1, size)

    def _largest_of(self, size: int) -> Iterator[Cut]:
        witnesses = self._rows(size)
        cut_off = to_numpy(self._table["nodes_cut_off"])[witnesses[:, 0]]
        best = np.argsort(-cut_off, kind="stable")[:CANDIDATES_PER_SIZE]
        rows = self._table.take(to_arrow(witnesses[best].ravel()))
        component, inside, outside = (
            self._index.positions(rows[name]).tolist()
            for name in ("component", "inside", "outside")
        )
        edges = list(map(Edge, rows["edge"].to_pylist(), inside, outside))
        connected = np.bincount(self._labels[0])
        for first, count in zip(range(0, len(edges), size), cut_off[best].tolist(), strict=True):
            rest = int(connected[self._labels[0, inside[first]]]) - count
            yield Cut(tuple(edges[first : first + size]), component[first], count, rest)
