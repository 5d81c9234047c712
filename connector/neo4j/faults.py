"""Sorts the driver's errors by what can be done about them, and words them for users."""

import ssl
from collections.abc import Iterator

from neo4j import exceptions as driver

from ..errors import FiveccError, InputError, StorageError
from .credentials import Credentials

DRIVER_ERRORS = (driver.Neo4jError, driver.DriverError)

_OUT_OF_MEMORY = {
    "MemoryPoolOutOfMemoryError",
    "OutOfMemoryError",
    "TransactionMemoryLimit",
    "TransactionOutOfMemoryError",
}
_UNREACHABLE = (
    driver.ServiceUnavailable,
    driver.SessionExpired,
    driver.ConnectionAcquisitionTimeoutError,
)


class GraphChanged(StorageError):
    """What was read is not what the database holds now."""


def is_out_of_memory(error: Exception) -> bool:
    return _title(error) in _OUT_OF_MEMORY


def is_transient(error: Exception) -> bool:
    """A commit of unknown outcome counts too, since all our transactions can be repeated."""
    if isinstance(error, driver.Neo4jError):
        return error.is_retryable() or _title(error) in ("EntityNotFound", "Terminated")
    return isinstance(error, (GraphChanged, *_UNREACHABLE)) and not _refused_certificate(error)


def explain(error: Exception, login: Credentials) -> FiveccError:
    """One line with the cause and the remedy."""
    if isinstance(error, FiveccError):
        return error
    server, title = f"Neo4j at {login.uri}", _title(error)
    if isinstance(error, driver.AuthError) or title == "AuthenticationRateLimit":
        if login.password is None:
            return InputError(f"{server} needs a password. Set NEO4J_PASSWORD.")
        return InputError(
            f"{server} refused the password of user {login.username!r}. "
            "Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if title == "DatabaseNotFound":
        return InputError(
            f"{server} has no database {login.database or 'for this user'!r}. Check --database and "
            "NEO4J_DATABASE; without them, the user's home database is read."
        )
    if refusal := _refused_certificate(error):
        return InputError(
            f"The certificate of {server} is not trusted ({refusal.verify_message}). Set "
            "SSL_CERT_FILE to its authority's certificate, or accept any with neo4j+ssc://."
        )
    if isinstance(error, _UNREACHABLE):
        return StorageError(
            f"Cannot reach {server}: {_first_line([*_causes(error)][-1])}. Check that it is "
            "running, its address, and whether it expects TLS (neo4j+s://)."
        )
    said = _first_line(error)
    if is_out_of_memory(error):
        return StorageError(f"{server} is out of memory even for small batches: {said}.")
    if title == "DeadlockDetected":
        return StorageError(
            f"{server} found a deadlock with another writer. Run the job at a quieter time, or "
            "with a smaller --batch-size."
        )
    if title.startswith("TransactionTimedOut"):
        return StorageError(f"{server} ended a long transaction. Raise db.transaction.timeout.")
    is_ours = isinstance(error, driver.ClientError) and ".Transaction." not in error.code
    if isinstance(error, driver.ConfigurationError) or (is_ours and not is_transient(error)):
        return InputError(f"{server} refused: {said}.")
    return StorageError(f"{server} failed: {said}.")


def _title(error: Exception) -> str:
    return error.code.rpartition(".")[2] if isinstance(error, driver.Neo4jError) else ""


def _first_line(error: BaseException) -> str:
    text = error.message if isinstance(error, driver.Neo4jError) else str(error)
    return text.strip().partition("\n")[0].rstrip(".:") or type(error).__name__


def _causes(error: BaseException) -> Iterator[BaseException]:
    """The error and those behind it, outermost first."""
    yield error
    if isinstance(error, BaseExceptionGroup):
        for member in error.exceptions:
            yield from _causes(member)
    elif error.__cause__:
        yield from _causes(error.__cause__)


def _refused_certificate(error: Exception) -> ssl.SSLCertVerificationError | None:
    return next((e for e in _causes(error) if isinstance(e, ssl.SSLCertVerificationError)), None)
