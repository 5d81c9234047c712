"""Runs the cases on a forest, then on its contractions (Theorem 8.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import sort_rows
from ..dfs import search
from ..edge_list import EdgeList
from ..forest import Forest
from ..leaps import Leaps
from ..second_core import ONE_CORE, SecondCore, results
from .branch_cases import BranchCases
from .branching import Branching
from .case import Case
from .chain_cases import (
    find_cuts_by_lone,
    find_cuts_by_lower_meet,
    find_cuts_by_meet,
    find_near_cuts,
)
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


def collect_cuts(
    forest: Forest, with_four_cuts: bool = True, second_core: SecondCore = ONE_CORE
) -> Collection:
    """Each tree of the forest must span a 3-edge-connected graph, with its back-edges ranked.

    Each round has at most two thirds of the edges of the one before.
    """
    three, fours, graph = _round(forest, with_four_cuts, second_core)
    three_cuts, four_cuts = [three.edges()], [four.edges() for four in fours]
    found_by = [four.found_by() for four in fours]
    codes = None  # the first forest's code for each edge of the current one
    while graph.count:
        kept = graph.edges if codes is None else codes[graph.edges]
        forest, _ = search(graph.source, graph.target, graph.count)
        forest.rank_back_edges()
        codes = kept[np.asarray(forest.arc) >> 1]
        three, fours, graph = _round(forest, with_four_cuts, second_core)
        three_cuts.append(codes[three.edges()])
        four_cuts += [codes[four.edges()] for four in fours]
        found_by += [np.full(four.length, Case.TYPE_4, np.int32) for four in fours]
    all_three_cuts, all_four_cuts = np.concatenate(three_cuts), np.concatenate(four_cuts)
    sort_rows(all_three_cuts)
    sort_rows(all_four_cuts)
    return Collection(all_three_cuts, all_four_cuts, np.concatenate(found_by))


def _round(
    forest: Forest, with_four_cuts: bool, second_core: SecondCore
) -> tuple[CutList, list[CutList], EdgeList]:
    """The 3-cuts and 4-cuts that have a back-edge (Proposition 8.1), and the next round's graph."""
    branching = second_core.start(Branching, forest)
    contracted = second_core.start(contract_back_edges, forest)
    leaps = Leaps(forest)
    tree = branching.result()
    tree.leaps = leaps

    three_cuts, four_cuts = CutList(3), CutList(4)
    by_meet, by_lone = Lookup(leaps), Lookup(leaps)
    BranchCases(tree, three_cuts, four_cuts, by_meet, by_lone).sweep(with_four_cuts)
    if not with_four_cuts:
        find_prefix_cuts(tree, three_cuts, four_cuts, with_four_cuts)
        return three_cuts, [four_cuts], contracted.result()
    tasks = [second_core.start(find_near_cuts, tree)]
    above = find_prefix_cuts(tree, three_cuts, four_cuts, with_four_cuts)
    tasks += [
        second_core.start(find_cuts_by_lone, tree, above, by_lone),
        second_core.start(find_cuts_by_lower_meet, tree, above),
        second_core.start(find_cuts_by_meet, tree, above, by_meet),
    ]
    return three_cuts, [four_cuts, *results(tasks)], contracted.result()
