"""Opens whatever a user passes as edges or nodes, as a list of parts."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from ..buffers import strings
from ..errors import InputError
from ..read_options import ReadOptions
from .binary import open_binary
from .file import File
from .frames import open_frame
from .locations import find_files
from .part import Part
from .text import Role, open_text, read_header

_HEADER_FILE = re.compile(r"(.*?)[-_.]?headers?\.[ct]sv", re.I)
_PART_SUFFIX = re.compile(r"([-_.]?(part)?[-_]?\d+)?\.[ct]sv(\.\w+)?$", re.I)
_NODE_FILE = re.compile(r"(nodes?|vertices)(?![a-z]).*", re.I)
_GDS_RELATIONSHIPS = re.compile(r"relationships_(.+)_\d+\.csv")


def open_source(source: object, options: ReadOptions, role: Role) -> list[Part]:
    """`source` is a table in memory, a path, folder, glob or URI, or a list of such locations."""
    locations: Sequence[Any] = source if isinstance(source, list | tuple) and source else [source]
    if not all(isinstance(location, str | os.PathLike) for location in locations):
        return [open_frame(source)]
    files = [
        pair
        for location in locations
        for pair in _with_headers(find_files(os.fsdecode(location)), options)
    ]
    if len({file.name for file, _ in files}) < len(files):
        raise InputError("A file is named twice, which would double its rows. Name it once.")
    parts = []
    for file, header in files:
        holds_nodes = len(files) > 1 and bool(_NODE_FILE.fullmatch(file.basename))
        if part := _open_file(file, options, "nodes" if holds_nodes else role, header):
            parts.append(_with_constants(replace(part, named_for_nodes=holds_nodes), file))
    if not parts:
        raise InputError(f"{files[0][0].name} is empty. Check the step that wrote it.")
    return parts


def _open_file(file: File, options: ReadOptions, role: Role, header: File | None) -> Part | None:
    """None if the file is empty, as some of the parts that Spark writes are."""
    with file.stream() as stream:
        head = stream.read(8)
    if not head and header is None:
        return None
    if part := open_binary(file, head):
        return part
    if file.basename.lower().endswith((".parquet", ".feather", ".arrow")):
        raise InputError(
            f"{file.name} is not a Parquet or Arrow file: it starts with {head!r}. "
            "Fetch or export it again, or if it is text, rename it."
        )
    return open_text(file, options, role, read_header(header, options) if header else None)


def _with_headers(files: list[File], options: ReadOptions) -> list[tuple[File, File | None]]:
    """Each file of rows, with the file that holds its header, if another does."""
    named = [file for file in files if _HEADER_FILE.fullmatch(file.basename)]
    # As in neo4j-admin's lists, the first file may be the header whatever it is called.
    if not named and len(files) > 1 and files[0].basename.lower().endswith((".csv", ".tsv")):
        named = files[:1]
    headers = [file for file in named if read_header(file, options)]
    rows = [file for file in files if file not in headers]
    if not rows:
        return [(file, None) for file in files]
    by_stem = {_HEADER_FILE.sub(r"\1", header.path): header for header in headers}
    paired = []
    for file in rows:
        stem = _PART_SUFFIX.sub("", file.path)
        header = by_stem.get(file.path.rpartition(".")[0]) or by_stem.get(stem)
        if header is None and len(headers) == 1:
            if _NODE_FILE.fullmatch(headers[0].basename) or not _NODE_FILE.fullmatch(file.basename):
                header = headers[0]
        if header is None and stem != file.path and options.header is None:
            header = _header_beside(file, stem, options)
        paired.append((file, header))
    return paired


def _header_beside(file: File, stem: str, options: ReadOptions) -> File | None:
    """Without its header, a local file in two id spaces would be read as if in one."""
    if file.scheme:
        return None
    for suffix in ("_header.csv", "-header.csv", "_header.tsv", "-header.tsv"):
        header = replace(file, path=stem + suffix)
        if os.path.isfile(header.path) and read_header(header, options):
            return header
    return None


def _with_constants(part: Part, file: File) -> Part:
    """Adds the columns whose one value is in the file's path."""
    constants = dict(file.partition)
    if ":START_ID" in part.columns and (gds := _GDS_RELATIONSHIPS.fullmatch(file.basename)):
        constants[":TYPE"] = gds[1]
    constants = {name: value for name, value in constants.items() if name not in part.columns}
    if not constants:
        return part

    stored_read, stored_scan, first_column = part.read, part.scan, part.columns[0]

    def stored(wanted: list[str]) -> list[str]:
        return [name for name in wanted if name not in constants] or [first_column]

    def completed(found: Mapping[str, Any], wanted: list[str]) -> dict[str, pa.ChunkedArray]:
        columns = dict(found)
        rows = len(columns[stored(wanted)[0]])
        for name in constants.keys() & wanted:
            value = constants[name]
            cell = pa.nulls(1, pa.string()) if value is None else strings([value])
            columns[name] = pa.chunked_array([pa.repeat(cell[0], rows)])
        return columns

    def scan(wanted: list[str], groups: range, rows: int) -> Iterator[dict[str, pa.ChunkedArray]]:
        assert stored_scan
        return (completed(found, wanted) for found in stored_scan(stored(wanted), groups, rows))

    return replace(
        part,
        columns=[*part.columns, *constants],
        untyped=[*part.untyped, *constants],
        read=lambda wanted: completed(stored_read(stored(wanted)), wanted),
        scan=scan if stored_scan else None,
    )
