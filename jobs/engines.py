"""Chooses how a job reads its graph: whole, streamed, or on Spark."""

import logging
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

import pyarrow as pa

from fivecc.connector.attributes import KEYS_ALONE, Wanted
from fivecc.connector.errors import InputError
from fivecc.connector.files.reader import Tables, open_tables, read_tables
from fivecc.connector.graph import MAX_SIZE, Graph
from fivecc.connector.neo4j.credentials import is_neo4j_uri
from fivecc.connector.streaming.batches import obstacle
from fivecc.folding import MAX_K, Folded
from fivecc.jobs.memory import Budget, in_units, system_allocator
from fivecc.jobs.settings import Settings
from fivecc.jobs.streaming import row_bytes, stream_edges, stream_tables

if TYPE_CHECKING:
    from fivecc.connector.neo4j.database import Database
    from fivecc.connector.neo4j.nodes import Nodes
    from fivecc.connector.neo4j.options import Selection

log = logging.getLogger(__name__)

_GENEROUS_BYTES_PER_EDGE = 1000


def check_engine(settings: Settings) -> None:
    if settings.spark_master is not None and settings.engine != "spark":
        raise InputError("--spark-master needs --engine spark.")
    if settings.engine == "spark" and is_neo4j_uri(settings.edges):
        raise InputError(
            "--engine spark reads Parquet. Stream a database with --engine stream, or pass the "
            "Neo4j Spark connector's frames to fivecc.jobs.spark.decompose."
        )
    if settings.engine in ("stream", "spark"):
        _refuse_what_needs_all_edges(settings, f"--engine {settings.engine} keeps only some edges")


def read_files(settings: Settings, wanted: Wanted = KEYS_ALONE) -> Graph | Folded:
    tables = open_tables(settings.edges, settings.nodes, settings.read_options(), wanted)
    budget = Budget.of(settings.memory, settings.k)
    if _loads(tables, budget, settings):
        with system_allocator():
            return read_tables(tables)
    if reason := obstacle(tables):
        raise InputError(
            f"--engine {settings.engine} reads Parquet columns, and {reason}. "
            "Convert the edges to Parquet, or use --engine memory."
        )
    if settings.engine == "spark":
        from fivecc.jobs.spark.files import fold_tables

        return fold_tables(tables, budget, settings.spark_master)
    if settings.engine == "auto":
        _start_streaming(settings, budget)
    return stream_tables(tables, budget)


def read_database(
    settings: Settings, database: "Database", selection: "Selection"
) -> tuple[Graph | Folded, "Nodes"]:
    """Collects the edges while they fit, and from then on folds them."""
    from fivecc.connector.neo4j.reader import assemble, fold_edges, read_graph

    parallel, budget = settings.read_options().parallel, Budget.of(settings.memory, settings.k)
    if settings.engine == "memory":
        return read_graph(database, selection, parallel)

    def read(nodes: "Nodes", batches: Iterator[pa.RecordBatch]) -> tuple[Graph | Folded, "Nodes"]:
        collected: list[pa.RecordBatch] = []
        if settings.engine == "auto":
            if _collect(batches, collected, budget, len(nodes.keys)):
                return assemble(nodes, collected, selection, parallel), nodes
            _start_streaming(settings, budget)
        released = (collected.pop(0) for _ in range(len(collected)))
        everything = chain(released, batches)
        return stream_edges(nodes.keys, everything, selection.reading, budget), nodes

    return fold_edges(database, selection, read)


def _loads(tables: Tables, budget: Budget, settings: Settings) -> bool:
    if settings.engine == "memory" or all(part.rows == 0 for part in tables.edge_parts):
        return True
    if settings.engine != "auto":
        return False
    if reason := obstacle(tables):
        if settings.memory is not None:
            log.warning("--memory has no effect: only Parquet is streamed, and %s.", reason)
        return True
    rows = sum(part.rows or 0 for part in tables.edge_parts + tables.node_parts)
    if 3 * rows > MAX_SIZE:  # An edge may bring two nodes.
        return False
    if budget.can_load(rows, _GENEROUS_BYTES_PER_EDGE):  # A small job need not look at its rows.
        return True
    return budget.can_load(rows, row_bytes(tables)[1])


def _collect(
    batches: Iterator[pa.RecordBatch], collected: list[pa.RecordBatch], budget: Budget, nodes: int
) -> bool:
    """Moves batches to `collected` while they fit, and tells whether all did."""
    rows = nodes
    for batch in batches:
        collected.append(batch)
        rows += len(batch)
        if rows > MAX_SIZE or not budget.can_load(rows, batch.nbytes / max(len(batch), 1)):
            return False
    return True


def _start_streaming(settings: Settings, budget: Budget) -> None:
    cause = f"The input may be too large to load in {in_units(budget.size)} of memory"
    _refuse_what_needs_all_edges(settings, cause)
    log.info("%s, so it is streamed", cause)


def _refuse_what_needs_all_edges(settings: Settings, cause: str) -> None:
    if settings.k > MAX_K:
        raise InputError(
            f"{cause}, but levels above {MAX_K} need every edge in memory. Use --k {MAX_K}, or "
            "--engine memory with enough memory."
        )
    if settings.risk_group is not None or settings.geojson:
        flag = "--geojson" if settings.geojson else "--risk-group"
        raise InputError(
            f"{cause}, but {flag} needs every edge in memory. Leave it out, or use "
            "--engine memory with enough memory."
        )
    if settings.edge_connectivity:
        raise InputError(
            f"{cause}, but --edge-connectivity needs every edge in memory. Leave it out and join "
            "the edges with the nodes table, or use --engine memory with enough memory."
        )
