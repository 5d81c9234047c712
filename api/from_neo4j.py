"""From a graph in Neo4j to a result."""

import os
from collections.abc import Iterable

from fivecc.connector.neo4j.credentials import Credentials
from fivecc.connector.neo4j.database import Database
from fivecc.connector.neo4j.nodes import Nodes
from fivecc.connector.neo4j.options import Selection
from fivecc.connector.neo4j.reader import read_graph
from fivecc.connector.read_options import Parallel, ReadOptions
from fivecc.result import Result
from fivecc.tables import decompose_graph
from fivecc.validation import checked_k


def decompose_neo4j(
    uri: str | None = None,
    *,
    labels: str | Iterable[str] = (),
    types: str | Iterable[str] = (),
    query: str | None = None,
    key: str | Iterable[str] = (),
    parallel: Parallel = "keep",
    k: int = 5,
    database: str | None = None,
    auth: tuple[str, str] | None = None,
    credentials: str | os.PathLike[str] | None = None,
    allow_changes: bool = False,
    retry_seconds: float = 30,
) -> Result:
    """`decompose` for a graph in Neo4j. The database is only read.

    Args:
        uri, database, auth: The server, the database, and (user name, password). Each defaults to
            the `credentials` file, and then to the NEO4J_* environment variables.
        labels, types: The nodes and relationships to read; all by default.
        query: Cypher that returns the edges as `source`, `target` and `edge`, in place of `types`.
        key: `Label.property`, or one for each label, which names the nodes. Without it, `node` is
            the internal id, and the `nodes` table gains a column `element_id`.
        parallel, k: As in `decompose`.
        credentials: A file of NEO4J_* lines, as Aura hands it out.
        allow_changes: Warn, rather than read again, if the graph changes during the read.
        retry_seconds: How long to keep trying after a transient fault.

    Raises:
        InputError: A wrong password or name, or keys that are missing or not unique.
        StorageError: The database failed, or the graph kept changing; a retry may succeed.
    """
    k, options = checked_k(k), ReadOptions(parallel=parallel)
    selection = Selection.of(labels, types, query, key, allow_changes)
    login = Credentials.find(uri, file=credentials, database=database, auth=auth)
    with Database(login, retry_seconds=retry_seconds) as connection:
        graph, nodes = read_graph(connection, selection, options.parallel)
    result = decompose_graph(graph, k)
    result.summary["read_options"] = {"parallel": parallel}
    note_origin(result, selection, nodes)
    return result


def note_origin(result: Result, selection: Selection, nodes: Nodes) -> None:
    """Adds to a result what is needed to find its graph, and its nodes, in the database again."""
    result.summary["neo4j"] = selection.as_options()
    if not selection.keys:
        result.nodes_table = result.nodes_table.append_column("element_id", nodes.handles)
