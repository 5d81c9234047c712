"""Compares what the database holds under a job's names with what it should hold."""

from dataclasses import dataclass, field
from operator import ne

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..errors import InputError
from .database import Transaction
from .names import WITNESS_PROPERTIES, is_witness, listing, quote
from .record import Record
from .scan import candidates, scan
from .target import Target


@dataclass
class Difference:
    properties: list[str]
    """Those that the job owns or wants."""

    nodes_to_set: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    """Positions among the target's nodes."""

    nodes_to_clear: list[str] = field(default_factory=list)
    """Element ids of nodes that have results, but are not in the graph."""

    witnesses_to_create: list[int] = field(default_factory=list)
    """Positions among the target's witness rows."""

    witnesses_to_delete: list[str] = field(default_factory=list)
    """Element ids."""


def compare(tx: Transaction, owned: Record, target: Target) -> Difference:
    """Raises InputError if the target needs a name that the user's own data has."""
    difference = Difference(sorted({*owned.properties, *target.properties}))
    if target.witness_type is not None:
        _refuse_foreign_relationships(tx, target.witness_type, target.witness_type in owned.types)
    if difference.properties:
        _compare_properties(tx, owned, target, difference)
    _compare_witnesses(tx, owned, target, difference)
    return difference


def _compare_properties(tx: Transaction, owned: Record, target: Target, found: Difference) -> None:
    names = found.properties
    columns = [f"n.{quote(name)}" for name in names]
    match = f"MATCH (n) WHERE coalesce({', '.join(columns)}) IS NOT NULL"
    position = _Positions(target.element_ids)
    differs = np.full(len(target.keys), bool(target.properties))
    visited = candidates(tx, match)
    for element_ids, *stored in scan(tx, visited, match, ["elementId(n)", *columns], nullable=True):
        at = position.of(element_ids)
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
        found.nodes_to_clear += [element_ids[i] for i in np.flatnonzero(at < 0)]
    found.nodes_to_set = np.flatnonzero(differs)


def _refuse_foreign_relationships(tx: Transaction, kind: str, is_owned: bool) -> None:
    foreign = f"WHERE NOT ({is_witness('r')})" if is_owned else ""
    if list(tx.rows(f"MATCH ()-[r:{quote(kind)}]->() {foreign} RETURN 1 LIMIT 1")):
        raise InputError(
            f"There are {listing([kind])} relationships that this job did not write. "
            "Choose another type with --witness-type, or remove them."
        )


def _compare_witnesses(tx: Transaction, owned: Record, target: Target, found: Difference) -> None:
    inside, outside, *values = target.witnesses
    found.witnesses_to_create = list(range(len(inside)))
    if not owned.types:
        return
    wanted = [target.element_ids.take(inside), target.element_ids.take(outside), *values]
    rows = zip(*(column.to_pylist() for column in wanted), strict=True)
    # Ids from a column of the user's need not be distinct, so equal rows can occur.
    missing: dict[tuple[object, ...], list[int]] = {}
    for i, row in enumerate(rows):
        missing.setdefault(row, []).append(i)
    columns = ["elementId(r)", "elementId(n)", "elementId(m)"]
    columns += [f"r.{name}" for name in WITNESS_PROPERTIES]
    for kind in owned.types:
        pattern = f"MATCH (n)-[r:{quote(kind)}]->(m)"
        match = f"{pattern} WHERE {is_witness('r')}"
        for element_ids, *stored in scan(tx, candidates(tx, pattern), match, columns):
            for element_id, row in zip(element_ids, zip(*stored, strict=True), strict=True):
                if kind != target.witness_type or not _strike(missing, row):
                    found.witnesses_to_delete.append(element_id)
    found.witnesses_to_create = sorted(i for equal in missing.values() for i in equal)


def _strike(missing: dict[tuple[object, ...], list[int]], row: tuple[object, ...]) -> bool:
    """Takes `row` off the missing ones, if it is among them."""
    try:
        missing[row].pop()
    except (LookupError, TypeError):  # Someone may have set a property to a list.
        return False
    return True


class _Positions:
    def __init__(self, element_ids: pa.Array) -> None:
        self._element_ids = element_ids
        self._index: dict[str, int] | None = None

    def of(self, element_ids: list[str]) -> NDArray[np.intp]:
        """The position of each, or -1."""
        if self._index is None:
            self._index = {name: i for i, name in enumerate(self._element_ids.to_pylist())}
        return np.array([self._index.get(name, -1) for name in element_ids], np.intp)


def _take(values: pa.Array, positions: NDArray[np.intp]) -> list[object]:
    return list(pc.take(values, pa.array(positions, mask=positions < 0)).to_pylist())
