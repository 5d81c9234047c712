"""Checks a selection against the database, and turns it into Cypher."""

import logging
from dataclasses import dataclass

from ..errors import InputError
from .database import Transaction
from .names import RUN_LABEL, WITNESS_TYPE, any_of, is_witness, listing, quote
from .options import Selection
from .record import read_records
from .user_query import wrap

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Patterns:
    nodes: str
    """Clauses that bind `n` to each selected node once."""

    edges: str | None
    """Clauses that bind `r` to each edge, from `n` to `m`. None if there can be no edge."""

    types: str | None = None
    """The type expression of the edges. None if a query chooses them."""

    edge_name: str = "elementId(r)"
    nodes_from_query: bool = False


def node_pattern(tx: Transaction, labels: tuple[str, ...]) -> str:
    """Raises InputError if a label is on no node."""
    for label in labels:
        if not _exists(tx, f"(:{quote(label)})"):
            (known,) = tx.row("CALL db.labels() YIELD label RETURN collect(label)")
            raise InputError(
                f"No node has the label {label!r}. "
                f"The labels in this database: {listing(set(known) - {RUN_LABEL, label})}."
            )
    return f"MATCH (n) WHERE {_is_selected('n', labels)}"


def resolve(tx: Transaction, selection: Selection) -> Patterns:
    labels = selection.node_labels
    node_pattern(tx, tuple(key.label for key in selection.keys if key.label not in labels))
    nodes = node_pattern(tx, labels)
    both_selected = f"{_is_selected('n', labels)} AND {_is_selected('m', labels)}"
    types, ours = _relationship_types(tx)
    if selection.query is not None:
        wrapped = wrap(tx, selection.query, ours)
        if wrapped is None:
            log.warning("The query finds no edge.")
            return Patterns(nodes if labels else "MATCH (n) WHERE false", None)
        clauses, name = wrapped
        edges = f"{clauses} AND {both_selected}"
        if not labels:
            nodes = f"{edges} UNWIND [n, m] AS node WITH DISTINCT node AS n"
        return Patterns(nodes, edges, edge_name=name, nodes_from_query=not labels)
    for name in selection.types:
        if name in ours:
            raise InputError(f"The {name!r} relationships are fivecc's output. Choose other types.")
        if name not in types:
            raise InputError(
                f"No relationship has the type {name!r}. "
                f"The types in this database: {listing(types)}."
            )
    if not types:
        return Patterns(nodes, None)
    chosen = any_of(sorted(set(selection.types) or types))
    return Patterns(nodes, f"MATCH (n)-[r:{chosen}]->(m) WHERE {both_selected}", chosen)


def _is_selected(variable: str, labels: tuple[str, ...]) -> str:
    return f"{variable}:{any_of(labels)}" if labels else f"NOT {variable}:{RUN_LABEL}"


def _exists(tx: Transaction, pattern: str) -> bool:
    return bool(tx.row(f"MATCH {pattern} RETURN count(*)")[0])


def _relationship_types(tx: Transaction) -> tuple[set[str], set[str]]:
    """The user's types, and those of every job's witnesses."""
    # Types before records: a job records a type before it creates the first relationship.
    (in_use,) = tx.row("CALL db.relationshipTypes() YIELD relationshipType AS t RETURN collect(t)")
    ours = {name for record in read_records(tx) for name in record.types}
    # A copy of the graph may hold witnesses without their run record.
    for name in set(in_use) - ours:
        if name.endswith(WITNESS_TYPE):
            first = f"MATCH ()-[r:{quote(name)}]->() RETURN {is_witness('r')} LIMIT 1"
            ours.update(name for (shaped,) in tx.rows(first) if shaped)
    return set(in_use) - ours, ours
