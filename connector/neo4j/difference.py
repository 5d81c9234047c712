"""Compares what the database holds under a job's names with what it should hold."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import ne
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..errors import InputError
from .database import Transaction
from .names import WITNESS_PROPERTIES, handle_of, quote
from .record import Record
from .scan import candidates, dense_ids, one_ahead, scan, scan_relationships
from .target import Target

_ABSENT: list[None] = []
"""Stands for a missing property, which marks a relationship as the user's own."""


@dataclass
class Difference:
    properties: list[str]
    """Those that the job owns or wants."""

    nodes_to_set: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    """Positions among the target's nodes."""

    nodes_to_clear: list[object] = field(default_factory=list)
    """Handles of nodes that have results, but are not in the graph."""

    witnesses_to_create: list[int] = field(default_factory=list)
    """Positions among the target's witness rows."""

    witnesses_to_delete: list[int] = field(default_factory=list)
    """Internal ids."""


def compare(tx: Transaction, owned: Record, target: Target) -> Difference:
    """Raises InputError if the target needs a name that the user's own data has."""
    difference = Difference(sorted({*owned.properties, *target.properties}))
    for kind in set(target.types) - set(owned.types):
        if tx.row(f"MATCH ()-[r:{quote(kind)}]->() RETURN count(*)")[0]:
            raise _foreign(kind)
    if difference.properties:
        _compare_properties(tx, owned, target, difference)
    _compare_witnesses(tx, owned, target, difference)
    return difference


def _compare_properties(tx: Transaction, owned: Record, target: Target, found: Difference) -> None:
    names = found.properties
    columns = [f"n.{quote(name)}" for name in names]
    match = f"MATCH (n) WHERE coalesce({', '.join(columns)}) IS NOT NULL"
    differs = np.full(len(target.keys), bool(target.properties))
    visited = candidates(tx, match)
    position = {h: i for i, h in enumerate(target.handles.to_pylist())} if len(visited) else {}
    handle = handle_of("n", target.identified_by)
    with one_ahead(scan(tx, visited, match, [handle, *columns], nullable=True)) as batches:
        for handles, *stored in batches:
            at = np.array([position.get(h, -1) for h in handles], np.intp)
            wrong = np.zeros(len(at), np.bool_)
            for name, values in zip(names, stored, strict=True):
                if name not in owned.properties and values.count(None) < len(values):
                    raise InputError(
                        f"Nodes already have a property {name!r} that job {owned.job!r} did not "
                        "write. Choose other names with --property-prefix, or remove it."
                    )
                wanted = target.properties.get(name)
                expected = [None] * len(at) if wanted is None else _take(wanted, at)
                if values != expected:
                    wrong |= np.fromiter(map(ne, values, expected), np.bool_, len(at))
            differs[at[at >= 0]] = wrong[at >= 0]
            found.nodes_to_clear += [handles[i] for i in np.flatnonzero(at < 0)]
    found.nodes_to_set = np.flatnonzero(differs)


def _compare_witnesses(tx: Transaction, owned: Record, target: Target, found: Difference) -> None:
    inside, outside, *values = target.witnesses
    if not owned.types:
        found.witnesses_to_create = list(range(len(inside)))
        return
    wanted = [target.handles.take(inside), target.handles.take(outside), *values]
    rows = list(zip(*(column.to_pylist() for column in wanted), strict=True))
    # Edge ids from a column of the user's need not be distinct, so equal rows can occur.
    missing = Counter(rows)
    for kind in owned.types:
        wanted_rows = missing if kind == target.witness_type else None
        with one_ahead(_stored_witnesses(tx, kind, target)) as batches:
            for batch in batches:
                found.witnesses_to_delete += _stale_witnesses(batch, kind, wanted_rows)
    if missing.total():
        found.witnesses_to_create = [i for i, row in enumerate(rows) if _strike(missing, row)]


def _stale_witnesses(
    batch: list[list[Any]], kind: str, missing: Counter[tuple[Any, ...]] | None
) -> Iterator[int]:
    """The ids of our witnesses that are not wanted. `missing` is None for a type no longer used."""
    ids, *stored = batch
    for relationship, row in zip(ids, zip(*stored, strict=True), strict=True):
        if missing is not None and _strike(missing, row):
            continue
        if _ABSENT not in row:
            yield relationship
        elif missing is not None:
            raise _foreign(kind)


def _stored_witnesses(tx: Transaction, kind: str, target: Target) -> Iterator[list[list[Any]]]:
    columns = ["id(r)", *(handle_of(end, target.identified_by) for end in "nm")]
    columns += [f"coalesce(r.{name}, {_ABSENT})" for name in WITNESS_PROPERTIES]
    if (ids := dense_ids(tx, quote(kind))) is not None:
        return scan_relationships(tx, ids, quote(kind), columns)
    match = f"MATCH (n)-[r:{quote(kind)}]->(m)"
    return scan(tx, candidates(tx, match), match, columns)


def _strike(missing: Counter[tuple[Any, ...]], row: tuple[Any, ...]) -> bool:
    """Takes `row` off the missing ones, if it is among them."""
    try:
        count = missing.get(row)
    except TypeError:  # It holds a list, as no witness does.
        return False
    if count:
        missing[row] = count - 1
    return bool(count)


def _foreign(kind: str) -> InputError:
    return InputError(
        f"There are {kind!r} relationships that this job did not write. "
        "Choose another type with --witness-type, or remove them."
    )


def _take(values: pa.Array, positions: NDArray[np.intp]) -> list[object]:
    return list(pc.take(values, pa.array(positions, mask=positions < 0)).to_pylist())
