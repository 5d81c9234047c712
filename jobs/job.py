"""The job: read a graph, decompose it, write the result."""

import logging
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict
from typing import TYPE_CHECKING

from fivecc.connector.errors import InputError
from fivecc.connector.graph import Graph
from fivecc.connector.neo4j.credentials import is_neo4j_uri
from fivecc.connector.results.folder import check_destination
from fivecc.folding import Folded
from fivecc.jobs.engines import check_engine, read_files
from fivecc.jobs.report.file import report_path, warn_of_stale_report, write_report
from fivecc.jobs.settings import Settings
from fivecc.result import Result
from fivecc.tables import decompose_graph
from fivecc.validation import checked_k
from fivecc.verification.node_table import node_table_entry

if TYPE_CHECKING:
    from fivecc.jobs.neo4j_job import Neo4jJob

log = logging.getLogger(__name__)


class StageClock:
    """Times consecutive stages. A stage that recurs adds to its total."""

    def __init__(self, on_stage: Callable[[str], None] | None = None) -> None:
        self._on_stage = on_stage
        self._starts: list[tuple[str, float]] = []

    def start(self, stage: str) -> None:
        self._starts.append((stage, time.perf_counter()))
        if self._on_stage:
            self._on_stage(stage)

    def seconds(self) -> dict[str, float]:
        """The time of each stage so far."""
        ends = [start for _, start in self._starts[1:]] + [time.perf_counter()]
        totals: dict[str, float] = {}
        for (stage, start), end in zip(self._starts, ends, strict=True):
            totals[stage] = round(totals.get(stage, 0) + end - start, 4)
        return totals


def run_job(settings: Settings, on_stage: Callable[[str], None] | None = None) -> Result:
    """Does what `fivecc run` does. `on_stage` is called with each stage's name as it starts.

    Raises:
        InputError: Bad input or settings.
        StorageError: The database or the storage failed; a retry may succeed.
    """
    _check(settings)
    clock = StageClock(on_stage)
    neo4j = _neo4j_job(settings)

    clock.start("read")
    with neo4j.running() if neo4j else nullcontext():
        result = _decompose(_read(settings, neo4j), settings, clock)
        if neo4j:
            if neo4j.has_output:
                clock.start("database")
            neo4j.deliver(result)
        result.summary.update(node_table_entry(settings.nodes))
        result.summary.update(read_options=asdict(settings.read_options()), seconds=clock.seconds())

        _write(settings, result, clock)
    result.summary.update(seconds=clock.seconds())
    return result


def read_source(settings: Settings) -> Graph:
    """The graph that `settings` name, from tables or from Neo4j. Nothing is locked or written."""
    settings = settings.model_copy(update={"engine": "memory"})
    graph = _read(settings, _neo4j_job(settings) if is_neo4j_uri(settings.edges) else None)
    assert isinstance(graph, Graph)
    return graph


def _check(settings: Settings) -> None:
    """Finds the mistakes that would otherwise show only after the reading or the work."""
    checked_k(settings.k)
    check_engine(settings)
    if settings.out is not None:
        tables = ["nodes", "cuts", *(["edge_connectivity"] if settings.edge_connectivity else [])]
        check_destination(settings.out, tables, settings.format)
    if settings.report:
        if settings.out is None:
            raise InputError("--report needs --out DIR, the folder that the report goes to.")
        report_path(settings.out)


def _neo4j_job(settings: Settings) -> "Neo4jJob | None":
    if not (is_neo4j_uri(settings.edges) or settings.neo4j.write_to):
        return None
    from fivecc.jobs.neo4j_job import Neo4jJob

    return Neo4jJob(settings)


def _read(settings: Settings, neo4j: "Neo4jJob | None") -> Graph | Folded:
    if neo4j and neo4j.is_source:
        return neo4j.read()
    if neo4j:
        neo4j.find_nodes()
    return read_files(settings)


def _decompose(read: Graph | Folded, settings: Settings, clock: StageClock) -> Result:
    graph = read.graph if isinstance(read, Folded) else read
    log.info("Read %s nodes and %s edges", f"{len(graph.keys):,}", f"{graph.edges_read:,}")
    if isinstance(read, Folded):
        result = read.decompose(settings.k, clock.start)
        result.summary["engine"] = "spark" if settings.engine == "spark" else "stream"
    else:
        result = decompose_graph(graph, settings.k, clock.start)
        result.summary["engine"] = "memory"
    return result


def _write(settings: Settings, result: Result, clock: StageClock) -> None:
    if settings.neo4j.dry_run:
        log.info("A dry run: nothing was written")
    elif settings.out is not None:
        clock.start("write")
        result.save(settings.out, settings.format, edge_connectivity=settings.edge_connectivity)
        log.info("Wrote %s", settings.out)
        if settings.report:
            clock.start("report")
            log.info("Wrote %s", write_report(result, settings.out))
        else:
            warn_of_stale_report(settings.out)
    elif "changes" not in result.summary:
        log.info("No result folder was written; --out DIR names one")
