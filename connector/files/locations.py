"""Finds the files that a path, folder, glob or URI stands for."""

import fnmatch
import glob
import os
import posixpath
import re
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, unquote

from pyarrow import fs

from ..buffers import arrow_owned
from ..errors import InputError
from ..results import summary_file
from .file import File

# One slash after the scheme is what `pathlib` leaves of two.
_URI = re.compile(
    r"(?P<scheme>[a-z][a-z0-9+.-]+)://?(?:(?P<login>[^/:@]*(?::.*)?)@)?"
    r"(?P<path>[^?]*)(?:\?(?P<query>.*))?",
    re.I | re.S,
)
_STORES = {"s3": "s3://", "s3a": "s3://", "gs": "gs://", "gcs": "gs://"}
_SECRET_PARAMETER = re.compile(r"(?:key|token|secret|sig|password)\w*=([^&]+)", re.I)
_NOT_TABLES = re.compile(
    r"(readme|licen[cs]e)(\.(?![ct]sv|parquet).*)?|.*(\.(md|json|crc|log)|\$folder\$)"
    # What a GDS export holds besides its tables.
    r"|((node|relationship|graph-property)-schema|(label|type)-mappings)\.csv"
    r"|graph[-_](info|capabilities)\.csv",
    re.I,
)


def without_credentials(location: str) -> str:
    """A path or URI as it may be shown or stored: no login, and no query, where tokens go."""
    return ",".join(
        f"{uri['scheme']}://{uri['path']}" if (uri := _URI.fullmatch(piece)) else piece
        for piece in _pieces(location)
    )


def find_files(location: str) -> list[File]:
    """The files at `location` in reading order: as listed between commas, then by name."""
    return [file for piece in _pieces(location) for file in _expand(locate(piece))]


def covers(location: str, path: Path) -> bool:
    """Whether `path` is one of the local files at `location`, or lies in one of its folders."""
    pieces = [locate(piece).path for piece in _pieces(location) if _is_local(piece)]
    named = [found for piece in pieces for found in (piece, *glob.glob(piece, recursive=True))]
    return any(path.resolve().is_relative_to(Path(found).resolve()) for found in named)


def is_on_store(location: object) -> bool:
    uri = _URI.fullmatch(os.fsdecode(location)) if isinstance(location, str | os.PathLike) else None
    return uri is not None and uri["scheme"].lower() in _STORES


def _is_local(location: str) -> bool:
    uri = _URI.fullmatch(location)
    return uri is None or uri["scheme"].lower() == "file"


def _pieces(location: str) -> list[str]:
    if _URI.fullmatch(location):
        return re.split(r",(?=[a-zA-Z0-9]+://)", location)
    return [location] if os.path.exists(location) else location.split(",")


def locate(location: str) -> File:
    uri = _URI.fullmatch(location)
    if uri is None:
        if not location.strip():
            raise InputError("The path is empty. Name a file, a folder or a pattern.")
        return File(fs.LocalFileSystem(), os.path.expanduser(location).replace(os.sep, "/"))
    if uri["scheme"].lower() == "file":
        return locate("/" + unquote(uri["path"]).lstrip("/"))
    scheme = _STORES.get(uri["scheme"].lower())
    if scheme is None:
        raise InputError(
            f"Cannot read {without_credentials(location)}: files are read from disk, s3:// or "
            "gs://. Download it first."
        )
    # Secret keys often hold a slash, which nobody remembers to escape.
    login = [quote(unquote(word), safe="") for word in (uri["login"] or "").split(":", 1) if word]
    words = [*login, *map(unquote, login), *_SECRET_PARAMETER.findall(uri["query"] or "")]
    escaped = scheme + (":".join(login) + "@" if login else "") + quote(uri["path"], safe="/:%=")
    escaped += f"?{uri['query']}" if uri["query"] else ""
    file = File(None, uri["path"], scheme, (escaped, *sorted(words, key=len, reverse=True)))
    with file.reporting():
        filesystem, path = fs.FileSystem.from_uri(escaped)
    return replace(file, filesystem=filesystem, path=path.rstrip("/"))


