"""Reads the selected nodes, and numbers them in ascending order of key."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..buffers import to_arrow, to_numpy
from ..errors import InputError
from ..graph import check_size
from .database import Transaction
from .names import Key, key_of
from .scan import Ids, candidates, scan

_SHOWN = 5


@dataclass(frozen=True)
class Nodes:
    """Entry v of each array describes vertex v."""

    keys: pa.Array
    """Ascending int64 or strings. The internal ids, if no key was chosen."""

    ids: Ids
    """Internal ids, which hold only in the transaction that read them."""

    handles: pa.Array
    """The values of `names.handle_of`: element ids, if no key was chosen."""

    identified_by: tuple[Key, ...]

    def vertices(self, ids: Ids) -> NDArray[np.int32]:
        """The vertex of each internal id, or -1 if it is not one of these nodes."""
        if not len(self.ids):
            return np.full(len(ids), -1, np.int32)
        ascending, vertices = self._by_id
        at = np.minimum(np.searchsorted(ascending, ids), len(ascending) - 1)
        return np.where(ascending[at] == ids, vertices[at], np.int32(-1))

    @cached_property
    def _by_id(self) -> tuple[Ids, NDArray[np.int32]]:
        order = np.argsort(self.ids)
        return self.ids[order], order.astype(np.int32)


def read_nodes(
    tx: Transaction, match: str, keys: tuple[Key, ...], *, from_query: bool = False
) -> Nodes:
    """The nodes `n` of `match`. Raises InputError unless each has a key of its own."""
    if from_query:
        # The user's query runs once, and not once for each batch.
        visited = np.sort(np.array(tx.row(f"{match} RETURN collect(id(n))")[0], np.int64))
        match = ""
    else:
        visited = candidates(tx, match)
    # A node without a key reads as "", which is refused below.
    name = f"coalesce({key_of('n', keys)}, '')" if keys else "elementId(n)"
    ids = [np.empty(0, np.int64)]
    names: list[Any] = []
    for batch in scan(tx, visited, match, ["id(n)", name]):
        ids.append(np.array(batch[0], np.int64))
        names += batch[1]
    found = np.concatenate(ids)
    check_size(len(found), 0)
    if keys:
        column, handles = _key_column(names, found, keys), to_arrow(found)
    else:
        column, handles = to_arrow(found), pa.array(names, pa.large_string())
    order = pc.sort_indices(column)
    nodes = Nodes(column.take(order), found[to_numpy(order)], handles.take(order), keys)
    _refuse_duplicates(nodes)
    return nodes


def _key_column(values: list[Any], ids: Ids, keys: tuple[Key, ...]) -> pa.Array:
    if "" in values:
        blank = [i for i, value in enumerate(values) if value == ""]
        first = ids[blank[:_SHOWN]].tolist()
        raise InputError(
            f"The key {_describe(keys)} is null or empty on {len(blank):,} of the selected nodes, "
            f"first where id(n) IN {first}. Fill it in, or give a --key for each selected label."
        )
    kinds = set(map(type, values))
    if float in kinds:
        # Some drivers, such as JavaScript's, store every number as a float.
        values = [int(v) if _is_exact_integer(v) else v for v in values]
        kinds = set(map(type, values))
    if kinds == {str}:
        return pa.array(values, pa.large_string())
    if kinds <= {int}:
        return pa.array(values, pa.int64())
    examples = {type(value): value for value in values}.values()
    raise InputError(
        f"The key {_describe(keys)} must be all integers or all strings, but it has values such "
        f"as {' and '.join(map(repr, examples))}. Convert them, or choose another key."
    )


def _is_exact_integer(value: object) -> bool:
    return isinstance(value, float) and value.is_integer() and abs(value) < 2**53


def _refuse_duplicates(nodes: Nodes) -> None:
    later = nodes.keys[1:]
    repeated = pc.unique(later.filter(pc.equal(later, nodes.keys[: len(later)])))
    if len(repeated):
        first = ", ".join(map(repr, repeated[:_SHOWN].to_pylist()))
        raise InputError(
            f"The key {_describe(nodes.identified_by)} is not unique: {len(repeated):,} of its "
            f"values are on several nodes, first {first}. Choose a property that is unique over "
            "all selected nodes."
        )


def _describe(keys: tuple[Key, ...]) -> str:
    return " or ".join(map(str, keys))
