"""Transactions that survive transient faults and the server's memory limit."""

import logging
import time
from collections.abc import Callable, Iterator
from typing import Any, Self, TypeVar

import neo4j

from . import faults
from .credentials import Credentials

log = logging.getLogger(__name__)

# Without a handler, Python prints the driver's warnings about faults that we retry and report.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

T = TypeVar("T")

_SMALLEST_BATCH = 100
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 5.0


class Transaction:
    def __init__(self, transaction: neo4j.Transaction, batch_size: int) -> None:
        self._transaction = transaction
        self.batch_size = batch_size
        """How many rows one statement may write."""

    def execute(self, query: str, **parameters: object) -> None:
        self._transaction.run(query, parameters).consume()

    def rows(self, query: str, **parameters: object) -> Iterator[neo4j.Record]:
        return iter(self._transaction.run(query, parameters))

    def row(self, query: str, **parameters: object) -> list[Any]:
        """The values of a query that returns exactly one row."""
        return self._transaction.run(query, parameters).single(strict=True).values()

    def columns(self, query: str) -> list[str]:
        """What a query would return. It is planned, but not run."""
        return list(self._transaction.run(f"EXPLAIN {query}").keys())


class Database:
    """Connects when first used. Each transaction sees those before it, also in a cluster."""

    def __init__(
        self, credentials: Credentials, *, retry_seconds: float = 30, batch_size: int = 10_000
    ) -> None:
        self.credentials = credentials
        self.retry_seconds = retry_seconds
        self.batch_size = batch_size
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        self._driver: neo4j.Driver | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.disconnect()

    def disconnect(self) -> None:
        """Call before a long pause, in which a firewall may drop the connection without a word."""
        driver, self._driver = self._driver, None
        if driver:
            driver.close()

    def read(self, work: Callable[[Transaction], T]) -> T:
        """Runs `work` in a transaction that cannot write, and from the start after a fault."""
        return self._retry(work, neo4j.READ_ACCESS)

    def write(self, work: Callable[[Transaction], T]) -> T:
        """Commits `work`. It may be run again after a commit whose answer was lost."""
        return self._retry(work, neo4j.WRITE_ACCESS)

    def _retry(self, work: Callable[[Transaction], T], mode: str) -> T:
        deadline, pause = None, _FIRST_PAUSE
        while True:
            try:
                return self._attempt(work, mode)
            except (*faults.DRIVER_ERRORS, faults.GraphChanged) as error:
                if faults.is_out_of_memory(error) and self.batch_size > _SMALLEST_BATCH:
                    self.batch_size = max(self.batch_size // 2, _SMALLEST_BATCH)
                    log.info("Neo4j hit its memory limit. Batch size is now %d.", self.batch_size)
                    continue
                explained = faults.explain(error, self.credentials)
                deadline = deadline or time.monotonic() + self.retry_seconds
                left = deadline - time.monotonic()
                if left <= 0 or not faults.is_transient(error):
                    raise explained from (None if explained is error else error)
                if pause == _FIRST_PAUSE:
                    cause = str(explained).partition(". ")[0].rstrip(".")
                    log.info("%s. Retrying for up to %g s.", cause, self.retry_seconds)
            self.disconnect()
            time.sleep(min(pause, left))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _attempt(self, work: Callable[[Transaction], T], mode: str) -> T:
        self._driver = self._driver or self._connect()
        session = self._driver.session(
            database=self.credentials.database,
            default_access_mode=mode,
            bookmark_manager=self._bookmarks,
        )
        with session, session.begin_transaction(metadata={"app": "fivecc"}) as transaction:
            try:
                return work(Transaction(transaction, self.batch_size))
            except BaseException as stop:
                if not isinstance(stop, Exception):  # as from a signal
                    self.disconnect()  # A rollback would first wait for the query, however long.
                raise

    def _connect(self) -> neo4j.Driver:
        login = self.credentials
        patience = min(max(self.retry_seconds, 10), 30)
        return neo4j.GraphDatabase.driver(
            login.uri,
            auth=None if login.password is None else (login.username, login.password),
            connection_timeout=patience,
            connection_acquisition_timeout=patience,
            # Every use of id(), and every property that no node has yet, would bring a notice.
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
