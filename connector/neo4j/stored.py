"""Reads what the database holds under a job's names, as Arrow columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .database import Transaction
from .names import WITNESS_PROPERTIES, Key, handle_of, quote
from .scan import Batch, candidates, converted, dense_ids, scan, scan_relationships

_PYTHON_TYPES = {pa.int64(): int, pa.large_string(): str}


@dataclass(frozen=True)
class Column:
    """Anyone can edit a stored value, so it may be missing or of any type."""

    values: pa.ChunkedArray
    """Null wherever there is no value of the type that was asked for."""

    present: NDArray[np.bool_]
    """Whether there is a value of any type."""


def stored_nodes(
    tx: Transaction, keys: Sequence[Key], types: Mapping[str, pa.DataType]
) -> list[Column]:
    """The handles of the nodes that have any of these properties, then each property."""
    properties = [f"n.{quote(name)}" for name in types]
    match = f"MATCH (n) WHERE coalesce({', '.join(properties)}) IS NOT NULL"
    columns = [handle_of("n", keys), *map(_or_absent, properties)]
    batches = scan(tx, candidates(tx, match), match, columns)
    return _columns(batches, [pa.int64() if keys else pa.large_string(), *types.values()])


def stored_witnesses(
    tx: Transaction, kind: str, keys: Sequence[Key], types: Sequence[pa.DataType]
) -> list[Column]:
    """The ids of the relationships, then their ends' handles and WITNESS_PROPERTIES as `types`."""
    columns = ["id(r)", handle_of("n", keys), handle_of("m", keys)]
    columns += [_or_absent(f"r.{name}") for name in WITNESS_PROPERTIES]
    if (ids := dense_ids(tx, quote(kind))) is not None:
        batches = scan_relationships(tx, ids, quote(kind), columns)
    else:
        match = f"MATCH (n)-[r:{quote(kind)}]->(m)"
        batches = scan(tx, candidates(tx, match), match, columns)
    return _columns(batches, [pa.int64(), *types])


def _or_absent(value: str) -> str:
    """A map stands in for a missing property, as no property can hold one."""
    return f"coalesce({value}, {{}})"


def _columns(batches: Iterable[Batch], types: Sequence[pa.DataType]) -> list[Column]:
    parts = list(converted(batches, lambda batch: list(map(_typed, batch, types))))
    return [
        Column(
            pa.chunked_array([part[i][0] for part in parts], kind),
            np.concatenate([np.empty(0, np.bool_), *(part[i][1] for part in parts)]),
        )
        for i, kind in enumerate(types)
    ]


def _typed(values: Sequence[Any], kind: pa.DataType) -> tuple[pa.Array, NDArray[np.bool_]]:
    """The two fields of a `Column`, for one batch."""
    wanted = _PYTHON_TYPES.get(kind)
    if set(map(type, values)) == {wanted}:
        return pa.array(values, kind), np.ones(len(values), np.bool_)
    present = np.array([type(value) is not dict for value in values], np.bool_)
    return pa.array([value if type(value) is wanted else None for value in values], kind), present
