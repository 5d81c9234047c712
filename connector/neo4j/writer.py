"""Brings a job's output in the database to the state that a result asks for."""

import logging
from dataclasses import dataclass

from ..errors import StorageError
from .database import Database, Transaction
from .difference import Difference, compare
from .lock import RunLock
from .names import listing
from .record import Record, own_record, read_records, refuse_taken
from .statements import Statement, statements
from .target import Target

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Changes:
    """What a write changed, or would change."""

    nodes_updated: int = 0
    nodes_cleared: int = 0
    relationships_created: int = 0
    relationships_deleted: int = 0

    @classmethod
    def of(cls, difference: Difference) -> "Changes":
        return cls(
            len(difference.nodes_to_set),
            len(difference.nodes_to_clear),
            len(difference.witnesses_to_create),
            len(difference.witnesses_to_delete),
        )


def preview(database: Database, job: str, target: Target) -> Changes:
    """What `write` would change. It refuses what `write` would, and takes no lock."""
    owned = own_record(database.read(read_records), job)
    return Changes.of(_compare(database, owned, target))


def write(lock: RunLock, target: Target, **facts: object) -> Changes:
    """Writes the differences, and completes the run record with `facts`."""
    changes = _apply(lock, target)
    lock.finish(target.properties, target.types, **facts)
    return changes


def clean(database: Database, job: str, *, dry_run: bool, lock_seconds: float) -> Changes:
    """Removes a job's properties, witnesses and run record."""
    jobs = {record.job for record in database.read(read_records)}
    if job not in jobs:
        log.warning("Job %r has written nothing here. The jobs that have: %s.", job, listing(jobs))
        return Changes()
    if dry_run:
        return preview(database, job, Target.nothing())
    with RunLock(database, job, lock_seconds) as lock:
        changes = _apply(lock, Target.nothing())
        lock.forget()
    return changes


def _compare(database: Database, owned: Record, target: Target) -> Difference:
    def work(tx: Transaction) -> Difference:
        refuse_taken(read_records(tx), owned.job, target.properties, target.types)
        return compare(tx, owned, target)

    return database.read(work)


def _apply(lock: RunLock, target: Target) -> Changes:
    owned = lock.record
    difference = _compare(lock.database, owned, target)
    planned = statements(target, difference)
    new_names = {*target.properties} - {*owned.properties} or {*target.types} - {*owned.types}
    if planned or new_names:
        lock.claim(target.properties, target.types)
    for statement in planned:
        _run(lock, statement)
    return Changes.of(difference)


def _run(lock: RunLock, statement: Statement) -> None:
    def batch(tx: Transaction, start: int, stop: int) -> None:
        (matched,) = tx.row(statement.query, **statement.lists[start:stop].to_pydict())
        if matched != stop - start:
            raise StorageError(
                f"Only {matched:,} of a batch of {stop - start:,} {statement.action} were found: "
                "the graph changed during the run. The results are marked incomplete. Run the "
                "job again."
            )

    log.info("Writing: %s %s.", f"{len(statement.lists):,}", statement.action)
    lock.write_rows(len(statement.lists), batch)