def _expand(root: File) -> list[File]:
    with root.reporting():
        if root.name == "-":
            return [
                replace(root, path="standard input", content=arrow_owned(sys.stdin.buffer.read()))
            ]
        kind = root.filesystem.get_file_info(root.path).type
        if kind == fs.FileType.File:
            return [root]
        if kind == fs.FileType.Unknown and not root.scheme:
            with open(root.path, "rb") as pipe:
                return [replace(root, content=arrow_owned(pipe.read()))]
        if kind == fs.FileType.Directory:
            found = _in_folder(root, root.path)
        elif wildcard := re.search(r"[*?[]", root.path):
            found = _matching(root, posixpath.dirname(root.path[: wildcard.start()]))
        else:
            raise InputError(f"There is no file or folder {root.name}. Check the path.")
    found = _without_runs(found) if root.scheme else _without_results(_without_runs(found))
    if not found:
        raise InputError(f"Found no table files at {root.name}. Check the path.")
    return sorted(found, key=lambda file: file.path)


def _without_runs(files: list[File]) -> list[File]:
    """Leaves out the results that were written to an object store."""
    steps = [file.path.split("/") for file in files]
    runs = {"/".join(s[:i]) for s in steps for i, step in enumerate(s) if summary_file.is_run(step)}
    ours = {
        f"{folder}/{name}" for folder in runs for name in (summary_file.NAME, summary_file.REPORT)
    }
    return [
        file
        for file, own in zip(files, steps, strict=True)
        if file.path not in ours and not any(map(summary_file.is_run, own))
    ]


def _without_results(files: list[File]) -> list[File]:
    """A job may write its result into the folder that it reads, and must not read it next time."""
    ours: set[Path] = set()
    for folder in {Path(file.path).parent for file in files}:
        if tables := summary_file.files_in(folder):
            ours.update(folder / name for name in (*tables, summary_file.REPORT))
    return [file for file in files if Path(file.path) not in ours]


def _in_folder(root: File, folder: str) -> list[File]:
    found = []
    for entry in root.filesystem.get_file_info(fs.FileSelector(folder, recursive=True)):
        steps = posixpath.relpath(entry.path, folder).split("/")
        if steps[0] in ("_delta_log", ".hoodie") or entry.path.endswith(".metadata.json"):
            raise InputError(
                f"{root.name} is a Delta, Hudi or Iceberg table, whose folder also holds deleted "
                "rows. Export it as plain Parquet, or load it and pass the DataFrame."
            )
        if entry.is_file and entry.size and _is_table(steps):
            found.append(_part(root, entry.path, steps))
    return found


def _matching(root: File, folder: str) -> list[File]:
    """The files that match the pattern `root.path`, or lie in a folder that does."""
    if root.scheme:
        pattern = root.path.split("/")
        listing = fs.FileSelector(folder, allow_not_found=True, recursive=True)
        entries = root.filesystem.get_file_info(listing)
        entries = [entry for entry in entries if _matches(entry.path.split("/"), pattern)]
    else:
        entries = root.filesystem.get_file_info(glob.glob(root.path, recursive=True))
    paths: set[str] = set()
    for entry in entries:
        if entry.type == fs.FileType.Directory:
            paths.update(file.path for file in _in_folder(root, entry.path))
        elif entry.is_file and entry.size:
            paths.add(entry.path)
    below = {path: posixpath.relpath(path, folder or ".").split("/") for path in paths}
    return [_part(root, path, steps) for path, steps in below.items() if _is_table(steps)]


def _matches(steps: list[str], pattern: list[str]) -> bool:
    if pattern[:1] == ["**"]:
        return any(_matches(steps[skip:], pattern[1:]) for skip in range(len(steps) + 1))
    if not steps or not pattern:
        return steps == pattern
    return fnmatch.fnmatchcase(steps[0], pattern[0]) and _matches(steps[1:], pattern[1:])


def _is_table(steps: list[str]) -> bool:
    hidden = any(step[0] == "." or (step[0] == "_" and "=" not in step) for step in steps)
    return not hidden and not _NOT_TABLES.fullmatch(steps[-1])


def _part(root: File, path: str, steps: list[str]) -> File:
    pairs = (map(unquote, step.split("=", 1)) for step in steps[:-1] if "=" in step)
    partition = {
        column: None if value == "__HIVE_DEFAULT_PARTITION__" else value for column, value in pairs
    }
    return replace(root, path=path, partition=partition)
