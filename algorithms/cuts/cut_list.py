"""A growing list of cuts."""

import cython
import numpy as np
from numpy.typing import NDArray

from ..arrays import ints, table

if not cython.compiled:
    from ..arrays import FAR, Count, Edge
    from .case import Case


class CutList:
    """Rows of `width` edge codes. A 4-cut also records the case that found it."""

    def __init__(self, width: Count) -> None:
        self.length = 0
        self.rows = table(64, width)
        self.cases = ints(64)

    def add3(self, a: Edge, b: Edge, c: Edge) -> cython.int:
        row = self.length
        if row == len(self.rows):
            with cython.gil:
                self._grow()
        self.rows[row, 0], self.rows[row, 1], self.rows[row, 2] = a, b, c
        self.length = row + 1
        return row

    def add4(self, case: Case, a: Edge, b: Edge, c: Edge, d: Edge) -> cython.int:
        row = self.add3(a, b, c)
        self.rows[row, 3], self.cases[row] = d, case
        return row

    def _grow(self) -> None:
        if self.length > FAR // 4:
            raise MemoryError("The graph has too many small cuts for 32-bit indices.")
        rows, cases = table(4 * self.length, self.rows.shape[1]), ints(4 * self.length)
        rows[: self.length], cases[: self.length] = self.rows, self.cases
        self.rows, self.cases = rows, cases

    def edges(self) -> NDArray[np.int32]:
        return np.asarray(self.rows)[: self.length]

    def found_by(self) -> NDArray[np.int32]:
        return np.asarray(self.cases)[: self.length]
