"""Keeps a job's warnings for its summary, since an unattended job has no one to read them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from fivecc.connector.errors import InputError


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING and record.getMessage() not in self.messages:
            self.messages.append(record.getMessage())
        # A handler here ends Python's habit of printing warnings where logging is not set up.
        if logging.lastResort and not _is_heard(self):
            logging.lastResort.handle(record)


def _is_heard(besides: logging.Handler) -> bool:
    handlers = logging.getLogger("fivecc").handlers + logging.getLogger().handlers
    return any(handler is not besides for handler in handlers)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Yields the list that each new warning joins, even if the caller has silenced the log."""
    logger, collector = logging.getLogger("fivecc"), _Collector()
    level = logger.level
    logger.setLevel(min(logger.getEffectiveLevel(), logging.WARNING) or logging.NOTSET)
    logger.addHandler(collector)
    try:
        yield collector.messages
    finally:
        logger.removeHandler(collector)
        logger.setLevel(level)


def refuse_warnings(messages: list[str]) -> None:
    if messages:
        listed = "".join(f"\n- {message}" for message in messages)
        raise InputError(
            f"--strict stops at a warning, and nothing was written. Act on what follows, or run "
            f"without --strict.{listed}"
        )


@contextmanager
def refusing_warnings(strict: bool) -> Iterator[list[str]]:
    """For a command without a summary: if `strict`, the block ends in an error after a warning."""
    with collected_warnings() as messages:
        yield messages
    if strict:
        refuse_warnings(messages)
