"""Climbs from level 1 to level 5 on a searched graph, dividing components by ever larger cuts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import components, lift
from .atoms import Atoms
from .cactus import Cactus
from .cuts.collection import collect_cuts
from .forest import Forest
from .pieces import Pieces
from .selection.filters import separates_marks
from .selection.parallel_family import select_four_cuts
from .witnesses import direct_weights, pick_witnesses

Array = NDArray[np.int32]


@dataclass
class _Partition:
    """The components found so far on one forest, and what each of its vertices stands for."""

    forest: Forest
    below: Array  # the weight of each subtree
    total: Array  # the weight of each vertex's connected component
    smallest: Array  # each vertex's smallest input vertex
    leader: Array
    label: Array  # the smallest input vertex of each vertex's component

    def on(self, pieces: Pieces) -> "_Partition":
        """The same 3-components, as the trees of the pieces' forest."""
        total, smallest, label = (
            lift.gather(values, pieces.vertex) for values in (self.total, self.smallest, self.label)
        )
        roots = components.trees(pieces.forest.parent)
        return _Partition(pieces.forest, pieces.below, total, smallest, roots, label)


class Levels:
    """Finds the cuts of each size, and collects labels and witness rows on the first forest.

    labels[j - 1]  each forest vertex's label at level j
    witnesses[j]   the rows of `pick_witnesses` for the cuts of j edges
    """

    def __init__(self, k: int, with_witnesses: bool, announce: Callable[[str], None]) -> None:
        self.k, self.with_witnesses, self.announce = k, with_witnesses, announce
        self.labels: list[Array] = []
        self.witnesses: dict[int, Array] = {}

    def climb(self, forest: Forest, below: Array, smallest: Array) -> None:
        roots = components.trees(forest.parent)
        label = components.smallest_members(roots, smallest)
        self.labels.append(label)
        if self.k == 1:
            return
        self.announce("bridges and 2-cuts")
        whole = _Partition(forest, below, lift.gather(below, roots), smallest, roots, label)
        cactus = Cactus(forest)
        none = np.zeros(forest.n, np.int32)
        self.labels.append(self._split(whole, forest.parent, cactus.bridges, none))
        if self.k >= 3:
            self.labels.append(self._split(whole, cactus.bridged_parent, cactus.two_cuts, none))
        if self.k >= 4:
            self.announce("3-cuts and 4-cuts")
            pieces = Pieces(cactus, below)
            partition = whole.on(pieces)
            del cactus, whole
            for label in self._climb_pieces(partition, pieces.degree):
                self.labels.append(np.array(smallest))
                lift.scatter(label, pieces.vertex, self.labels[-1])

    def _climb_pieces(self, partition: _Partition, degree: Array) -> list[Array]:
        forest, roots = partition.forest, partition.leader
        direct = {
            size: direct_weights(forest, partition.below, partition.total, degree, size)
            for size in range(3, self.k)
        }

        def contested(size: int) -> Array:
            marks = components.contested(partition.leader, degree, direct[size], size)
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
        size = cuts.shape[1]
        rows = np.empty((0, 2 + size), np.int32)
        if len(cuts) or np.any(direct):
            atoms = Atoms(partition.forest, parent, cuts)
            leader = components.refine(partition.leader, atoms, direct)
            label = components.smallest_members(leader, partition.smallest)
            if self.with_witnesses:
                rows = pick_witnesses(
                    atoms, partition.below, partition.total, direct, partition.leader, leader, label
                )
            partition.leader, partition.label = leader, label
        if self.with_witnesses:
            self.witnesses[size] = rows
        return partition.label
