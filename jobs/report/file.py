"""Writes a report all at once, and never over a file that is not one."""

import logging
import os
from contextlib import suppress
from pathlib import Path
from secrets import token_hex

from fivecc.connector.errors import InputError, StorageError
from fivecc.result import Result

log = logging.getLogger(__name__)

NAME = "report.html"
_MARK = b'<meta name="generator" content="fivecc">'


def report_path(folder: str, out: str | None = None) -> Path:
    """Where the report of a result folder goes. Raises InputError if that would lose a file."""
    if out is not None and (not out or "://" in out):
        raise InputError("The report must be a file on a mounted file system; name one.")
    path = Path(os.path.expanduser(out or os.path.join(folder, NAME)))
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the report's file, such as {path / NAME}.")
    if path.exists() and not (_is_report(path) or path.is_file() and path.stat().st_size == 0):
        raise InputError(
            f"{path} is not a fivecc report and would be overwritten. Move it, or write elsewhere."
        )
    return path


def write_report(result: Result, folder: str, out: str | None = None) -> Path:
    """Writes the report of the result in `folder`: there, or to the file `out`."""
    from fivecc.jobs.report.page import render

    path = report_path(folder, out)
    page = render(result, Path(os.path.abspath(os.path.expanduser(folder))).name)
    final = path.resolve()  # A link stays a link.
    draft = final.with_name(f".fivecc-report-{token_hex(8)}")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(page.encode())
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError, PermissionError):
            draft.chmod(final.stat().st_mode)
        draft.replace(final)
    except OSError as error:
        raise StorageError(
            f"Cannot write the report to {path}: {error.strerror or error}. Nothing is "
            "half-written; check the space and permissions there, and run again."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
    return path


def warn_of_stale_report(folder: str) -> None:
    """For a run that replaced the folder's result but not its report."""
    path = Path(os.path.expanduser(folder), NAME)
    with suppress(OSError):
        if _is_report(path):
            log.warning("%s describes an earlier result; --report would renew it.", path)


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK in file.read(512)
