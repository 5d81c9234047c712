"""The Neo4j side of a job: its settings turned into a read, a write or a cleaning."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict

from fivecc.connector.errors import InputError
from fivecc.connector.graph import Graph
from fivecc.connector.neo4j import writer
from fivecc.connector.neo4j.credentials import Credentials, is_neo4j_uri
from fivecc.connector.neo4j.database import Database
from fivecc.connector.neo4j.lock import RunLock
from fivecc.connector.neo4j.nodes import Nodes
from fivecc.connector.neo4j.options import Output, Selection
from fivecc.connector.neo4j.reader import read_keyed_nodes
from fivecc.connector.neo4j.target import Target
from fivecc.folding import Folded
from fivecc.from_neo4j import note_origin
from fivecc.jobs.engines import read_database
from fivecc.jobs.settings import Settings
from fivecc.result import Result


class Neo4jJob:
    """Call `read` or `find_nodes`, then `deliver`, all within `running`."""

    def __init__(self, settings: Settings) -> None:
        options = settings.neo4j
        self.is_source = is_neo4j_uri(settings.edges)
        if not (self.is_source or options.key):
            raise InputError("--write-to needs --key Label.property, to find the table's nodes.")
        self.database = _database(settings, options.write_to or settings.edges)
        self.selection = Selection.of(
            options.labels,
            settings.types if self.is_source else (),
            options.query,
            options.key,
            options.allow_changes,
        )
        self.output = Output.named(
            options.name,
            settings.k,
            levels=options.levels,
            cut_sizes=options.cut_sizes,
            property_prefix=options.property_prefix,
            witness_type=options.witness_type,
        )
        self._settings = settings
        self._nodes: Nodes | None = None
        self._lock: RunLock | None = None
        if (options.write or options.write_to) and not options.dry_run:
            self._lock = RunLock(self.database, options.name, options.lock_seconds)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Locks before the read, so that an older graph's result never replaces a newer one's."""
        with self.database, self._lock or nullcontext():
            yield

    def read(self) -> Graph | Folded:
        with self.database:  # The write then has a fresh connection, however long the work takes.
            graph, self._nodes = read_database(self._settings, self.database, self.selection)
        return graph

    def find_nodes(self) -> None:
        """Looks up the nodes that take the result of a graph that is read from elsewhere."""
        with self.database:
            self._nodes = read_keyed_nodes(self.database, self.selection)

    @property
    def has_output(self) -> bool:
        return self._lock is not None or self._settings.neo4j.dry_run

    def deliver(self, result: Result) -> None:
        """Writes or previews the result, and notes in its summary what that changes."""
        assert self._nodes is not None
        if self.is_source:
            note_origin(result, self.selection, self._nodes)
        if not self.has_output:
            return
        target = Target.of(result.nodes_table, result.cuts_table, self._nodes, self.output)
        if self._lock:
            counts = {name: result.summary[name] for name in ("nodes", "edges")}
            changes = writer.write(self._lock, target, **counts)
        else:
            changes = writer.preview(self.database, self.output.job, target)
        result.summary["changes"] = _report(self._settings, changes)


def clean(settings: Settings, uri: str) -> dict[str, object]:
    """Removes what the job wrote, and returns the counts as in a run's summary."""
    options = settings.neo4j
    if not is_neo4j_uri(uri):
        raise InputError("fivecc clean takes a database's URI, such as neo4j://localhost:7687.")
    with _database(settings, uri) as database:
        changes = writer.clean(
            database, options.name, dry_run=options.dry_run, lock_seconds=options.lock_seconds
        )
    return _report(settings, changes)


def _database(settings: Settings, uri: str) -> Database:
    options = settings.neo4j
    login = Credentials.find(uri, file=options.credentials, database=options.database)
    return Database(login, retry_seconds=options.retry_seconds, batch_size=options.batch_size)


def _report(settings: Settings, changes: writer.Changes) -> dict[str, object]:
    return {"job": settings.neo4j.name, "dry_run": settings.neo4j.dry_run, **asdict(changes)}
