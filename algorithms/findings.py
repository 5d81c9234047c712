"""Takes each level as it is found, and lifts it to the input while the next one is sought."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from . import lift
from .decomposition import Decomposition, Witnesses
from .second_core import SecondCore, Task

Array = NDArray[np.int32]


class Findings:
    """
    number  each input vertex's number in the first forest
    kept    the input position of each edge that was searched, or None if all were
    """

    def __init__(
        self,
        source: Array,
        target: Array,
        number: Array,
        kept: Array | None,
        k: int,
        with_witnesses: bool,
        second_core: SecondCore,
    ) -> None:
        self._source, self._target, self._number, self._kept = source, target, number, kept
        self._with_witnesses, self._second_core = with_witnesses, second_core
        self._labels = np.empty((k, len(number)), np.int32)
        self._levels: list[Task[None]] = []
        self._witnesses: list[Task[Witnesses]] = []

    def add_labels(self, label: Array) -> None:
        """The next level: the label of each vertex of the first forest."""
        row = self._labels[len(self._levels)]
        self._levels.append(self._second_core.start(lift.gather_into, label, self._number, row))

    def add_witnesses(self, pick: Callable[[], Array]) -> None:
        """The next cut size. `pick` gives the rows of `pick_witnesses`, if they are wanted."""
        if self._with_witnesses:
            self._witnesses.append(self._second_core.start(self._lift_witnesses, pick))

    def _lift_witnesses(self, pick: Callable[[], Array]) -> Witnesses:
        n = len(self._number)
        return lift.lift_witnesses(pick(), n, self._kept, self._source, self._target)

    def finish(self) -> Decomposition:
        # The second core works from the front.
        for level in reversed(self._levels):
            level.result()
        witnesses = {size: task.result() for size, task in enumerate(self._witnesses, 1)}
        return Decomposition(self._labels, witnesses)
