"""The job: read a graph, decompose it, write the result."""

import logging
import time
from collections.abc import Callable
from dataclasses import asdict

from fivecc.connector.files import read_graph
from fivecc.connector.graph import Graph
from fivecc.connector.results.folder import check_destination
from fivecc.jobs.settings import Settings
from fivecc.result import Result
from fivecc.tables import decompose_graph
from fivecc.validation import checked_k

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

    clock.start("read")
    graph = _read(settings)
    log.info("Read %s nodes and %s edges", f"{len(graph.keys):,}", f"{graph.edges_read:,}")

    result = decompose_graph(graph, settings.k, clock.start)
    result.summary.update(read_options=asdict(settings.read_options()), seconds=clock.seconds())

    _write(settings, result, clock)
    result.summary.update(seconds=clock.seconds())
    return result


def _check(settings: Settings) -> None:
    """Finds the mistakes that would otherwise show only after the reading or the work."""
    checked_k(settings.k)
    if settings.out is not None:
        tables = ["nodes", "cuts", *(["edge_connectivity"] if settings.edge_connectivity else [])]
        check_destination(settings.out, tables, settings.format)


def _read(settings: Settings) -> Graph:
    return read_graph(settings.edges, settings.nodes, settings.read_options())


def _write(settings: Settings, result: Result, clock: StageClock) -> None:
    if settings.out is not None:
        clock.start("write")
        result.save(settings.out, settings.format, edge_connectivity=settings.edge_connectivity)
        log.info("Wrote %s", settings.out)
    else:
        log.info("No result folder was written; --out DIR names one")
