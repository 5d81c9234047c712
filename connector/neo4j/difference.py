"""Compares what the database holds under a job's names with what it should hold."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..buffers import to_numpy
from ..errors import InputError
from ..matching import unequal, unmatched
from .database import Transaction
from .names import WITNESS_PROPERTIES, quote
from .record import Record
from .stored import stored_nodes, stored_witnesses
from .target import Target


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
    wanted = target.properties
    types = {name: wanted[name].type if name in wanted else pa.null() for name in found.properties}
    handles, *columns = stored_nodes(tx, target.identified_by, types)
    positions = pc.index_in(handles.values, target.handles)
    wrong = np.zeros(len(positions), np.bool_)
    for name, column in zip(types, columns, strict=True):
        if name not in owned.properties and column.present.any():
            raise InputError(
                f"Nodes already have a property {name!r} that job {owned.job!r} did not "
                "write. Choose other names with --property-prefix, or remove it."
            )
        if name in wanted:
            wrong |= unequal(column.values, wanted[name].take(positions))
        else:
            wrong |= column.present
    differs = np.full(len(target.keys), bool(wanted))
    differs[to_numpy(positions.drop_null())] = wrong[to_numpy(positions.is_valid())]
    found.nodes_to_set = np.flatnonzero(differs)
    found.nodes_to_clear = handles.values.filter(positions.is_null()).to_pylist()


def _compare_witnesses(tx: Transaction, owned: Record, target: Target, found: Difference) -> None:
    inside, outside, *values = target.witnesses
    wanted = [target.handles.take(inside), target.handles.take(outside), *values]
    missing = np.ones(len(inside), np.bool_)
    for kind in owned.types:
        ids, *columns = stored_witnesses(tx, kind, target.identified_by, [c.type for c in wanted])
        # A relationship that lacks one of our properties is the user's own.
        stale = np.all([column.present for column in columns[-len(WITNESS_PROPERTIES) :]], axis=0)
        if kind == target.witness_type:
            if not stale.all():
                raise _foreign(kind)
            # Edge ids from a column of the user's need not be distinct, so equal rows can occur.
            missing, stale = unmatched(wanted, [column.values for column in columns])
        found.witnesses_to_delete += to_numpy(ids.values)[stale].tolist()
    found.witnesses_to_create = np.flatnonzero(missing).tolist()


def _foreign(kind: str) -> InputError:
    return InputError(
        f"There are {kind!r} relationships that this job did not write. "
        "Choose another type with --witness-type, or remove them."
    )
