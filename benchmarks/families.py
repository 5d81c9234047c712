"""Graphs of any size, each hard in its own way. Vertices and rows are shuffled, with a fixed seed.

Each family takes a rough edge count, and returns the two edge arrays and the vertex count.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Graph = tuple[NDArray[np.int32], NDArray[np.int32], int]


def necklace(edges: int) -> Graph:
    """K6 blocks in a ring, two edges between neighbours: quadratically many 4-cuts."""
    blocks = edges // 17
    ends = _repeat([*combinations(range(6), 2), (4, 6), (5, 7)], 6, blocks)
    return _shuffled(ends % (6 * blocks), 6 * blocks)


def tube(edges: int) -> Graph:
    """K4 blocks in a row, joined by matchings: nested 4-cuts, on which flows are quadratic."""
    blocks = edges // 10
    ends = _repeat([*combinations(range(4), 2), *((v, v + 4) for v in range(4))], 4, blocks)
    return _shuffled(ends[:-4], 4 * blocks)


def street(edges: int) -> Graph:
    """A square grid with 10% of its edges removed and 20% doubled: small cuts everywhere."""
    side = round((edges / 2.2) ** 0.5)
    grid = np.arange(side * side).reshape(side, side)
    across = np.stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()], axis=1)
    down = np.stack([grid[:-1].ravel(), grid[1:].ravel()], axis=1)
    ends = np.concatenate([across, down])
    copies = np.random.default_rng(1).choice(3, len(ends), p=[0.1, 0.7, 0.2])
    return _shuffled(np.repeat(ends, copies, axis=0), side * side)


def regular5(edges: int) -> Graph:
    """A random 5-regular multigraph: too sparse to shrink, and without locality."""
    n = edges // 5 * 2
    return _shuffled(np.random.default_rng(1).permutation(5 * n).reshape(-1, 2) // 5, n)


def social(edges: int) -> Graph:
    """Mean degree 20 with hubs: both ends are n * u**3 for uniform u."""
    n = edges // 10
    return _shuffled((n * np.random.default_rng(1).random((edges, 2)) ** 3).astype(np.int64), n)


FAMILIES: dict[str, Callable[[int], Graph]] = {
    family.__name__: family for family in (necklace, tube, street, regular5, social)
}


def _repeat(block: list[tuple[int, int]], size: int, copies: int) -> NDArray[np.int64]:
    return (size * np.arange(copies)[:, None, None] + np.array(block)).reshape(-1, 2)


def _shuffled(ends: NDArray[np.int64], n: int) -> Graph:
    rng = np.random.default_rng(0)
    name, rows = rng.permutation(n).astype(np.int32), rng.permutation(len(ends))
    return name[ends[rows, 0]], name[ends[rows, 1]], n
