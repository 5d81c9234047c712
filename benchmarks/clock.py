"""Times one call."""

import os
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Seconds = NDArray[np.float64]
"""Wall-clock time, then processor time with that of child processes."""


def timed(action: Callable[[], Any]) -> tuple[Seconds, Any]:
    def now() -> Seconds:
        return np.array([time.perf_counter(), time.process_time() + sum(os.times()[2:4])])

    start = now()
    value = action()
    return now() - start, value
