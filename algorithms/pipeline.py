"""From edge arrays to components and witnesses, one level after the other."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from . import components, lift
from .atoms import Atoms
from .cactus import Cactus
from .cuts.collection import collect_cuts
from .decomposition import Decomposition
from .dfs import search
from .forest import Forest
from .pieces import Pieces
from .selection.filters import separates_marks
from .selection.parallel_family import select_four_cuts
from .shrink import Shrunk, shrink
from .witnesses import direct_weights, pick_witnesses

Array = NDArray[np.int32]

MAX_SIZE = 2**30 - 1
"""The most vertices and edges, together, that 32-bit indices allow."""

WORTH_SHRINKING = 3.5
"""Edges per vertex. Below this, the five forests prove too little to pay for their pass."""


def decompose_arrays(
    source: Array,
    target: Array,
    n: int,
    k: int = 5,
    *,
    witnesses: bool = True,
    weight: Array | None = None,
    on_stage: Callable[[str], None] | None = None,
) -> Decomposition:
    """The components of levels 1 to k, for k up to 5, and their witnesses.

    The arrays must be contiguous and within 0..n-1. `weight` is how many nodes each vertex stands
    for; the sum must fit in 32 bits. `on_stage` hears the name of each stage as it starts.
    """
    announce = on_stage or (lambda stage: None)
    announce("shrink")
    shrunk = shrink_while_it_pays(source, target, n)

    announce("search")
    if shrunk is None:
        forest, number = search(source, target, n)
    else:
        forest, number = search(shrunk.source, shrunk.target, shrunk.count)
        number = lift.gather(number, shrunk.group)
    if shrunk is None and weight is None:
        below = forest.size
    else:
        weight = np.ones(n, np.int32) if weight is None else weight
        below = forest.sum_subtrees(lift.sum_weights(number, forest.n, weight))

    levels = _Levels(k, witnesses, announce)
    levels.climb(forest, below, lift.smallest_inputs(number, forest.n))
    del forest, below

    announce("labels and witnesses")
    kept = None if shrunk is None else shrunk.edges
    return Decomposition(
        lift.lift_labels(levels.labels, number),
        {
            size: lift.lift_witnesses(levels.witnesses.pop(size), n, kept, source, target)
            for size in sorted(levels.witnesses)
        },
    )


def shrink_while_it_pays(source: Array, target: Array, n: int) -> Shrunk | None:
    shrunk = None
    while len(source) > WORTH_SHRINKING * n:
        step = shrink(source, target, n)
        paid = len(step.source) < 0.75 * len(source)
        source, target, n = step.source, step.target, step.count
        if shrunk is not None:
            step = replace(step, edges=shrunk.edges[step.edges], group=step.group[shrunk.group])
        shrunk = step
        if not paid:
            break
    return shrunk


@dataclass
class _Partition:
    """The components found so far on one forest, and what each of its vertices stands for."""

    forest: Forest
    below: Array  # the weight of each subtree
    total: Array  # the weight of each vertex's connected component
    smallest: Array  # each vertex's smallest input vertex
    leader: Array


class _Levels:
    """Finds the cuts of each size, and collects labels and witness rows on the first forest."""

    def __init__(self, k: int, with_witnesses: bool, announce: Callable[[str], None]) -> None:
        self.k, self.with_witnesses, self.announce = k, with_witnesses, announce
        self.labels: list[Array] = []
        self.witnesses: dict[int, Array] = {}

    def climb(self, forest: Forest, below: Array, smallest: Array) -> None:
        roots = components.trees(forest.parent)
        self.labels.append(components.smallest_members(roots, smallest))
        if self.k == 1:
            return
        self.announce("bridges and 2-cuts")
        whole = _Partition(forest, below, lift.gather(below, roots), smallest, roots)
        cactus = Cactus(forest)
        none = np.zeros(forest.n, np.int32)
        self.labels.append(self._split(whole, forest.parent, cactus.bridges, none))
        if self.k >= 3:
            self.labels.append(self._split(whole, cactus.bridged_parent, cactus.two_cuts, none))
        if self.k >= 4:
            self.announce("3-cuts and 4-cuts")
            pieces = Pieces(cactus, below)
            total = lift.gather(whole.total, pieces.vertex)
            del cactus, whole
            for label in self._climb_pieces(pieces, total, lift.gather(smallest, pieces.vertex)):
                self.labels.append(np.array(smallest))
                lift.scatter(label, pieces.vertex, self.labels[-1])

    def _climb_pieces(self, pieces: Pieces, total: Array, smallest: Array) -> list[Array]:
        forest = pieces.forest
        roots = components.trees(forest.parent)
        partition = _Partition(forest, pieces.below, total, smallest, roots)
        direct = {
            size: direct_weights(forest, pieces.below, total, pieces.degree, size)
            for size in range(3, self.k)
        }

        def contested(size: int) -> Array:
            marks = components.contested(partition.leader, pieces.degree, direct[size], size)
            return np.asarray(forest.sum_subtrees(marks))

        marks = contested(3)
        three_cuts, four_cuts = np.empty((0, 3), np.int32), np.empty((0, 4), np.int32)
        if marks.any():
            found = collect_cuts(forest, with_four_cuts=self.k == 5 and bool(contested(4).any()))
            three_cuts, four_cuts = found.three_cuts, found.four_cuts
            three_cuts = three_cuts[separates_marks(forest, three_cuts, marks, roots)]
        labels = [self._split(partition, forest.parent, three_cuts, direct[3])]
        if self.k == 5:
            self.announce("select 4-cuts")
            marks = contested(4)
            if separates_marks(forest, four_cuts, marks, roots).any():
                four_cuts = select_four_cuts(forest, four_cuts, partition.leader, marks, roots)
            else:  # nor does any cut that they imply
                four_cuts = four_cuts[:0]
            labels.append(self._split(partition, forest.parent, four_cuts, direct[4]))
        return labels

    def _split(self, partition: _Partition, parent: Array, cuts: Array, direct: Array) -> Array:
        """Moves the partition one level up, and returns its labels."""
        atoms = Atoms(partition.forest, parent, cuts)
        leader = components.refine(partition.leader, atoms, direct)
        label = components.smallest_members(leader, partition.smallest)
        if self.with_witnesses:
            self.witnesses[cuts.shape[1]] = pick_witnesses(
                atoms, partition.below, partition.total, direct, partition.leader, leader, label
            )
        partition.leader = leader
        return label
