"""Sorts keys. Text goes as integers first, since comparing strings waits for memory."""

from os.path import commonprefix

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .buffers import to_arrow, to_numpy
from .key_types import VARIABLE_WIDTH


def ascending_positions(keys: pa.Array) -> NDArray[np.int64]:
    """The order of distinct keys, none of them null. Text ascends by code point."""
    if keys.type not in VARIABLE_WIDTH or len(keys) < 2:
        return to_numpy(pc.sort_indices(keys)).view(np.int64)
    words = _leading_words(keys.cast(pa.large_binary()))
    order = words.argsort()
    words = words[order]
    tied = np.zeros(len(keys), np.bool_)
    tied[1:] = words[1:] == words[:-1]
    tied[:-1] |= tied[1:]
    unsettled = order[tied]
    order[tied] = unsettled[to_numpy(pc.sort_indices(keys.take(to_arrow(unsettled))))]
    return order


def _leading_words(keys: pa.Array) -> NDArray[np.uint64]:
    """The eight bytes after the start that all keys share, padded with zeros."""
    shared = len(commonprefix([*pc.min_max(keys).as_py().values()]))
    heads = pc.binary_slice(keys, shared, shared + 8).view(pa.large_string())
    padded = pc.ascii_rpad(heads, width=8, padding="\0")
    return np.frombuffer(padded.buffers()[2], ">u8", len(keys)).astype(np.uint64)
