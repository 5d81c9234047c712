"""64-bit hashes of byte strings, a whole column at a time and with no Python object per string."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

_MULTIPLIER = 0x9E3779B97F4A7C15
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)
_BLOCK_ROWS = 1 << 15  # Keeps the temporary arrays in cache.


def fingerprints(values: pa.Array, seed: int) -> NDArray[np.uint64]:
    """Hashes a `large_binary` array. Equal strings get equal hashes; others rarely do."""
    hashes = np.empty(len(values), np.uint64)
    if len(values):
        _, offset_buffer, data = values.buffers()
        offsets = np.frombuffer(offset_buffer, np.int64, len(values) + 1, 8 * values.offset)
        content = np.frombuffer(data or b"", np.uint8)
        for row in range(0, len(values), _BLOCK_ROWS):
            bounds = offsets[row : row + _BLOCK_ROWS + 1]
            block = content[bounds[0] : bounds[-1]]
            hashes[row : row + _BLOCK_ROWS] = _hash_block(block, bounds - bounds[0], seed)
    return hashes


def fingerprint(value: bytes, seed: int) -> int:
    """The same hash of one string, without the fixed cost of array operations."""
    hashed = _mix(len(value) + (seed << 32))
    for start in range(0, max(len(value), 1), 8):
        hashed = _mix(hashed ^ int.from_bytes(value[start : start + 8], "little"))
    return int(hashed)


def _hash_block(
    content: NDArray[np.uint8], bounds: NDArray[np.int64], seed: int
) -> NDArray[np.uint64]:
    # words[i] is the eight bytes from position i on.
    padded = np.concatenate([content, np.zeros(8, np.uint8)])
    words: NDArray[np.uint64] = np.ndarray(len(content) + 1, "<u8", padded, strides=1)
    position, left = bounds[:-1], np.diff(bounds)
    hashes: NDArray[np.uint64] = _mix(left.astype(np.uint64) + np.uint64(seed << 32))
    rows = np.arange(len(left))
    while len(rows):
        hashes[rows] = _mix(hashes[rows] ^ (words[position] & _FIRST_BYTES[np.minimum(left, 8)]))
        longer = left > 8
        rows, position, left = rows[longer], position[longer] + 8, left[longer] - 8
    return hashes


def _mix(words: Any) -> Any:
    """Scrambles a Python integer, or each entry of a uint64 array, to the same value."""
    for _ in range(2):
        words = (words * _MULTIPLIER) & (2**64 - 1)
        words ^= words >> 32
    return words
