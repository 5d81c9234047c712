"""Between the input's vertices and edges, and those of the forest."""

import cython
import numpy as np

from .arrays import filled, ints, sort_rows, table
from .decomposition import Witnesses

if not cython.compiled:
    from .arrays import AHEAD, NONE, Count, Ints, ReadOnlyInts, Table, prefetch, prefetch_row


def gather(values: ReadOnlyInts, positions: ReadOnlyInts) -> Ints:
    """`values[positions]`, without NumPy's detour through 64-bit indices."""
    gathered = ints(len(positions))
    gather_into(values, positions, gathered)
    return gathered


def gather_into(values: ReadOnlyInts, positions: ReadOnlyInts, into: Ints) -> None:
    with cython.nogil:
        for i in range(len(positions)):
            into[i] = values[positions[i]]


def scatter(values: Ints, positions: Ints, into: Ints) -> None:
    with cython.nogil:
        for i in range(len(positions)):
            into[positions[i]] = values[i]


def smallest_inputs(number: Ints, count: Count) -> Ints:
    """For each forest vertex, the smallest input vertex that has its number."""
    smallest = ints(count)
    with cython.nogil:
        for v in range(len(number) - 1, -1, -1):
            smallest[number[v]] = v
    return smallest


def sum_weights(number: Ints, count: Count, weight: ReadOnlyInts) -> Ints:
    sums = filled(count, 0)
    with cython.nogil:
        for v in range(len(number)):
            sums[number[v]] += weight[v]
    return sums


def lift_witnesses(
    rows: Table, n: Count, kept: ReadOnlyInts | None, source: ReadOnlyInts, target: ReadOnlyInts
) -> Witnesses:
    """Sorts the rows of `pick_witnesses`, and turns their arcs into input edges and ends.

    `kept` has the input position of each edge that was searched, or is None if all were.
    """
    count, cut_size = len(rows), rows.shape[1] - 2
    order = _by_label(rows, n)
    component, cut_off, by_row = ints(count), ints(count), table(count, cut_size)
    with cython.nogil:
        for i in range(count):
            prefetch_row(rows, order[min(i + AHEAD, count - 1)])
            component[i], cut_off[i] = rows[order[i], 0], rows[order[i], 1]
            for j in range(cut_size):
                by_row[i, j] = rows[order[i], 2 + j]
    sort_rows(by_row)
    arcs: Ints = np.asarray(by_row).ravel()
    with cython.nogil:
        if kept is not None:
            for i in range(len(arcs)):
                arcs[i] = 2 * kept[arcs[i] >> 1] + (arcs[i] & 1)
    edges, inside, outside = arcs, ints(len(arcs)), ints(len(arcs))
    with cython.nogil:
        for i in range(len(arcs)):
            ahead = arcs[min(i + 2 * AHEAD, len(arcs) - 1)] >> 1
            prefetch(source, ahead)
            prefetch(target, ahead)
            edge = arcs[i] >> 1
            swap = (source[edge] ^ target[edge]) * (arcs[i] & 1)
            edges[i], inside[i], outside[i] = edge, source[edge] ^ swap, target[edge] ^ swap
    shape = (count, cut_size)
    return Witnesses(
        np.asarray(component),
        np.asarray(cut_off),
        np.asarray(edges).reshape(shape),
        np.asarray(inside).reshape(shape),
        np.asarray(outside).reshape(shape),
    )


@cython.cfunc
def _by_label(rows: Table, n: Count) -> Ints:
    row_of = filled(n, NONE)
    with cython.nogil:
        for row in range(len(rows)):
            row_of[rows[row, 0]] = row
        length: Count = 0
        for v in range(n):
            row_of[length] = row_of[v]
            length += row_of[length] != NONE
    return row_of[:length]
