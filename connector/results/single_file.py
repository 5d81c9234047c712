"""Replaces one file in a single step."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

from fivecc.connector.errors import StorageError


@contextmanager
def replacing(path: Path, content: str) -> Iterator[Path]:
    """Yields a draft to write, which then takes the place and the permissions of `path`.

    `content` names what is written, for the error if the storage fails.
    """
    final = path.resolve()  # A link stays a link.
    draft = final.with_name(f".fivecc-draft-{token_hex(8)}")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(FileNotFoundError, PermissionError):
            draft.chmod(final.stat().st_mode)
        draft.replace(final)
    except OSError as error:
        raise StorageError(
            f"Cannot write {content} to {path}: {error.strerror or error}. Nothing is "
            "half-written; check the space and permissions there, and run again."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
