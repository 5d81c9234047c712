"""Climbs from level 1 to level 5 on a searched graph, dividing components by ever larger cuts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from . import components, lift
from .atoms import Atoms
from .cactus import Cactus
from .cuts.collection import collect_cuts
from .findings import Findings
from .forest import Forest
from .pieces import Pieces
from .second_core import SecondCore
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
    """Finds the cuts of each size, and hands each level's labels and witnesses to `findings`."""

    def __init__(
        self, k: int, findings: Findings, second_core: SecondCore, announce: Callable[[str], None]
    ) -> None:
        self.k, self.findings, self.second_core, self.announce = k, findings, second_core, announce

    def climb(self, forest: Forest, below: Array, smallest: Array) -> None:
        roots = components.trees(forest.parent)
        label = components.smallest_members(roots, smallest)
        self.findings.add_labels(label)
        if self.k == 1:
            return
        self.announce("bridges and 2-cuts")
        whole = _Partition(forest, below, lift.gather(below, roots), smallest, roots, label)
        cactus = Cactus(forest)
        none = np.zeros(forest.n, np.int32)
        self.findings.add_labels(self._split(whole, forest.parent, cactus.bridges, none))
        if self.k >= 3:
            self.findings.add_labels(
                self._split(whole, cactus.bridged_parent, cactus.two_cuts, none)
            )
        if self.k >= 4:
            self.announce("3-cuts and 4-cuts")
            pieces = Pieces(cactus, below)
            partition = whole.on(pieces)
            del cactus, whole
            for label in self._climb_pieces(partition, pieces.degree):
                everywhere = np.array(smallest)
                lift.scatter(label, pieces.vertex, everywhere)
                self.findings.add_labels(everywhere)

    def _climb_pieces(self, partition: _Partition, degree: Array) -> Iterator[Array]:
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
            with_four_cuts = self.k == 5 and bool(contested(4).any())
            found = collect_cuts(forest, with_four_cuts, self.second_core)
            three_cuts, four_cuts = found.three_cuts, found.four_cuts
            three_cuts = three_cuts[separates_marks(forest, three_cuts, marks, roots)]
        yield self._split(partition, forest.parent, three_cuts, direct[3])
        if self.k == 5:
            self.announce("select 4-cuts")
            marks = contested(4)
            if separates_marks(forest, four_cuts, marks, roots).any():
                four_cuts = select_four_cuts(forest, four_cuts, partition.leader, marks, roots)
            else:  # nor does any cut that they imply
                four_cuts = four_cuts[:0]
            yield self._split(partition, forest.parent, four_cuts, direct[4])

    def _split(self, partition: _Partition, parent: Array, cuts: Array, direct: Array) -> Array:
        """Moves the partition one level up, and returns its labels."""
        if not (len(cuts) or np.any(direct)):
            self.findings.add_witnesses(lambda: np.empty((0, 2 + cuts.shape[1]), np.int32))
            return partition.label
        atoms, before = Atoms(partition.forest, parent, cuts), partition.leader
        after = components.refine(before, atoms, direct)
        label = components.smallest_members(after, partition.smallest)
        weights = partition.below, partition.total, direct
        self.findings.add_witnesses(partial(pick_witnesses, atoms, *weights, before, after, label))
        partition.leader, partition.label = after, label
        return label
