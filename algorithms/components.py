"""Partitions of a forest. Each vertex holds its *leader*: the first vertex of its component."""

import cython

from .arrays import filled, ints
from .atoms import Atoms

if not cython.compiled:
    from .arrays import NONE, Count, Ints


def trees(parent: Ints) -> Ints:
    leader = ints(len(parent))
    with cython.nogil:
        for v in range(len(parent)):
            leader[v] = v if parent[v] == NONE else leader[parent[v]]
    return leader


def refine(leader: Ints, atoms: Atoms, direct: Ints) -> Ints:
    """Divides each component by atom, and gives each direct vertex a component of its own."""
    n = len(leader)
    refined = ints(n)
    first, following = filled(atoms.count, NONE), ints(n)
    latest = filled(n, NONE)  # by old leader: the new leader that was made last
    with cython.nogil:
        for v in range(n - 1, -1, -1):
            if direct[v]:
                refined[v] = v
            else:
                following[v], first[atoms.of_vertex[v]] = first[atoms.of_vertex[v]], v
        for atom in range(atoms.count):
            v = first[atom]
            while v != NONE:
                new = latest[leader[v]]
                if new == NONE or atoms.of_vertex[new] != atom:
                    new = latest[leader[v]] = v
                refined[v] = new
                v = following[v]
    return refined


def smallest_members(leader: Ints, smallest: Ints) -> Ints:
    """For each vertex, the minimum of `smallest` over its component."""
    label = ints(len(leader))
    with cython.nogil:
        for v in range(len(leader)):
            label[v] = smallest[v]
            label[leader[v]] = min(label[leader[v]], smallest[v])
        for v in range(len(leader)):
            label[v] = label[leader[v]]
    return label


def contested(leader: Ints, degree: Ints, direct: Ints, cut_size: Count) -> Ints:
    """Marks the vertices that a cut of this size may yet have to part from one another.

    A vertex of lower degree is alone already, and a direct one is cut off by its own edges.
    """
    n = len(leader)
    marks, members = ints(n), filled(n, 0)
    with cython.nogil:
        for v in range(n):
            marks[v] = (degree[v] >= cut_size) & (direct[v] == 0)
            members[leader[v]] += marks[v]
        for v in range(n):
            marks[v] &= members[leader[v]] > 1
    return marks
