"""NumPy to Arrow and back, without copies and without pandas.

`pa.array`, `pa.scalar` and `Array.to_numpy` all import pandas, which takes longer than a small job.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def to_arrow(values: NDArray[Any]) -> pa.Array:
    """Wraps a one-dimensional array of numbers or booleans."""
    is_mask = values.dtype == np.bool_
    data = np.packbits(values, bitorder="little") if is_mask else np.ascontiguousarray(values)
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(data)])


def to_numpy(values: pa.Array | pa.ChunkedArray) -> NDArray[Any]:
    """Numbers or booleans, read-only. The entries at nulls are arbitrary."""
    if values.type == pa.bool_():
        return to_numpy(values.cast(pa.uint8())).view(np.bool_)
    values = contiguous(values)
    kind = "f" if pa.types.is_floating(values.type) else str(values.type)[0]
    dtype = np.dtype(f"{kind}{values.type.byte_width}")
    if len(values) == 0:
        return np.empty(0, dtype)
    return np.frombuffer(values.buffers()[1], dtype, len(values), values.offset * dtype.itemsize)


def contiguous(values: pa.Array | pa.ChunkedArray) -> pa.Array:
    if isinstance(values, pa.Array):
        return values
    if values.num_chunks == 0:
        return pa.nulls(0, values.type)
    return values.chunk(0) if values.num_chunks == 1 else pa.concat_arrays(values.chunks)


def strings(texts: Sequence[str]) -> pa.Array:
    """A string array; index it to get a scalar for `pyarrow.compute`."""
    return binaries([text.encode() for text in texts]).view(pa.string())


def binaries(values: Sequence[bytes | None]) -> pa.Array:
    present = [value or b"" for value in values]
    valid = to_arrow(np.array([value is not None for value in values], np.bool_)).buffers()[1]
    offsets = np.cumsum([0, *map(len, present)], dtype=np.int32)
    buffers = [valid, pa.py_buffer(offsets), pa.py_buffer(b"".join(present))]
    return pa.Array.from_buffers(pa.binary(), len(values), buffers)


def arrow_owned(data: bytes) -> pa.Buffer:
    """A copy for Arrow's threads to read.

    They may outlive the call, and one that frees Python's memory during exit aborts the process.
    """
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return buffer
