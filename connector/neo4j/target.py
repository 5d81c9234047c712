"""The state that a result asks of the database."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..buffers import contiguous
from ..errors import InputError
from .names import Key
from .nodes import Nodes
from .options import Output

_SHOWN = 5
_TEXT = (pa.string(), pa.large_string())


@dataclass(frozen=True)
class Target:
    handles: pa.Array
    keys: pa.Array
    """With `handles`, the nodes that carry results. Other tables refer to their positions."""

    identified_by: tuple[Key, ...]
    properties: dict[str, pa.Array]
    """Each property's value on each of those nodes."""

    witness_type: str | None
    witnesses: list[pa.Array]
    """The positions of `inside` and `outside`, then a column for each of WITNESS_PROPERTIES."""

    @classmethod
    def nothing(cls) -> "Target":
        empty = pa.array([], pa.large_string())
        return cls(empty, empty, (), {}, None, [pa.array([], pa.int64())] * 6)

    @classmethod
    def of(cls, table: pa.Table, cuts: pa.Table, nodes: Nodes, output: Output) -> "Target":
        """From a result's `nodes` and `cuts` tables. Each of its keys must be among `nodes`."""
        keys = _storable(table["node"], "Node keys")
        handles = nodes.handles.take(_locate(keys, nodes))
        properties = {
            name: _storable(table[f"component_{level}"], "Node keys")
            for level, name in output.properties.items()
        }
        cuts = cuts.filter(np.isin(cuts["cut_size"].to_numpy(), output.cut_sizes))
        ends = [pc.index_in(cuts[end].cast(keys.type), keys) for end in ("inside", "outside")]
        columns = ("cut_size", "component", "nodes_cut_off", "edge")
        witnesses = [*map(contiguous, ends), *(_storable(cuts[c], "Edge ids") for c in columns)]
        kind = output.witness_type if output.cut_sizes else None
        return cls(handles, keys, nodes.identified_by, properties, kind, witnesses)

    @property
    def types(self) -> list[str]:
        return [] if self.witness_type is None else [self.witness_type]


def _storable(column: pa.ChunkedArray, what: str) -> pa.Array:
    if column.type in _TEXT:
        return contiguous(column.cast(pa.large_string()))
    if not pa.types.is_integer(column.type):
        raise InputError(
            f"{what} of type {column.type} cannot be written to Neo4j. "
            "Cast the column to integers or text."
        )
    try:
        return contiguous(column.cast(pa.int64()))
    except pa.ArrowInvalid:
        raise InputError(
            f"{what} reach {pc.max(column).as_py()}, and Neo4j's integers end at 2^63 - 1. "
            "Cast the column to text."
        ) from None


def _locate(keys: pa.Array, nodes: Nodes) -> pa.Array:
    """The position of each key among `nodes`."""
    if not len(keys):
        return pa.array([], pa.int32())
    named = " or ".join(map(str, nodes.identified_by))
    if keys.type != nodes.keys.type:
        raise InputError(
            f"The input has keys such as {keys[0].as_py()!r}, but {named} has values such as "
            f"{nodes.keys[0].as_py()!r}. Make both integers, or both text."
        )
    positions = pc.index_in(keys, nodes.keys)
    if positions.null_count:
        first = ", ".join(map(repr, keys.filter(positions.is_null())[:_SHOWN].to_pylist()))
        raise InputError(
            f"{positions.null_count:,} of the input's {len(keys):,} nodes match no {named} in the "
            f"database, first {first}. Create them, or check --key. Nothing was written."
        )
    return positions
