"""Writes a report all at once, and never over a file that is not one."""

import logging
import os
from contextlib import suppress
from pathlib import Path

from fivecc.connector.errors import InputError
from fivecc.connector.results.single_file import replacing
from fivecc.connector.results.summary_file import REPORT
from fivecc.result import Result

log = logging.getLogger(__name__)

_MARK = b'<meta name="generator" content="fivecc">'


def report_path(folder: str, out: str | None = None) -> Path:
    """Where the report of a result folder goes. Raises InputError if that would lose a file."""
    if out is not None and (not out or "://" in out):
        raise InputError("The report must be a file on a mounted file system; name one.")
    path = Path(os.path.expanduser(out or os.path.join(folder, REPORT)))
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the report's file, such as {path / REPORT}.")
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
    with replacing(path, "the report") as draft:
        draft.write_bytes(page.encode())
    return path


def warn_of_stale_report(folder: str) -> None:
    """For a run that replaced the folder's result but not its report."""
    path = Path(os.path.expanduser(folder), REPORT)
    with suppress(OSError):
        if _is_report(path):
            log.warning("%s describes an earlier result; --report would renew it.", path)


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK in file.read(512)
