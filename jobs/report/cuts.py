"""The largest witnesses of a result, read from its cuts table."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fivecc.connector.buffers import to_arrow, to_numpy
from fivecc.connector.errors import InputError
from fivecc.key_index import KeyIndex
from fivecc.result import Result

CANDIDATES_PER_SIZE = 250


@dataclass(frozen=True)
class Edge:
    """Its ends are rows of the nodes table."""

    name: object
    inside: int
    outside: int


@dataclass(frozen=True, eq=False)
class Cut:
    edges: tuple[Edge, ...]
    cut_off: int
    piece: int
    """The connected component that it splits."""

    rest: int
    """How many nodes of that piece are on the other side."""

    @property
    def size(self) -> int:
        return len(self.edges)


class StoredCuts:
    """A cuts table with its node keys looked up.

    Attributes:
        inside, outside: The ends in each row of the cuts table, as rows of the nodes table.
        largest: The largest cuts of each size, each set of edges once. Those that cut off the most
            nodes come first, and on a tie those with the fewest edges.
    """

    def __init__(self, result: Result) -> None:
        self._result = result
        index = KeyIndex(result.nodes_table["node"])
        self.inside, self.outside = (
            index.positions(result.cuts_table[end]).astype(np.int32)
            for end in ("inside", "outside")
        )
        distinct = {
            frozenset(edge.name for edge in cut.edges): cut
            for size, count in result.summary["witnesses"].items()
            for cut in self._largest_of(int(size), count)
        }
        self.largest = sorted(distinct.values(), key=lambda cut: (-cut.cut_off, cut.size))

    def _largest_of(self, size: int, count: int) -> Iterator[Cut]:
        table, pieces = self._result.cuts_table, self._result.labels[0]
        rows = np.flatnonzero(to_numpy(table["cut_size"]) == size)
        if len(rows) != size * count:
            raise InputError("The rows of the cuts table were changed; run the job again.")
        cut_off = to_numpy(table["nodes_cut_off"])[rows[::size]]
        best = np.argsort(-cut_off, kind="stable")[:CANDIDATES_PER_SIZE]
        rows = rows.reshape(-1, size)[best].ravel()
        names = table["edge"].take(to_arrow(rows)).to_pylist()
        edges = list(map(Edge, names, self.inside[rows].tolist(), self.outside[rows].tolist()))
        piece_sizes = np.bincount(pieces)
        for first, nodes in zip(range(0, len(edges), size), cut_off[best].tolist(), strict=True):
            piece = int(pieces[edges[first].inside])
            rest = int(piece_sizes[piece]) - nodes
            yield Cut(tuple(edges[first : first + size]), nodes, piece, rest)
