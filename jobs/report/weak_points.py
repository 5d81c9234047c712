"""Folds cuts that are variants of each other into one weak point, and picks those to draw.

Along a chain of bridges, every bridge cuts off nearly the same nodes. A result does not list the
sides of its cuts, so two cuts count as variants only where its tables prove that they meet.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fivecc.jobs.report.cuts import Cut

CARDS = 12
CARDS_KEPT_PER_SIZE = 2
SIMILAR = 0.6
NEARLY = 0.8


@dataclass
class WeakPoint:
    largest: Cut
    cut: Cut
    """The variant to draw: the one with the fewest edges."""

    variants: set[Cut]
    overlaps: int | None = None
    """The position of an earlier weak point that is known to cut off some of the same nodes."""

    def resembles(self, smaller: Cut) -> bool:
        """A cut with fewer edges is news, unless it does nearly the same harm."""
        share = NEARLY if smaller.size < self.cut.size else SIMILAR
        return smaller.cut_off >= share * self.cut.cut_off


def weak_points(cuts: list[Cut], labels: NDArray[np.int32]) -> list[WeakPoint]:
    """The best few of each cut size, and the largest of the others. `cuts` must be descending."""
    overlapping = _overlapping(cuts, labels)
    points = _pick(_fold(cuts, overlapping))
    for rank, point in enumerate(points):
        earlier = (i for i in range(rank) if points[i].cut in overlapping[point.cut])
        point.overlaps = next(earlier, None)
    return points


def _fold(cuts: list[Cut], overlapping: dict[Cut, set[Cut]]) -> list[WeakPoint]:
    # Two cuts on either side of the middle share no node, yet split the graph in the same way.
    halving = {cut for cut in cuts if cut.cut_off >= NEARLY * cut.rest}
    points: list[WeakPoint] = []
    for cut in cuts:
        facing = {c for c in halving if c.ends & cut.ends} if cut in halving else set()
        near = overlapping[cut] | facing
        point = next(
            (p for p in points if not near.isdisjoint(p.variants) and p.resembles(cut)), None
        )
        if point is None:
            points.append(WeakPoint(cut, cut, {cut}))
        else:
            point.variants.add(cut)
            point.cut = cut if cut.size < point.cut.size else point.cut
    return points


def _pick(points: list[WeakPoint]) -> list[WeakPoint]:
    points = sorted(points, key=lambda point: (-point.cut.cut_off, point.cut.size))
    seen: Counter[int] = Counter()
    spare = []
    for point in points:
        seen[point.cut.size] += 1
        spare.append(seen[point.cut.size] > CARDS_KEPT_PER_SIZE)
    chosen = sorted(range(len(points)), key=spare.__getitem__)[:CARDS]
    return [points[rank] for rank in sorted(chosen)]


def _overlapping(cuts: list[Cut], labels: NDArray[np.int32]) -> dict[Cut, set[Cut]]:
    """For each cut, those that are known to cut off some node that it does."""
    by_block = defaultdict(list)
    for cut in cuts:
        for block in cut.blocks_inside(labels):
            by_block[cut.size, block].append(cut)
    sizes = {cut.size for cut in cuts}

    def cutting_off(node: int) -> list[Cut]:
        return [cut for size in sizes for cut in by_block[size, int(labels[size, node])]]

    overlapping: dict[Cut, set[Cut]] = {cut: set() for cut in cuts}
    for cut in cuts:
        others: set[Cut] = set()
        for edge in cut.edges:
            others.update(cutting_off(edge.inside))
            # An edge that another cut leaves alone has both ends on the same side of that cut.
            others.update(c for c in cutting_off(edge.outside) if edge.name not in c.edge_names)
        overlapping[cut] |= others
        for other in others:
            overlapping[other].add(cut)
    return overlapping
