"""Wraps the user's own Cypher for the edges."""

import re

from ..errors import InputError
from .database import Transaction
from .names import any_of, listing

_COLUMNS = {"source", "target", "edge"}
_NAME_BY_KIND = {
    "RELATIONSHIP": "elementId(r)",
    "NODE": "elementId(r)",
    "STRING": "r",
    "INTEGER": "toString(r)",
}


def wrap(tx: Transaction, query: str, our_types: set[str]) -> tuple[str, str] | None:
    """Clauses that bind each edge `r` from `n` to `m`, and the expression for its name.

    The clauses end in a WHERE. Returns None if the query finds no edge.
    """
    query = re.sub(r"[;\s]+$", "", query)
    returned = tx.columns(query)
    if not _COLUMNS <= set(returned):
        raise InputError(
            f"--query must return source, target and edge, but it returns {listing(returned)}. "
            "For example: MATCH (a)-[r:ROAD]->(b) RETURN a AS source, b AS target, r AS edge"
        )
    rows = (
        f"CALL () {{\n{query}\n}} WITH source AS n, target AS m, edge AS r "
        "WHERE n IS NOT NULL AND m IS NOT NULL"
    )
    if (kind := _edge_kind(tx, rows)) is None:
        return None
    # An undirected pattern finds an edge from both ends, and it must read the same from either.
    backwards, is_users = "id(n) > id(m)", "true"
    if kind == "RELATIONSHIP":
        backwards = "startNode(r) = m"
        is_users = f"NOT r:{any_of(sorted(our_types))}" if our_types else "true"
    clauses = (
        f"{rows} WITH r, CASE WHEN {backwards} THEN [m, n] ELSE [n, m] END AS ends "
        f"WITH r, ends[0] AS n, ends[1] AS m WHERE {is_users}"
    )
    return clauses, _NAME_BY_KIND[kind]


def _edge_kind(tx: Transaction, rows: str) -> str | None:
    """The type of `r` in all rows. The server checks types early, so no Cypher fits them all."""
    found = tx.rows(f"{rows} RETURN DISTINCT valueType(n), valueType(m), valueType(r)")
    shapes = sorted(", ".join(row).replace(" NOT NULL", "") for row in found)
    if not shapes:
        return None
    for kind in _NAME_BY_KIND:
        if shapes == [f"NODE, NODE, {kind}"]:
            return kind
    raise InputError(
        "--query must return nodes as source and target, and as edge only relationships, only "
        f"nodes, only strings or only integers. Its rows have {'; '.join(shapes)}."
    )
