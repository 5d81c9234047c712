"""Runs the cases on a forest, then on its contractions (Theorem 8.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import sort_rows
from ..dfs import search
from ..forest import Forest
from ..leaps import Leaps
from .branch_cases import BranchCases
from .branching import Branching
from .case import Case
from .chain_cases import ask_for_chain_cuts, find_near_cuts
from .contraction import contract_back_edges
from .cut_list import CutList
from .lookup import Lookup
from .prefix_cases import find_prefix_cuts


@dataclass(frozen=True)
class Collection:
    """Cuts as rows of ascending edge codes."""

    three_cuts: NDArray[np.int32]
    """Every 3-cut, once."""

    four_cuts: NDArray[np.int32]
    """O(n) 4-cuts that imply all others (Lemma 1.1). A cut may appear twice."""

    found_by: NDArray[np.int32]
    """The `Case` of each 4-cut."""


def collect_cuts(forest: Forest, with_four_cuts: bool = True) -> Collection:
    """Each tree of the forest must span a 3-edge-connected graph, with its back-edges ranked.

    Each round has at most two thirds of the edges of the one before.
    """
    three, four = _cuts_with_a_back_edge(forest, with_four_cuts)
    three_cuts, four_cuts = [three.edges()], [four.edges()]
    codes = None  # the first forest's code for each edge of the current one
    while True:
        graph = contract_back_edges(forest)
        if graph.count == 0:
            break
        kept = graph.edges if codes is None else codes[graph.edges]
        forest, _ = search(graph.source, graph.target, graph.count)
        forest.rank_back_edges()
        codes = kept[np.asarray(forest.arc) >> 1]
        more_three, more_four = _cuts_with_a_back_edge(forest, with_four_cuts)
        three_cuts.append(codes[more_three.edges()])
        four_cuts.append(codes[more_four.edges()])
    all_three_cuts, all_four_cuts = np.concatenate(three_cuts), np.concatenate(four_cuts)
    sort_rows(all_three_cuts)
    sort_rows(all_four_cuts)
    found_by = np.full(len(all_four_cuts), Case.TYPE_4, np.int32)
    found_by[: four.length] = four.found_by()
    return Collection(all_three_cuts, all_four_cuts, found_by)


def _cuts_with_a_back_edge(forest: Forest, with_four_cuts: bool) -> tuple[CutList, CutList]:
    """Proposition 8.1."""
    three_cuts, four_cuts = CutList(3), CutList(4)
    leaps = Leaps(forest)
    tree = Branching(leaps)
    by_meet, by_lone = Lookup(leaps), Lookup(leaps)
    BranchCases(tree, three_cuts, four_cuts, by_meet, by_lone).sweep(with_four_cuts)
    ancestors = find_prefix_cuts(tree, three_cuts, four_cuts, with_four_cuts)
    if with_four_cuts:
        ask_for_chain_cuts(tree, ancestors, by_meet, by_lone)
        by_meet.answer(tree.last, tree.deeper_meet, four_cuts)
        by_lone.answer(tree.last_lone, tree.deeper_lone, four_cuts)
        find_near_cuts(tree, four_cuts)
    return three_cuts, four_cuts
