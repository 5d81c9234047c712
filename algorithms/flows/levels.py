"""Components from flows, from the highest level down."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from .network import Network

Array = NDArray[np.int32]


def descend(
    source: Array,
    target: Array,
    position: Array,
    levels: range,
    classes: Callable[[int], Array],
) -> Iterator[tuple[int, Array]]:
    """Yields each level j, highest first, and the j-components within each of `classes(j)`.

    What a level proves stays contracted for the levels below it, whose cuts are smaller. So
    vertices that share a class at one level must share one at the lower levels too. `position` is
    that of `preorder`, and labels are the smallest vertex of each component.
    """
    labels = np.arange(len(position), dtype=np.int32)
    network = Network(source, target, position)
    for level in reversed(levels):
        if network.is_split:
            del network
            source, target = labels[source], labels[target]
            apart = source != target
            source, target = source[apart], target[apart]
            network = Network(source, target, position)
        labels = network.refine(classes(level), level)[labels]
        yield level, labels
