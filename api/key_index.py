"""Finds the vertices that node keys name."""

from functools import cached_property
from typing import TYPE_CHECKING, Any
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fivecc.connector.errors import InputError
from fivecc.connector.key_types import plain
from fivecc.connector.results.columns import is_binary, is_text

if TYPE_CHECKING:
    import pandas as pd


def is_one_key(keys: object) -> bool:
    """Tells one key from an array of them."""
    if isinstance(keys, str | bytes | pa.Scalar) or getattr(keys, "ndim", None) == 0:
        return True
    return not hasattr(keys, "__len__")


def key_from_text(text: str, kind: pa.DataType) -> int | str | bytes | UUID:
    """A key as typed on a command line, in the type of the graph's keys."""
    try:
        if pa.types.is_integer(kind):
            return int(text)
        if kind == pa.uuid():
            return UUID(text)
        return bytes.fromhex(text.replace("-", "")) if is_binary(kind) else text
    except ValueError:
        wanted = "binary, written in hexadecimal" if is_binary(kind) else "integers"
        raise InputError(f"No such node: {text!r}. The graph's keys are {wanted}.") from None


class KeyIndex:
    """Key to position among distinct keys, in expected constant time once the table is built.

    Keys match exactly and within their kind: 7 is not "7", and True is not 1.
    """

    def __init__(self, keys: pa.Array | pa.ChunkedArray, noun: str = "node") -> None:
        self._keys = _unwrapped(keys)
        self._noun = noun

    def position(self, key: Any) -> int:
        key = key.as_py() if isinstance(key, pa.Scalar) else key
        key = key.item() if isinstance(key, np.generic | np.ndarray) else key
        return int(self.positions([key])[0])

    def positions(self, keys: Any) -> NDArray[np.integer]:
        """Raises InputError unless every key is present."""
        wanted = self._in_own_type(keys)
        found: NDArray[np.integer]
        if pa.types.is_integer(wanted.type):
            found = self._integer_positions(wanted.to_numpy(zero_copy_only=False))
        elif len(wanted) * 2 >= len(self._keys):
            # Arrow rebuilds its table on every call, but makes no Python object per key.
            found = pc.index_in(wanted, value_set=self._keys).fill_null(-1).to_numpy()
        else:
            found = self._hashed(wanted.to_numpy(zero_copy_only=False))
        if len(found) and found.min() < 0:
            missing = np.flatnonzero(found < 0)
            others = f", nor are {len(missing) - 1:,} more of the keys" if len(missing) > 1 else ""
            key = wanted[missing[0]].as_py()
            raise InputError(f"The {self._noun} {key!r} is not in the graph{others}.")
        return found

    def _integer_positions(self, wanted: NDArray[np.integer]) -> NDArray[np.integer]:
        if self._consecutive is None:
            return self._hashed(wanted)
        first, last = self._consecutive
        # In 64 bits, an offset of a key that is present comes out right even if a cast wraps.
        offsets = wanted.astype(np.int64) - first.astype(np.int64)
        return np.where((first <= wanted) & (wanted <= last), offsets, -1)

    @cached_property
    def _consecutive(self) -> tuple[np.integer, np.integer] | None:
        """The first and last key, if the keys count up in steps of one."""
        keys = self._keys.to_numpy(zero_copy_only=False)
        if len(keys) and int(keys[-1]) - int(keys[0]) == len(keys) - 1:
            return (keys[0], keys[-1]) if (keys[:-1] < keys[1:]).all() else None
        return None

    def _hashed(self, wanted: NDArray[Any]) -> NDArray[np.integer]:
        return self._table.get_indexer(_pandas_index(wanted))

    @cached_property
    def _table(self) -> "pd.Index[Any]":
        return _pandas_index(self._keys.to_numpy(zero_copy_only=False))

    def _in_own_type(self, keys: Any) -> pa.Array | pa.ChunkedArray:
        own = self._keys.type
        try:
            array = _to_arrow(keys, own)
            if array.null_count:
                raise InputError(f"A {self._noun} key is missing (null); drop it first.")
            if len(array) == 0:
                return self._keys[:0]
            if pa.types.is_floating(array.type) and pa.types.is_integer(own):
                # pandas turns the integers of a mixed row into floats; small ones survive that.
                if pc.max(pc.abs(array)).as_py() < 2 ** (
                    np.finfo(array.to_numpy().dtype).nmant + 1
                ):
                    return array.cast(own)
            elif any(kind(array.type) and kind(own) for kind in _KINDS):
                return array.cast(own)
            reason = f"got {array[0].as_py()!r} ({array.type})"
        except (pa.ArrowException, OverflowError, TypeError, UnicodeError) as error:
            reason = str(error)
        raise InputError(f"No such {self._noun}: the graph's keys are of type {own}; {reason}.")


_KINDS = (pa.types.is_integer, is_text, is_binary)


def _to_arrow(keys: Any, own: pa.DataType) -> pa.Array | pa.ChunkedArray:
    if own == pa.binary(16) and not isinstance(keys, pa.Array | pa.ChunkedArray):
        keys = [key.bytes if isinstance(key, UUID) else key for key in keys]
    if isinstance(keys, pa.Array | pa.ChunkedArray):
        array = keys
    elif hasattr(keys, "to_arrow"):
        array = keys.to_arrow()
    else:
        try:
            array = pa.array(keys)
        except OverflowError:
            array = pa.array(keys, pa.uint64())
    return _unwrapped(array)


def _unwrapped(array: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    array = plain(array)
    if isinstance(array.type, pa.BaseExtensionType):
        return array.cast(array.type.storage_type)
    return array


def _pandas_index(values: NDArray[Any]) -> "pd.Index[Any]":
    import pandas as pd

    # The explicit dtype stops pandas from turning Python strings back into an Arrow array.
    index: pd.Index[Any] = pd.Index(values, dtype=values.dtype, copy=False)
    return index
