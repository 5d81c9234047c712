"""Picks each component's witness from the tree of cuts (Corollaries 4.9 and 5.5).

Root that tree at its centroid. An atom's *side* is then the smallest side of a cut that holds it,
and is at most half of the connected component. If it holds a sibling too, that sibling's side is
smaller. So of two siblings' sides the smaller one separates them, and the sibling with the largest
side, the core, needs none.
"""

import cython
import numpy as np

from .arrays import filled, ints, table
from .atoms import Atoms
from .forest import Forest

if not cython.compiled:
    from .arrays import FAR, NONE, Count, Ints, Table


def pick_witnesses(
    atoms: Atoms, below: Ints, total: Ints, direct: Ints, leader: Ints, refined: Ints, label: Ints
) -> Table:
    """A row per witness: its component's label, the weight cut off, and the arcs from that side.

    `below` has the weights of subtrees, and `total` that of each vertex's connected component.
    `direct` has the weight of each vertex that is its own side, and 0 for the others.
    """
    forest, cuts, n = atoms.forest, atoms.cuts, len(leader)
    cut_size = cuts.shape[1]
    sides = _sides(atoms, below, total)

    leaders = _leaders(refined)
    core, cut_off = filled(n, NONE), ints(len(leaders))  # `core` is by old leader
    count: Count = 0
    with cython.nogil:
        for i in range(len(leaders)):
            v = leaders[i]
            side = sides[atoms.of_vertex[v], 0]
            cut_off[i] = direct[v] if direct[v] else side
            rival = core[leader[v]]
            count += rival != NONE
            core[leader[v]] = i if rival == NONE or cut_off[i] > cut_off[rival] else rival

    width = 2 + cut_size
    cells = ints(1 + count * width)
    next_arc = filled(n, 0)
    cell, directs = 1, 0
    with cython.nogil:
        for i in range(len(leaders)):
            v = leaders[i]
            if core[leader[v]] == i:
                continue
            cells[cell], cells[cell + 1] = label[v], cut_off[i]
            if direct[v]:
                next_arc[v] = cell + 2
                directs += 1
            else:
                cut, outer = sides[atoms.of_vertex[v], 1] >> 1, sides[atoms.of_vertex[v], 1] & 1
                for j in range(cut_size):
                    edge = cuts[cut, j]
                    deep_end_in_side = forest.encloses(cuts, cut, forest.deep_end(edge)) ^ outer
                    cells[cell + 2 + j] = forest.arc[edge] ^ deep_end_in_side ^ 1
            cell += width
    if directs:
        _add_own_edges(forest, next_arc, cells)
    return np.asarray(cells)[1:].reshape(count, width)


@cython.cfunc
def _leaders(leader: Ints) -> Ints:
    leaders = ints(len(leader))
    length: Count = 0
    with cython.nogil:
        for v in range(len(leader)):
            leaders[length] = v
            length += leader[v] == v
    return leaders[:length]


@cython.cfunc
def _sides(atoms: Atoms, below: Ints, total: Ints) -> Table:
    """By atom: its side's weight (FAR at the centroid), and 2c inside cut c or 2c + 1 outside."""
    forest, cuts = atoms.forest, atoms.cuts
    sides = table(atoms.count, 2)
    weights: Ints = forest.measure_all(cuts, below)
    with cython.nogil:
        for atom in range(atoms.count):
            sides[atom, 0] = FAR
        for c in range(len(cuts)):
            inside = weights[c]
            outside = total[cuts[c, 0]] - inside
            if inside <= outside:
                sides[c, 0], sides[c, 1] = inside, 2 * c
            else:
                sides[atoms.around[c], 0], sides[atoms.around[c], 1] = outside, 2 * c + 1
    return sides


@cython.cfunc
def _add_own_edges(forest: Forest, next_arc: Ints, arcs: Ints) -> None:
    """Appends each edge to the rows of its ends. Other vertices point at 0, a scratch entry."""
    with cython.nogil:
        for edge in range(forest.n + forest.m):
            if edge < forest.n:
                deep, shallow = edge, forest.parent[edge]
                if shallow == NONE:
                    continue
            else:
                deep, shallow = forest.origin[edge - forest.n], forest.landing[edge - forest.n]
            arcs[next_arc[deep]] = forest.arc[edge]
            next_arc[deep] += next_arc[deep] != 0
            arcs[next_arc[shallow]] = forest.arc[edge] ^ 1
            next_arc[shallow] += next_arc[shallow] != 0


def direct_weights(forest: Forest, below: Ints, total: Ints, degree: Ints, cut_size: Count) -> Ints:
    """The weight of each vertex that its own `cut_size` edges cut off, and 0 for the others.

    A vertex that outweighs the rest of its connected component cannot be a side, and gets 0.
    """
    weight = ints(forest.n)
    with cython.nogil:
        for v in range(forest.n):
            if forest.parent[v] == NONE:
                weight[v] = total[v]
            else:
                weight[v] = below[v]
                weight[forest.parent[v]] -= below[v]
        for v in range(forest.n):
            weight[v] *= (degree[v] == cut_size) & (weight[v] <= total[v] - weight[v])
    return weight
